"""What a model is made from, as plain values that can be pickled."""

import numbers
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import polars as pl

from rcbatch.chunks import Chunk
from rcbatch.errors import InputError, nearest
from rcbatch.messages import note
from rcbatch.modelling.chance.sample import Sample
from rcbatch.modelling.plugins import load_packages
from rckernels import interface as kernels
from rckernels.interface import Method

Formulas = Mapping[str, object]
"""Numbers, truth values or the texts of formulas, by name. `parse` refuses anything else."""


@dataclass(frozen=True)
class Step:
    """An analysis to run. `prefix` goes before its results' names; `formulas` set inputs for this step alone."""

    analysis: str
    method: str | None = None
    prefix: str = ""
    formulas: Formulas = field(default_factory=dict)


MARGIN = "[reliability] margin"


@dataclass(frozen=True)
class Reliability:
    """The keys of `[reliability]`."""

    margin: str
    method: str = "form"
    prefix: str = ""

    def results(self, variables: Iterable[str]) -> list[str]:
        """Their names, without the prefix."""
        sampled = ["pf_error", "pf_low", "pf_high", "pf_unjudged"] if self.method == "importance" else []
        names = list(variables)
        return ["beta", "pf", *sampled, *(f"{kind}_{name}" for kind in ("alpha", "design") for name in names)]


@dataclass(frozen=True)
class Recipe:
    schema: Mapping[str, pl.DataType]
    """The columns of the table, then the parameters."""
    formulas: Formulas = field(default_factory=dict)
    steps: Sequence[Step] = ()
    units: str | None = None
    source: str = "the table"
    """What messages call the rows."""
    parameters: Sequence[str] = ()
    """The columns that come from a grid or a sample."""
    where: Sequence[str] = ()
    minimize: Sequence[str] = ()
    maximize: Sequence[str] = ()
    worst: Sequence[str] = ()
    columns: Sequence[str] | None = None
    """The columns to give, if not all."""
    prefix: str = "--"
    """Turns the name of one of these options into the way the user wrote it, for messages."""
    given: Chunk | None = None
    """What a call of the model need not give: the rows of the table, and the parameters that have one value."""
    constants: Mapping[str, float] = field(default_factory=dict)
    """Numbers for formulas, which feed no input by their name. A fit puts others in their place in `Values.known`."""
    vocabulary: str | None = None
    """An analysis by whose inputs formulas may name columns although no step reads them: `fc` for `fck`."""
    sample: Sample | None = None
    """The random variables, if the model has a part in finding their values."""
    reliability: Reliability | None = None
    keys: Sequence[str] = ()
    """The columns by which other tables are joined."""


def find_method(analysis: str, name: str | None) -> Method:
    if analysis not in kernels.ANALYSES:
        hint = nearest(str(analysis), kernels.ANALYSES) or f"; the analyses are {', '.join(kernels.ANALYSES)}"
        raise InputError(f"there is no analysis '{analysis}'{hint}")
    if not isinstance(name, str | None):
        raise InputError(f"the method must be one name, not a {type(name).__name__}")
    load_packages()
    try:
        return kernels.analysis(analysis).method(name)
    except ValueError as error:
        raise InputError(str(error)) from None


def every_method() -> list[Method]:
    return [each for name in kernels.ANALYSES for each in kernels.analysis(name).methods.values()]


def reads(method: Method, name: str) -> bool:
    """Whether it has such an input, and not only in order to refuse the rows that use it."""
    return (declared := method.input(name)) is not None and not declared.unused


def siblings(method: Method) -> list[Method]:
    """The other methods of its analysis."""
    return [each for each in kernels.analysis(method.analysis).methods.values() if each is not method]


def take_pair(keywords: dict[str, object], one: str, other: str) -> tuple[object, object]:
    """Take two options that go together out of a function's keywords. Either alone is the formula for a column."""
    for name in (each for each in (one, other) if keywords.get(each) is None):
        keywords.pop(name, None)
    if one in keywords and other in keywords:
        return keywords.pop(one), keywords.pop(other)
    for name, partner in ((one, other), (other, one)):
        if name in keywords and not isinstance(keywords[name], str | numbers.Real):
            raise InputError(f"{name} needs {partner} too")
        if name in keywords:
            note(f"without {partner}=, {name}= only sets a column of that name")
    return None, None
