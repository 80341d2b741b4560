"""How people spell numbers, and the numbers that a column of any type holds."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import polars as pl

OTHER_MARK = {".": ",", ",": "."}
MISSING = ("", "-", "--", "–", "—", "n/a", "na", "n.a.", "null")

_SPACES = " \u00a0\u202f\u2009"


def _pattern(mark: str) -> str:
    """A number with this decimal mark. Its thousands, if it separates them, are all separated in one way."""
    groups = "|".join(f"(?:[{marks}][0-9]{{3}})+" for marks in (OTHER_MARK[mark], _SPACES, "'’"))
    whole = f"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:{groups}))"
    return f"^[+−-]?(?:(?:{whole}(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][+-]?[0-9]+)?|(?i:nan|inf|infinity))$"


NUMBER = {mark: _pattern(mark) for mark in OTHER_MARK}
SIMPLE = {mark: f"^-?(?:0|[1-9][0-9]{{0,17}})(?:[{mark}][0-9]+)?$" for mark in OTHER_MARK}
ANY_NUMBER = "|".join(NUMBER.values())
# 1.234 and 1,234: a decimal fraction in one country and a thousand times as much in the next.
AMBIGUOUS = {mark: f"^[+−-]?[1-9][0-9]{{0,2}}[{mark}][0-9]{{3}}(?:[eE][+-]?[0-9]+)?$" for mark in OTHER_MARK}


def is_number(cell: str) -> bool:
    """Whether a trimmed cell is a number with either decimal mark."""
    return re.match(ANY_NUMBER, cell) is not None


def is_missing(text: pl.Series) -> pl.Series:
    """Which trimmed cells say that there is no value."""
    return text.str.contains(f"^(?i:{'|'.join(marker.replace('.', '[.]') for marker in MISSING)})$")


def respell(text: pl.Series, mark: str) -> pl.Series:
    """Trimmed cells with their numbers spelled plainly (1.234,5 becomes 1234.5); other cells stay as they are."""
    if text.str.contains(SIMPLE[mark]).all():
        return text if mark == "." else text.str.replace(mark, ".", literal=True)
    plain = dict.fromkeys(OTHER_MARK[mark] + _SPACES + "'’", "") | {mark: ".", "−": "-"}
    respelled = text.str.replace_many(list(plain), list(plain.values()))
    return respelled.zip_with(text.str.contains(NUMBER[mark]), text)


# For each sign and exponent of a Float32, the power of ten whose decimals lie just farther apart than its own values.
_DECIMALS = np.tile(10.0 ** np.maximum(np.floor((150 - np.arange(256)) * np.log10(2)), 0), 2)


def _as_written(series: pl.Series) -> pl.Series:
    """Float32 as the short decimals that it was made from: 0.1, where a plain cast gives 0.10000000149."""
    single, step = series.to_numpy(), 1 << 14  # in steps that stay in the cache
    double = np.empty(len(single))
    for start in range(0, len(single), step):
        given = single[start : start + step]
        scale = _DECIMALS.take(given.view(np.uint32) >> 23)
        with np.errstate(invalid="ignore"):
            short = np.rint(given * scale) / scale
            double[start : start + step] = np.where(short.astype(np.float32) == given, short, given)
    values = pl.Series(series.name, double)
    return values.set(series.is_null(), None) if series.has_nulls() else values


@dataclass(frozen=True)
class Numbers:
    """Turns a column into Float64. `marks` gives the decimal mark of the text columns that are still as typed.

    Without a mark only plain numbers are read, so 1,234 is text and never the wrong number.
    """

    marks: Mapping[str, str] = field(default_factory=dict)

    def __call__(self, series: pl.Series) -> tuple[pl.Series, pl.Series | None]:
        """The values, null where there is none, and a mask of the cells that hold something else (None if none do)."""
        dtype = series.dtype
        if dtype == pl.Float64:
            return series, None
        if dtype == pl.Float32:
            return _as_written(series), None
        if dtype.is_float():  # of 16 bits
            written = pl.Series(series.name, series.to_numpy().astype(str).astype(np.float64))
            return written.set(series.is_null(), None), None
        if dtype.is_numeric() or dtype in (pl.Null, pl.Boolean):
            return series.cast(pl.Float64), None
        if dtype in (pl.String, pl.Categorical, pl.Enum):
            text = series.cast(pl.String).str.strip_chars()
            mark = self.marks.get(series.name)
            text = respell(text, mark) if mark else text.str.replace("−", "-", literal=True)
            values = text.cast(pl.Float64, strict=False)
            if values.null_count() == text.null_count():
                return values, None
            other = (values.is_null() & ~is_missing(text)).fill_null(False)
        else:
            values = pl.Series(series.name, dtype=pl.Float64).extend_constant(None, len(series))
            other = series.is_not_null()
        return values, other if other.any() else None
