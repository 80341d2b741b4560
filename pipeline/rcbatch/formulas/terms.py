"""What a translated formula is: a kind, and the functions that compute it for a chunk of rows.

Numbers are float64 arrays that broadcast against each other, with NaN for a missing value. A condition on a missing
value neither holds nor fails.
"""

import enum
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np
import polars as pl

from rcbatch.chunks import Values

Array = Callable[[Values], np.ndarray]
Found = TypeVar("Found")

FARTHEST = 1000.0
"""How far a condition is from holding where it cannot be judged. No gap between numbers counts for as much."""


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


Words = Callable[[Values], Text]


class Condition(NamedTuple):
    """Where it holds and where it fails; and how far each row is from holding and from failing, 0 if it does."""

    holds: Array
    fails: Array
    to_hold: Array
    to_fail: Array

    @classmethod
    def of(cls, holds: Array, fails: Array) -> "Condition":
        """A condition that has no near misses."""

        def distance(there: Array, opposite: Array) -> Array:
            return lambda v: np.where(there(v), 0.0, np.where(opposite(v), 1.0, FARTHEST))

        return cls(holds, fails, distance(holds, fails), distance(fails, holds))

    @classmethod
    def stored(cls, number: Array) -> "Condition":
        """The condition that is kept as 1, 0 or NaN."""
        return cls.of(lambda v: number(v) == 1, lambda v: number(v) == 0)

    def negated(self) -> "Condition":
        return Condition(self.fails, self.holds, self.to_fail, self.to_hold)

    def number(self, values: Values) -> np.ndarray:
        return np.where(self.holds(values), 1.0, np.where(self.fails(values), 0.0, np.nan))


@dataclass(frozen=True)
class Term:
    """All kinds but TEXT have `number` (1 and 0 for a condition); TEXT and CELLS have `text`; TRUTH has `condition`."""

    kind: Kind
    number: Array | None = None
    text: Words | None = None
    condition: Condition | None = None

    def missing(self, values: Values) -> np.ndarray:
        """The rows in which it has no value."""
        if self.text is not None:
            text = self.text(values)
            return text.mapped(text.words.is_not_null()) != 1
        assert self.number is not None
        return np.isnan(self.number(values))

    def quiet(self) -> "Term":
        """The same without NumPy's warnings: a division by zero gives infinity, the root of a negative number NaN."""
        condition = self.condition and Condition(*map(quietly, self.condition))
        return Term(self.kind, self.number and quietly(self.number), self.text and quietly(self.text), condition)


def quietly(compute: Callable[[Values], Found]) -> Callable[[Values], Found]:
    def call(values: Values) -> Found:
        with np.errstate(all="ignore"):
            return compute(values)

    return call


def constant(value: float | str | bool) -> Term:
    if isinstance(value, str):
        text = Text(pl.Series([value]), np.zeros((), dtype=np.intp))
        return Term(Kind.TEXT, text=lambda _: text)
    number = np.array(float(value))
    return stored_truth(lambda _: number) if isinstance(value, bool) else Term(Kind.NUMBER, lambda _: number)


def truth(condition: Condition) -> Term:
    return Term(Kind.TRUTH, condition.number, condition=condition)


def stored_truth(number: Array) -> Term:
    return Term(Kind.TRUTH, number, condition=Condition.stored(number))


def both(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """`a & b`. NumPy is slow to join a mask to a single truth value."""
    if a.size == 1 and a.ndim <= b.ndim and a:
        return b
    return a if b.size == 1 and b.ndim <= a.ndim and b else a & b


def judged(conditions: Iterable[Condition], values: Values) -> tuple[np.ndarray, np.ndarray]:
    """Where all conditions hold, and where one fails. With a missing value, neither is true."""
    held, failed = np.asarray(True), np.asarray(False)
    for each in conditions:
        held, failed = both(held, each.holds(values)), failed | each.fails(values)
    return np.asarray(held), np.asarray(failed)
