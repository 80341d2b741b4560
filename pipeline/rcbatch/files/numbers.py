"""Numbers from text."""

from dataclasses import dataclass

import polars as pl


@dataclass(frozen=True)
class Numbers:
    def __call__(self, series: pl.Series) -> tuple[pl.Series, pl.Series | None]:
        if series.dtype.is_numeric() or series.dtype in (pl.Null, pl.Boolean):
            return series.cast(pl.Float64), None
        text = series.cast(pl.String).str.strip_chars()
        values = text.cast(pl.Float64, strict=False)
        bad = (values.is_null() & ~text.is_in(["", "-", "N/A"])).fill_null(False)
        return values, bad if bad.any() else None
