"""A model: formulas and analyses bound to the columns of a source, checked once and then run on any number of rows."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import reduce
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from rcbatch import units
from rcbatch.chunks import Chunk, Column, Values
from rcbatch.errors import InputError
from rcbatch.formulas import Condition, Formula, Kind, Reference, Term, parse, translate
from rcbatch.formulas.terms import FARTHEST, constant
from rcbatch.messages import Remarks
from rcbatch.modelling import doubts, rerun
from rcbatch.modelling.calculation import Calculation, Solved
from rcbatch.modelling.chance.reliability import Assessment
from rcbatch.modelling.chance.variables import Variables
from rcbatch.modelling.computing import column_term, formula_term, remembered, scaled
from rcbatch.modelling.dependencies import in_dependency_order, inputs_fed
from rcbatch.modelling.headers import match_name
from rcbatch.modelling.names import CONSTANTS, Names
from rcbatch.modelling.quantity import POINT, RELIABILITY, STATUS, Basis, Origin, Quantity, unit_factor, unit_label
from rcbatch.modelling.recipe import Recipe
from rcbatch.modelling.status import Status
from rckernels.interface import constant_value, prepare_all

if TYPE_CHECKING:
    from rcbatch.modelling.calling import Caller

UNJUDGED = -1e308
"""The score by `worst` of a row that cannot be judged."""


class Objective(NamedTuple):
    """`goal` is minimize, maximize or worst."""

    goal: str
    text: str
    quantity: Quantity


class Model:
    """Ask for all quantities and layouts before computing: a kernel writes only the outputs that have been asked for.

    A model tells the user nothing. It collects its notes and warnings in `remarks`, for a `Receipt` to give.
    """

    def __init__(self, recipe: Recipe, remarks: Remarks | None = None) -> None:
        self.recipe, self.remarks, self.system = recipe, remarks or Remarks(), recipe.units or "si"
        if self.system not in units.SYSTEMS:
            raise InputError(f"--units takes one of {', '.join(units.SYSTEMS)}, not '{recipe.units}'")
        self.names = Names(recipe, self.system, self.remarks)
        self.calculations = self.names.calculations
        self.points: int | None = None
        """The rows of output for each row of input, if an analysis gives a curve."""
        self.used: set[Origin] = set()
        """What an analysis, a formula or a question so far has named."""
        self.weighed: set[Origin] = set()
        """What goes into an analysis, or is set against one of its results."""
        self._quantities: dict[Origin, Quantity] = {}
        self._solved: dict[int | None, Callable[[Values], Solved]] = {}
        self._caller: Caller | None = None
        self.assessment: Assessment | None = None
        rerun.refuse_curve(self.names)
        self._operands = {
            origin: {each: self.names.resolve(each, formula, origin) for each in formula.references}
            for origin, (_, formula) in self.names.definitions.items()
        }
        self._fed = inputs_fed(self.names, self._operands)
        for origin in in_dependency_order(self.names, self._operands, recipe.reliability):
            self._quantities[origin] = self._build(origin)
        self.variables = Variables(self, recipe.sample) if recipe.sample else None
        self.earlier = rerun.earlier_run(self.names, self.used)
        prefix = recipe.prefix
        self.constraints = [self.condition(each, prefix + "where") for each in recipe.where]
        self.objectives = [
            Objective(key, text, self.ask(text, prefix + key, Kind.NUMBER))
            for key, texts in (("minimize", recipe.minimize), ("maximize", recipe.maximize), ("worst", recipe.worst))
            for text in texts
        ]

    # Asking

    def quantity(self, origin: Origin) -> Quantity:
        """The value of this origin, which from now on counts as used."""
        self.used.add(origin)
        if origin.kind == "result":
            self.calculations[origin.step or 0].want(self.names.outputs[origin][0])
        if origin.kind == "column":
            doubts.check_symbol_as_unit(self.names.columns[origin.name], self.remarks)
        return self.peek(origin)

    def peek(self, origin: Origin) -> Quantity:
        """The same, for what is known about it: looking is no use."""
        if origin not in self._quantities:
            self._quantities[origin] = self._build(origin)
        return self._quantities[origin]

    def ask(self, source: object, place: str, wanted: Kind | None = None, columns_first: bool = False) -> Quantity:
        """Any further formula over the model's names. `place` says where it was written, for messages.

        With `columns_first`, a name that is both a column and a result means the column.
        """
        formula = parse(source, place)

        def resolve(name: Reference) -> Origin:
            shadowed = columns_first and name.name in self.names.results
            column = match_name(name.name, self.names.columns.values()) if shadowed else None
            return Origin("column", column.text) if column else self.names.resolve(name, formula)

        parts = {each: self.quantity(resolve(each)) for each in formula.references}
        term = self._translate(formula, parts, wanted).quiet()
        if formula.alias:
            return replace(parts[formula.alias], term=term)
        asked = Quantity(Origin("formula", formula.text), formula.text, term, Basis.of(parts.values()), formula=formula)
        if passed := formula.passed_on:
            asked = replace(asked, dimension=parts[passed].dimension, unit=parts[passed].unit)
        return asked

    def condition(self, source: object, place: str) -> Condition:
        found = self.ask(source, place, Kind.TRUTH).term.condition
        assert found is not None
        return found

    # Building

    def _build(self, origin: Origin) -> Quantity:
        match origin.kind:
            case "column":
                return self._column(origin)
            case "formula":
                return self._formula(origin)
            case "step" if origin == RELIABILITY and self.recipe.reliability:
                self.assessment = Assessment(self, self.recipe.reliability)
                self._solved[None] = self.assessment.solved
                return self.assessment.step()
            case "reliability" if self.assessment:
                return self.assessment.result(origin)
            case "step":
                return self._step(origin)
            case "result":
                return self._result(origin)
            case "status":
                steps = Basis.of(self._quantities[Origin.of_step(k)] for k in self._solved)
                return Quantity(origin, "status", Term(Kind.TEXT, text=lambda v: self.status(v).text()), steps)
            case "point":
                count = Term(Kind.NUMBER, lambda values: np.arange(1.0, values.shape[-1] + 1))
                return Quantity(origin, "point", count, Basis().plus(origin))
            case "constant" if origin.name in self.recipe.constants:
                start = np.array(float(self.recipe.constants[origin.name]))
                number = Term(Kind.NUMBER, lambda values: values.once(origin, lambda _: start))
                return Quantity(origin, origin.name, number, Basis().plus(origin))
        return Quantity(
            origin, origin.name, constant(CONSTANTS[origin.name] if origin.kind == "constant" else origin.name)
        )

    def _described(
        self, origin: Origin, name: str, term: Term, basis: Basis, written: units.Unit | None, otherwise: str | None
    ) -> Quantity:
        """A column or formula. Its dimension is that of its unit, else that of the input it feeds, else `otherwise`."""
        fed = self._fed.get(origin)
        dimension = written.dimension if written else fed.dimension if fed else otherwise
        converted = written is not None and dimension != "ratio" and unit_factor(written, self.system) != 1
        unit, meaning = unit_label(self.system, dimension), fed.meaning if fed else ""
        return Quantity(origin, name, term, basis, dimension, unit, written, meaning, converted=converted)

    def _column(self, origin: Origin) -> Quantity:
        header = self.names.columns[origin.name]
        term = column_term(header, self.recipe.schema[header.text], unit_factor(header.unit, self.system))
        name = header.text if header.stray is not None else header.name
        symbol = self.names.symbols.get(header.text)
        return self._described(
            origin, name, term, Basis().plus(origin), header.unit, symbol.dimension if symbol else None
        )

    def _formula(self, origin: Origin) -> Quantity:
        header, formula = self.names.definitions[origin]
        parts = {each: self.quantity(found) for each, found in self._operands[origin].items()}
        passed = parts[formula.passed_on] if formula.passed_on else None
        scales = header.unit is not None and not (origin in self._fed and self._fed[origin].geometry)
        factor = unit_factor(header.unit, self.system) if scales else 1.0
        if factor != 1:
            doubts.check_converted_once(header, formula, parts, self.system)
        elif passed and passed.origin.kind == "column" and origin in self._fed and not header.unit:
            column = self.names.columns[passed.origin.name]
            doubts.check_unknown_unit(column, header.name, self._fed[origin], self.system, self.remarks)
        term = scaled(self._translate(formula, parts, Kind.NUMBER if scales else None), factor)
        written = header.unit or (passed.written if passed else None)
        computed = formula_term(origin, term, list(parts.values()))
        described = self._described(origin, origin.name, *computed, written, passed.dimension if passed else None)
        converted = described.converted or any(parts[each].converted for each in formula.operands())
        return replace(described, formula=formula, converted=converted)

    def _translate(self, formula: Formula, parts: Mapping[Reference, Quantity], wanted: Kind | None) -> Term:
        labels = {
            name: self.names.outputs[it.origin][0].labels for name, it in parts.items() if it.origin.kind == "result"
        }
        doubts.check_words(formula, parts, labels, self.remarks)
        doubts.check_converted_by_hand(formula, parts, self.system, self.remarks)
        self._weigh(Basis.of(parts.values()))
        return translate(formula, lambda each: parts[each].term, wanted)

    def _weigh(self, basis: Basis) -> None:
        if basis.has("step"):
            self.weighed |= basis.sources

    def _step(self, origin: Origin) -> Quantity:
        calculation = self.calculations[origin.step or 0]
        for name in calculation.declared:
            if name in calculation.origins:
                calculation.feed(name, self.quantity(calculation.origins[name]))
        if calculation.curve:
            self._count_points(calculation, calculation.curve)
        basis = Basis.of(calculation.feeds.values())
        self.weighed |= basis.sources
        self._solved[origin.step] = remembered(origin, calculation.solve, basis)
        return Quantity(origin, calculation.method.title, constant(0.0), basis.plus(origin, calculation.solve))

    def _result(self, origin: Origin) -> Quantity:
        output, place = self.names.outputs[origin]
        term = self.calculations[origin.step or 0].term(output, place, self._solved[origin.step])
        name = next(name for name, each in self.names.results.items() if each == origin)
        basis = self._quantities[Origin.of_step(origin.step)].basis.plus(origin)
        unit = unit_label(self.system, output.dimension)
        return Quantity(origin, name, term, basis, output.dimension, unit, None, output.meaning, converted=bool(unit))

    def _count_points(self, calculation: Calculation, name: str) -> None:
        declared, feed = calculation.declared[name], calculation.feeds.get(name)
        if feed and feed.varies:
            raise InputError(f"{name} must be one number for all rows; give it with --set {name}=...")
        try:
            value = feed.numbers(Values(Chunk((), {}), None, 1)) if feed else declared.absent
            points = constant_value(name, declared, value)
        except ValueError as error:
            raise InputError(str(error)) from None
        per_point = {POINT, *(Origin.of_step(k) for k, each in enumerate(self.calculations) if each.curve)}
        if self.points not in (None, points) or not per_point.isdisjoint(calculation.sources):
            raise InputError("curves in one study need the same number of points, and cannot feed each other")
        self.points = points

    # Computing

    def compile(self) -> None:
        """Make the kernels ready now rather than with the first chunk."""
        prepare_all([each.call for each in self.calculations])

    def values(self, chunk: Chunk, threads: int = 1) -> Values:
        if self.earlier.twin:
            rerun.check_n(self.earlier.twin, chunk)
        return Values(self.variables.filled(chunk) if self.variables else chunk, self.points, threads)

    def empty(self) -> Values:
        """The values of no rows, which give a layout's schema without compiling anything."""
        columns = {name: Column(pl.Series(name, dtype=kind), (0,)) for name, kind in self.recipe.schema.items()}
        return self.values(Chunk((0,), columns))

    def solved(self, step: int, values: Values) -> Solved:
        """One analysis's status, and the outputs that have been asked for, in standard units."""
        return self._solved[step](values)

    def status(self, values: Values) -> Status:
        """Each row's first reason, in the order in which the analyses depend on each other."""
        return values.once(STATUS, lambda _: reduce(Status.then, self._statuses(values)))

    def _statuses(self, values: Values) -> Iterator[Status]:
        yield rerun.earlier_status(self.earlier, values)
        if self.variables:
            yield self.variables.status(values)
        yield from (solved(values).status for solved in self._solved.values())

    def violation(self, values: Values) -> np.ndarray:
        """0 for a feasible row; otherwise a finite number that grows with the shortfall."""
        violation = FARTHEST * ~self.status(values).ok
        for constraint in self.constraints:
            violation = violation + constraint.to_hold(values)
        for objective in self.objectives:
            violation = violation + FARTHEST * ~np.isfinite(self.score(objective, values))
        return violation

    def status_of(self, quantity: Quantity, values: Values) -> Status:
        """The same, by only those analyses that a quantity rests on."""
        steps = (solved for k, solved in self._solved.items() if Origin.of_step(k) in quantity.basis.sources)
        return reduce(Status.then, (each(values).status for each in steps), rerun.earlier_status(self.earlier, values))

    def score(self, objective: Objective, values: Values) -> np.ndarray:
        """What is to be made small. A row that cannot be judged is worse than any that can, even an infinite one."""
        numbers = objective.quantity.numbers(values)
        if objective.goal == "worst":
            judged = self.status(values).ok & ~np.isnan(numbers)
            return np.where(judged, -np.clip(numbers, UNJUDGED / 2, -UNJUDGED / 2), UNJUDGED)
        return numbers if objective.goal == "minimize" else -numbers

    # What `rcbatch.model` gives its user

    def prepare_calls(self) -> "Caller":
        from rcbatch.modelling.calling import Caller

        if self._caller is None:
            self._caller = Caller(self)
        return self._caller

    def __call__(self, /, **parameters: ArrayLike) -> dict[str, np.ndarray]:
        """The columns, objectives, `status`, `feasible` and `violation` for arrays and scalars that broadcast."""
        return self.prepare_calls()(parameters)

    @property
    def parameters(self) -> list[str]:
        """The names that a call takes."""
        return list(self.prepare_calls().headers)

    @property
    def receipt(self) -> str:
        """What the model reads and assumes, with its notes and warnings."""
        return self.prepare_calls().receipt

    def __getstate__(self) -> Recipe:
        return self.recipe

    def __setstate__(self, recipe: Recipe) -> None:
        Model.__init__(self, recipe)
        self.prepare_calls()

    def __repr__(self) -> str:
        return f"<rcbatch model: {', '.join(each.method.title for each in self.calculations)}>"
