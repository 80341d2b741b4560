"""One analysis within a model: its inputs go to the kernel in standard units, and its outputs come back by name."""

import re
from collections.abc import Callable, Collection, Container, Iterable
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import polars as pl

from rcbatch.chunks import Chunk, Values
from rcbatch.errors import InputError
from rcbatch.files.table import REFUSED
from rcbatch.formulas import Array, Kind, Term, Text
from rcbatch.messages import note
from rcbatch.modelling.headers import Header
from rcbatch.modelling.quantity import Basis, Origin, Quantity, system_factor, unit_factor, unit_label
from rcbatch.modelling.recipe import Step
from rcbatch.modelling.status import ALL_OK, Status
from rcbatch.units import in_degrees
from rckernels.interface import DESIGN_VALUES, NO_LABEL, Call, Drawings, Input, Method, Output, can_keep, widths


def announced_call(method: Method, names: Iterable[str], wanted: frozenset[str] | None = None) -> Call:
    """A call that tells the user when it has to compile a kernel."""
    return _call(method, tuple(names), wanted)


@lru_cache(maxsize=256)
def _call(method: Method, names: tuple[str, ...], wanted: frozenset[str] | None) -> Call:
    def announce() -> None:
        kept = "it is kept for later runs" if can_keep() else "set NUMBA_CACHE_DIR to a writable folder to keep it"
        note(f"compiling a kernel for {method.title}" + f"; {kept}" * method.solve.__module__.startswith("rckernels."))

    return Call(method, names, wanted, announce)


class Solved(NamedTuple):
    arrays: dict[str, np.ndarray]
    status: Status


def _positions(text: Text, declared: Input) -> np.ndarray:
    """For each row, the place of its word among the input's choices; -1 for any other word."""
    places = {word.casefold(): float(k) for k, word in enumerate(declared.choices)}
    if declared.choices == ("false", "true"):
        places |= {"no": 0.0, "yes": 1.0, "0": 0.0, "1": 1.0}
    if len(text.words) == 1:  # a constant, for which Polars would take a hundred times as long
        word = (text.words[0] or "").strip().casefold()
        return np.where((text.positions == 0) & bool(word), places.get(word, -1.0), np.nan)
    words = text.words.str.strip_chars().str.to_lowercase()
    found = words.replace_strict(places, default=-1.0, return_dtype=pl.Float64)
    return text.mapped(found.set((words == "").fill_null(True), None))


def _drawings(text: Text, scale: float) -> Drawings:
    """Each distinct text once."""
    distinct = text.words.drop_nulls().unique()
    places = text.words.cast(pl.Enum(distinct)).to_physical().cast(pl.Int64).fill_null(len(distinct)).to_numpy()
    return Drawings(distinct.to_list(), np.append(places, len(distinct)).take(text.positions, mode="clip"), scale)


