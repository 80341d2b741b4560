"""The status of a chunk's rows."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from rcbatch.chunks import Values
from rcbatch.formulas import Text


@dataclass(frozen=True)
class Status:
    """A code for each row, 0 for ok, and an array of the words for the codes. If all is ok, `codes` is a single 0."""

    codes: np.ndarray
    reasons: np.ndarray

    @classmethod
    def of(cls, codes: np.ndarray, reasons: Sequence[str]) -> "Status":
        """`reasons` are the words for the codes from 1 on."""
        return cls(codes, np.array(["ok", *reasons], dtype=object)) if np.count_nonzero(codes) else ALL_OK

    @classmethod
    def in_words(cls, values: Values, header: str, reasons: pl.Series) -> "Status":
        """From a reason, or null, for each cell of a source column."""
        if reasons.null_count() == len(reasons):
            return ALL_OK
        codes = reasons.rank("dense").fill_null(0).to_numpy()
        return cls.of(values.laid_out(header, codes), reasons.drop_nulls().unique().sort().to_list())

    @property
    def ok(self) -> np.ndarray:
        return self.codes == 0

    def then(self, later: "Status") -> "Status":
        """Each row's first reason."""
        if self is ALL_OK or later is ALL_OK:
            return later if self is ALL_OK else self
        shift = len(self.reasons) - 1
        codes = np.where(self.ok & ~later.ok, later.codes.astype(np.uint32) + shift, self.codes)
        return Status(codes, np.concatenate([self.reasons, later.reasons[1:]]))

    def text(self) -> Text:
        return Text(pl.Series(self.reasons.tolist(), dtype=pl.String), self.codes)

    def counts(self, values: Values, rows: np.ndarray | None = None) -> Counter[str]:
        """How many of the chunk's rows, or of these `rows`, have each reason."""
        counts: Counter[str] = Counter()
        if self is not ALL_OK and values.size:
            codes = self.codes if rows is None else values.flat(self.codes, rows)
            times = values.size // max(codes.size, 1) if rows is None else 1
            while code := int(codes.max(initial=0)):  # there are few reasons, so this beats sorting
                others = codes != code
                counts[self.reasons[code]] += (codes.size - int(np.count_nonzero(others))) * times
                codes = codes * others
        return counts


ALL_OK = Status(np.zeros((), dtype=np.uint16), np.array(["ok"], dtype=object))
