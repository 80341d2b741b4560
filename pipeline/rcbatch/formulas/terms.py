"""What a translated formula is: a kind, and the functions that compute it for a chunk of rows.

Numbers are float64 arrays that broadcast against each other, with NaN for a missing value. A condition on a missing
value neither holds nor fails.
"""

import enum
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

Array = Callable[[Any], np.ndarray]


class Kind(enum.Enum):
    NUMBER = "a number"
    TRUTH = "a condition"
    TEXT = "text"
    CELLS = "a text column"  # whose cells are read as numbers where a number is needed


@dataclass(frozen=True)
class Text:
    """Text for each row, as positions in `words`. A position past the end is a missing value."""

    words: pl.Series
    positions: np.ndarray

    def mapped(self, numbers: pl.Series) -> np.ndarray:
        """For each row, the one of `numbers` that belongs to its word."""
        return np.append(numbers.cast(pl.Float64).to_numpy(), np.nan).take(self.positions, mode="clip")


@dataclass(frozen=True)
class Term:
    """All kinds but TEXT have `number` (1 and 0 for a condition); TEXT and CELLS have `text`."""

    kind: Kind
    number: Array | None = None
    text: Callable[[Any], Text] | None = None
    holds: Array | None = None
    fails: Array | None = None

    def missing(self, values: Any) -> np.ndarray:
        """The rows in which it has no value."""
        if self.text is not None:
            text = self.text(values)
            return text.mapped(text.words.is_not_null()) != 1
        assert self.number is not None
        return np.isnan(self.number(values))


def constant(value: float | str | bool) -> Term:
    if isinstance(value, str):
        text = Text(pl.Series([value]), np.zeros((), dtype=np.intp))
        return Term(Kind.TEXT, text=lambda _: text)
    number = np.array(float(value))
    return stored_truth(lambda _: number) if isinstance(value, bool) else Term(Kind.NUMBER, lambda _: number)


def truth(holds: Array, fails: Array) -> Term:
    return Term(Kind.TRUTH, lambda v: np.where(holds(v), 1.0, np.where(fails(v), 0.0, np.nan)), None, holds, fails)


def stored_truth(number: Array) -> Term:
    """The condition that is kept as 1, 0 or NaN."""
    return Term(Kind.TRUTH, number, None, lambda v: number(v) == 1, lambda v: number(v) == 0)


def judged(conditions: Iterable[Any], values: Any) -> tuple[np.ndarray, np.ndarray]:
    """Where all conditions hold, and where one fails. With a missing value, neither is true."""
    held, failed = np.asarray(True), np.asarray(False)
    for each in conditions:
        held, failed = held & each.holds(values), failed | each.fails(values)
    return np.asarray(held), np.asarray(failed)