class Calculation:
    """A step with the `origins` of its inputs. Outputs are computed only once `want` has asked for them."""

    def __init__(self, step: Step, method: Method, origins: dict[str, Origin], system: str) -> None:
        self.step, self.method, self.origins, self.system = step, method, origins, system
        self.declared = method.columns(origins)
        """Every input, given or not."""
        self.feeds: dict[str, Quantity] = {}
        self._readers: dict[str, Array] = {}
        self._drawings: dict[str, Callable[[Values], Drawings]] = {}
        self.cautions = method.results(origins, cautions=True)
        self._wanted = frozenset(each.name for each in self.cautions)
        self._prepared: Call | None = None
        constants = {each.name for each in method.inputs if each.constant}
        self.curve = next((each.per for each in method.results(origins) if each.per in constants), None)
        """The input that counts a curve's points, if this step gives one."""

    def feed(self, name: str, quantity: Quantity) -> None:
        declared, text, number = self.declared[name], quantity.term.text, quantity.term.number
        self.feeds[name] = quantity
        if declared.geometry:
            if text is None:
                raise InputError(f"{name} must be WKT text, such as POLYGON ((0 0, 300 0, 300 500, 0 500, 0 0))")
            scale = quantity.written.factor if quantity.written else system_factor(self.system, declared.dimension)
            self._drawings[name] = lambda values: _drawings(text(values), scale)
            return
        if declared.choices and text:
            self._readers[name] = lambda values: _positions(text(values), declared)
            return
        if number is None:
            raise InputError(f"{name} must be a number, but its formula gives text")
        # A header's unit may be of a kindred dimension: a load in kg/cm² is no stress.
        kindred = unit_factor(quantity.written, self.system, declared.dimension)
        factor = kindred / unit_factor(quantity.written, self.system) * system_factor(self.system, declared.dimension)
        if declared.dimension == "angle" and quantity.written and (degrees := in_degrees(quantity.written)) != 1:
            self._readers[name] = lambda values: np.round(number(values) * degrees, 10)  # so that π/4 is 45 exactly
            return
        self._readers[name] = number if factor == 1 else lambda values: number(values) * factor

    @property
    def sources(self) -> frozenset[Origin]:
        """All that goes into its inputs."""
        return Basis.of(self.feeds.values()).sources

    def assumed(self) -> dict[str, str]:
        """For each absent input that a value stands in for, that value in words: `Es = 200000 MPa`."""
        found: dict[str, str] = {}
        in_design = self.in_design()
        for name, each in self.declared.items():
            if name in self.origins or each.unused or name == DESIGN_VALUES:
                continue
            if not self.is_open(each):
                found |= {name: f"{name} = {each.fallback}"} if each.choices and each.unless else {}
                continue
            shown = self._shown(each, each.absent if each.usual is None else each.usual)
            if each.by_code is not None and in_design is not False:
                some = "" if in_design else f" with {DESIGN_VALUES}" + f" (else {shown})" * bool(shown)
                shown = self._shown(each, each.by_code) + some
            if shown:
                found[name] = f"{name} = {shown}"
        return found

    def _shown(self, declared: Input, value: float | str) -> str:
        if isinstance(value, str) or not np.isfinite(value):
            return value if isinstance(value, str) else ""
        number = float(f"{value / system_factor(self.system, declared.dimension):.4g}")
        shown = declared.choices[int(value)] if declared.choices else f"{number:.10g}"
        return f"{shown} {unit_label(self.system, declared.dimension)}".strip()

    def in_design(self) -> bool | None:
        """Whether `design_values` is true; None if that may differ from row to row."""
        feed = self.feeds.get(DESIGN_VALUES)
        if feed and feed.varies:
            return None
        return feed is not None and bool(self._readers[DESIGN_VALUES](Values(Chunk((), {}), None, 1)) == 1)

    def rules(self) -> list[str]:
        """What `design_values` switches on beside the values of inputs."""
        in_design = self.in_design()
        if in_design is False or not isinstance(words := self.declared[DESIGN_VALUES].by_code, str):
            return []
        return (words if in_design else f"with {DESIGN_VALUES}: {words}").split(", ")

    def is_open(self, declared: Input) -> bool:
        """Whether an input would matter: no other stands in for it, and one that it goes with is there."""
        given = self.origins.keys()
        return given.isdisjoint(declared.unless) and not (declared.only_with and given.isdisjoint(declared.only_with))

    def results(self) -> dict[str, tuple[Output, int | None]]:
        """The result columns: each one's output and, for a numbered one, its place."""
        counts = widths(self.method, dict.fromkeys((name for name in self.origins if name != self.curve), 0))
        columns: dict[str, tuple[Output, int | None]] = {}
        for each in self.method.results(self.origins):
            if each.per and each.per != self.curve:
                columns |= {f"{each.name}{k + 1}": (each, k) for k in range(counts[each.name])}
            else:
                columns[each.name] = (each, None)
        return columns

    def want(self, output: Output) -> None:
        self._wanted |= {output.name}
        self._prepared = None

    def term(self, output: Output, place: int | None, solved: Callable[[Values], Solved]) -> Term:
        factor = system_factor(self.system, output.dimension)

        def array(values: Values) -> np.ndarray:
            found = solved(values).arrays[output.name]
            if place is not None:
                found = found[..., place]
            elif output.per and found.ndim > 1:
                found = found[..., 0, :]
            return found if factor == 1 else found / factor

        if output.labels:
            words = pl.Series(output.labels)
            return Term(Kind.TEXT, text=lambda values: Text(words, array(values)))
        return Term(Kind.NUMBER, array)

    @property
    def call(self) -> Call:
        self._prepared = call = self._prepared or announced_call(self.method, self.feeds, self._wanted)
        return call

    def inputs(self, values: Values, only: Container[str] | None = None) -> dict[str, np.ndarray]:
        """The numbers that the kernel is given, in standard units."""
        return {name: read(values) for name, read in self._readers.items() if only is None or name in only}

    def drawings(self, values: Values) -> dict[str, Drawings]:
        return {name: read(values) for name, read in self._drawings.items()}

    def solve(self, values: Values) -> Solved:
        inputs = self.inputs(values)
        if not values.size:  # only the schema is asked for, so nothing is compiled
            empty = np.empty((*values.shape[:-1], 1) if self.curve else values.shape)
            inputs = {name: array if name == self.curve else empty for name, array in inputs.items()}
        spoiled = self._spoiled(values, inputs)
        if spoiled is not ALL_OK:
            name = next(each for each in inputs if each != self.curve)
            inputs[name] = np.broadcast_arrays(inputs[name], spoiled.codes)[0]  # so that each has results of its own
        result = self.call(inputs | self.drawings(values), threads=values.threads)
        status = Status(result.status, self._reasons) if result.status.max(initial=0) else ALL_OK
        for array in (result[name] for name in self._wanted) if spoiled is not ALL_OK else ():
            array[np.broadcast_to(~spoiled.ok, result.status.shape)] = NO_LABEL if array.dtype == np.uint8 else np.nan
        return Solved(result.arrays, spoiled.then(status))

    @cached_property
    def _reasons(self) -> np.ndarray:
        """The kernel's reasons. One that names an input which was only guessed from a header says so."""
        reasons = dict(self.call.labels["status"])
        for name in self._guessed():
            hint = f" ({name} is read from '{self.origins[name].name}'; set {name}=none to leave it out)"
            reasons |= {code: text + hint for code, text in reasons.items() if name in re.findall(r"\w+", text)}
        return np.array([reasons.get(code) for code in range(max(reasons) + 1)], dtype=object)

    def _guessed(self) -> Collection[str]:
        needed = {name for choice in self.method.one_of for name in choice}
        columns = {name: Header.of(each.name) for name, each in self.origins.items() if each.kind == "column"}
        optional = (name for name in columns if self.declared[name].optional and name not in needed)
        return [name for name in optional if columns[name].name != name]

    def _spoiled(self, values: Values, inputs: dict[str, np.ndarray]) -> Status:
        """The rows without a partner in a join, and those whose input is NaN through a fault. The kernel would take
        either for absent values."""
        refused = values.chunk.columns.get(REFUSED)
        status = ALL_OK if refused is None else Status.in_words(values, REFUSED, refused.cells)
        for name, feed in self.feeds.items() if values.faults else ():
            for origin, (mask, reason) in values.faults.items():
                if name in inputs and origin in feed.basis.sources:
                    status = status.then(Status.of((mask & np.isnan(inputs[name])).astype(np.uint16), [reason]))
        return status
