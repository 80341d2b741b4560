"""How a method is declared. Checks, unit conversion, help and the reference pages all come from this."""

import math
import re
import sys
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

from rckernels.simd import row_function

Row: TypeAlias = Any
"""What a method's row function receives: `status` after the input checks, and each input by its name."""

DESIGN_VALUES = "design_values"
"""The flag that the `by_code` of an input follows."""


@dataclass(frozen=True)
class Range:
    """The values that an input may take, both ends included, and the words for one outside them."""

    low: float
    high: float
    complaint: str
    if_positive: str = ""
    """Other words for such a value that is above zero."""


_LARGEST = sys.float_info.max
ANY = Range(-_LARGEST, _LARGEST, "")
POSITIVE = Range(1e-9, 1e9, "is not positive", "is outside 1e-9 to 1e9")
NOT_NEGATIVE = Range(0.0, _LARGEST, "is negative")


def between(low: float, high: float) -> Range:
    return Range(low, high, f"is outside {low:g} to {high:g}")


@dataclass(frozen=True)
class Input:
    """One input column, in the standard unit of its `dimension` (None for a pure number or a word).

    It is required unless it has a `default`, which stands in when the whole column is absent. An empty cell spoils
    its row unless the input is `optional`; the kernel then sees NaN.
    """

    name: str
    dimension: str | None
    meaning: str
    range: Range = POSITIVE
    default: float | None = None
    optional: bool = False
    fallback: str = ""
    """What an optional input's absence means, in words."""
    aliases: tuple[str, ...] = ()
    choices: tuple[str, ...] = ()
    """The words it may hold. The kernel sees the word's position, and `default` is a position too."""
    group: str = ""
    """Makes it numbered (`L1`, `L2`, ...) from `first` on. Inputs of one group are counted together."""
    first: int = 1
    unused: bool = False
    """The method cannot take it into account, so any value but the neutral one spoils the row."""
    constant: bool = False
    """One whole number for the whole call, because it sets the size of an output."""
    usual: float | str | None = None
    """The value that the kernel itself takes in its absence, `unless` one of those inputs is given."""
    unless: tuple[str, ...] = ()
    only_with: tuple[str, ...] = ()
    """It matters only beside one of these inputs. In any other table, a column of its name is the user's own."""
    exact: bool = False
    """Only a column of just this name feeds it. An input that a released method gains must capture no other."""
    follows_units: bool = False
    """Its choices are unit systems. Without the column, it is the system of the table if that is one of them."""
    geometry: bool = False
    """It holds drawings, not numbers: WKT, Shapely geometries or `Drawings`. `dimension` is that of the coordinates."""
    by_code: float | str | None = None
    """What stands in for it in the rows with `design_values`. The kernel receives a number as if it had been given.

    Words describe what the kernel works out itself. Those of the flag name what else it switches on.
    """

    @property
    def required(self) -> bool:
        return self.default is None and not self.optional

    @property
    def key(self) -> str:
        """Its name in a `Row`: `L_k` for the numbered `L1`, `L2`, ..."""
        return f"{self.name}_k" if self.group else self.name

    @property
    def limits(self) -> Range:
        if self.choices and not self.unused:
            return Range(0, len(self.choices) - 1, f"is not {' or '.join(self.choices)}")
        return self.range

    @property
    def absent(self) -> float:
        """The value that a kernel sees when there is no such column."""
        return math.nan if self.default is None else self.default

    def number(self, name: str) -> int | None:
        """The number in `name` if it is one of this numbered input's columns."""
        match = re.fullmatch(re.escape(self.name) + r"([1-9][0-9]{0,3})", name) if self.group else None
        return int(match[1]) if match and int(match[1]) >= self.first else None

    def or_else(self, fallback: str) -> "Input":
        """The optional form of this input."""
        return replace(self, optional=True, default=None, fallback=fallback, usual=None)

    def or_derived(self, fallback: str) -> "Input":
        """The form whose column may be absent (the kernel then sees NaN) but may have no empty cell."""
        return replace(self, optional=False, default=math.nan, fallback=fallback, usual=None)

    def usually(self, value: float | str, unless: tuple[str, ...] = ()) -> "Input":
        """The form whose `fallback` comes to this value, unless one of those inputs is given."""
        return replace(self, usual=value, unless=unless)

    def in_design(self, value: float | str) -> "Input":
        """The form with this `by_code`."""
        return replace(self, by_code=value)

    def needed(self) -> "Input":
        """The required form of this input."""
        return replace(self, optional=False, default=None, fallback="")

    def gained(self, *only_with: str) -> "Input":
        """The form for a method that was released without this input: `exact`, and `only_with` those inputs."""
        return replace(self, exact=True, only_with=only_with)

    def out_of_scope(self, neutral: float | None = 0.0) -> "Input":
        """For a method that cannot use this input: it must be absent or `neutral`, so that it is never ignored."""
        low, high = (math.inf, -math.inf) if neutral is None else (neutral, neutral)
        scope = Range(low, high, "is outside this method's scope")
        return replace(self, range=scope, unused=True, optional=self.optional or self.required, fallback="")


def flag(name: str, meaning: str) -> Input:
    """An input that is true (1) or false (0, the default)."""
    return Input(name, None, meaning, default=0, choices=("false", "true"))


@dataclass(frozen=True)
class Output:
    """One result column. A row whose value is not finite is refused, unless it is `optional` or `unbounded`."""

    name: str
    dimension: str | None
    meaning: str
    optional: bool = False
    """It may be NaN."""
    labels: tuple[str, ...] = ()
    """The words it may hold. The kernel gives the word's position."""
    needs: tuple[str, ...] = ()
    """It appears only if the call has one of these inputs."""
    per: str = ""
    """Gives it several values a row, written with `put`: as many as this group has members or this constant says."""
    extra: int = 0
    """How many more values than that (a beam has one more support than spans)."""
    resistance: bool = False
    """Whether it is unsafe to overestimate it. Stresses, deflections, forces and required sizes are the reverse."""
    unbounded: bool = False
    """It may be +infinity, as a utilisation is where nothing resists the load."""
    caution: bool = False
    """It is no result, but 1 in the rows that call for a warning. `meaning` has the words of that warning."""


