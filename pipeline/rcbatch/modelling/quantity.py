"""A resolved name. Receipts, warnings, headers, axis labels and reports all read it here."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Literal, NamedTuple

import numpy as np

from rcbatch import units
from rcbatch.chunks import Values
from rcbatch.formulas import Formula, Term


class Origin(NamedTuple):
    """A column by its header, a formula by its name (and step, if it has one), a step or its result, or a constant.

    The results of `[reliability]` are of a kind of their own, and its step has no number.
    """

    kind: Literal["column", "formula", "result", "reliability", "step", "status", "point", "constant", "word"]
    name: str = ""
    step: int | None = None

    @classmethod
    def of_step(cls, number: int | None) -> "Origin":
        return cls("step", "", number)


STATUS, POINT, RELIABILITY = Origin("status"), Origin("point"), Origin("step")


@dataclass(frozen=True)
class Basis:
    """All that a value rests on, and of that what is computed before it, in order."""

    sources: frozenset[Origin] = frozenset()
    before: Mapping[Origin, Callable[[Values], object]] = field(default_factory=dict)

    @classmethod
    def of(cls, parts: Iterable["Quantity"]) -> "Basis":
        sources: set[Origin] = set()
        before: dict[Origin, Callable[[Values], object]] = {}
        for part in parts:
            sources |= part.basis.sources
            before.update(part.basis.before)
        return cls(frozenset(sources), before)

    def plus(self, origin: Origin, compute: Callable[[Values], object] | None = None) -> "Basis":
        return Basis(self.sources | {origin}, {**self.before, origin: compute} if compute else self.before)

    def has(self, kind: str) -> bool:
        return any(each.kind == kind for each in self.sources)


@dataclass(frozen=True)
class Quantity:
    origin: Origin
    name: str
    """What formulas call it; for a formula without a name, its text."""
    term: Term
    basis: Basis = field(default_factory=Basis)
    dimension: str | None = None
    """From its header, its declaration, or the input that it feeds; None if nothing tells."""
    unit: str = ""
    """That of its numbers, which are converted to the model's system. A pure number has none."""
    written: units.Unit | None = None
    """The unit in its header, or in that of the column which it passes on."""
    meaning: str = ""
    formula: Formula | None = None
    converted: bool = False
    """Whether its numbers rest on a conversion, or on a result that has a unit."""

    @property
    def label(self) -> str:
        """For an axis or a caption."""
        if self.origin.kind == "column" and self.dimension is None:
            return self.origin.name
        return with_unit(self.name, self.unit)

    @property
    def is_result(self) -> bool:
        """Whether it rests on an analysis."""
        return self.basis.has("step")

    @property
    def varies(self) -> bool:
        """Whether it may differ from row to row."""
        return any(map(self.basis.has, ("column", "point", "step")))

    def numbers(self, values: Values) -> np.ndarray:
        assert self.term.number is not None
        return self.term.number(values)


def with_unit(name: str, unit: str | None) -> str:
    return f"{name} [{unit}]" if unit else name


@cache
def unit_label(system: str, dimension: str | None) -> str:
    return "" if dimension is None or dimension == "ratio" else units.system_unit(system, dimension).label


@cache
def system_factor(system: str, dimension: str | None) -> float:
    """From the unit that a system has for a dimension to the standard unit."""
    return 1.0 if system == "si" or dimension is None else units.system_unit(system, dimension).factor


def unit_factor(unit: units.Unit | None, system: str, dimension: str | None = None) -> float:
    """From a header's unit to the one that the system has for it, or for `dimension`."""
    if unit is None:
        return 1.0
    dimension = dimension or unit.dimension
    factor = units.factor_to(unit, dimension)
    assert factor is not None
    return factor / system_factor(system, dimension)