@dataclass(frozen=True, eq=False)
class Shortcut:
    """A lean kernel for a method's common rows. All inputs but these are compiled in as absent.

    It runs the method's own row function, or `solve`. A row that `solve` refuses, for whatever reason, goes on to the
    method's own.
    """

    name: str
    inputs: tuple[Input, ...]
    solve: Callable[[Row], tuple[Any, ...]] | None = None
    sure: bool = False
    """The reasons of `solve` stand, and only the rows that it marks `LEFT_OVER` go on."""

    def takes(self, inputs: Iterable[Input]) -> bool:
        return {each.key for each in self.inputs}.issuperset(each.key for each in inputs)


@dataclass(frozen=True, eq=False)
class Method:
    """One way to do an analysis. `solve(row)` returns the status, then the single-valued outputs in order."""

    analysis: str
    name: str
    source: str
    inputs: tuple[Input, ...]
    outputs: tuple[Output, ...]
    solve: Callable[[Row], tuple[Any, ...]]
    one_of: tuple[tuple[str, ...], ...] = ()
    """Sets of optional inputs of which a call must have at least one."""
    shortcuts: tuple["Shortcut", ...] = ()
    """A call takes the first that has all its inputs."""
    simpler: "Method | None" = None
    """The same method with fewer inputs and a leaner kernel. It serves the calls whose other inputs are `unused`."""

    @property
    def title(self) -> str:
        return f"{self.analysis} by {self.name}"

    @property
    def summary(self) -> str:
        return " ".join((self.solve.__doc__ or "").strip().split("\n\n")[0].split())

    def input(self, name: str) -> Input | None:
        """The input that a column of this name feeds."""
        return self._plain.get(name) or next((each for each in self._numbered if each.number(name)), None)

    @cached_property
    def _plain(self) -> dict[str, Input]:
        return {each.name: each for each in reversed(self.inputs) if not each.group}

    @cached_property
    def _numbered(self) -> list[Input]:
        return [each for each in self.inputs if each.group]

    def serving(self, names: Collection[str]) -> tuple["Method", list[str]]:
        """The form of this method whose kernels run a call with these columns, and the columns that matter to it."""
        idle = {each.name for each in self.inputs if each.only_with and not set(each.only_with) & set(names)}
        used = [name for name in names if name not in idle]
        refused = {each.name for each in self.inputs if each.unused}
        simple = self.simpler and all(self.simpler.input(name) or name in refused for name in used)
        return (self.simpler.serving(used)[0] if self.simpler and simple else self), used

    def refusing(self, inputs: Iterable[Input]) -> "Method":
        """This method with those `out_of_scope` inputs that it does not have. Its kernels stay as they are."""
        more = tuple(each for each in inputs if not self.input(each.name))
        return replace(self, inputs=self.inputs + more, simpler=self) if more else self

    def code_values(self, names: Collection[str]) -> dict[str, float]:
        """The numbers that `design_values` sets in a call with these columns: for absent inputs and empty cells."""
        open_inputs = (
            each for each in self.inputs if DESIGN_VALUES in names and (each.optional or each.name not in names)
        )
        return {each.name: each.by_code for each in open_inputs if isinstance(each.by_code, int | float)}

    def group_sizes(self, names: Iterable[str]) -> dict[str, int]:
        """How many members each group of numbered inputs has in a call with these columns."""
        sizes = {each.group: 0 for each in self.inputs if each.group}
        for name in names:
            if (each := self.input(name)) and (number := each.number(name)):
                sizes[each.group] = max(sizes[each.group], number - each.first + 1)
        return sizes

    def columns(self, names: Iterable[str]) -> dict[str, Input]:
        """Every input column, present or not, of a call with these columns."""
        sizes = self.group_sizes(names)
        columns = {}
        for each in self.inputs:
            numbers = range(each.first, each.first + sizes[each.group]) if each.group else [""]
            columns.update({f"{each.name}{number}": each for number in numbers})
        return columns

    def missing(self, names: Iterable[str]) -> list[tuple[str, ...]]:
        """What a call with these columns lacks. Any one name of each tuple would do."""
        present = set(names)
        needed: list[tuple[str, ...]] = [(name,) for name, each in self.columns(present).items() if each.required]
        return [choice for choice in (*needed, *self.one_of) if present.isdisjoint(choice)]

    def results(self, names: Iterable[str], cautions: bool = False) -> tuple[Output, ...]:
        """The outputs of a call with these columns: its results, or its `cautions`."""
        present, kind = set(names), (each for each in self.outputs if each.caution == cautions)
        return tuple(each for each in kind if not each.needs or not present.isdisjoint(each.needs))


def method(
    analysis: str,
    name: str,
    *,
    source: str,
    inputs: Iterable[Input],
    outputs: Iterable[Output],
    one_of: Iterable[tuple[str, ...]] = (),
    shortcuts: Iterable[Shortcut] = (),
    simpler: Method | None = None,
) -> Callable[[Callable[[Row], tuple[Any, ...]]], Method]:
    """Declare a row function as a method. The first paragraph of its docstring is the method's summary."""
    return lambda solve: Method(
        analysis,
        name,
        source,
        tuple(inputs),
        tuple(outputs),
        row_function(solve),
        tuple(one_of),
        tuple(shortcuts),
        simpler,
    )
