"""Finding what each name of a model stands for, before anything is computed."""

import difflib
import math
from collections.abc import Mapping
from typing import NamedTuple

from rcbatch.errors import InputError, nearest
from rcbatch.files.names import fold, is_pattern
from rcbatch.formulas import Formula, Reference, parse
from rcbatch.messages import Remarks, excerpt, listed
from rcbatch.modelling.calculation import Calculation
from rcbatch.modelling.headers import (
    Header,
    check_unit,
    fits,
    match_inputs,
    match_name,
    matters,
    stem,
    symbols,
    unknown_unit,
)
from rcbatch.modelling.quantity import POINT, STATUS, Origin
from rcbatch.modelling.recipe import Formulas, Recipe, Reliability, Step, find_method, siblings
from rcbatch.modelling.succession import handed_on
from rckernels.interface import Input, Method, Output

MOST_FORMULAS = 1000
MOST_STEPS = 100
CONSTANTS: dict[str, float | bool] = {"pi": math.pi, "true": True, "false": False}


class Definition(NamedTuple):
    """A formula, and the name (with its unit, if any) that it was given."""

    header: Header
    formula: Formula


class Names:
    def __init__(self, recipe: Recipe, system: str, remarks: Remarks) -> None:
        if len(recipe.formulas) > MOST_FORMULAS or len(recipe.steps) > MOST_STEPS:
            raise InputError(f"there may be at most {MOST_FORMULAS:,} formulas and {MOST_STEPS} analyses")
        self.source, self.system, self.remarks = recipe.source, system, remarks
        self.columns = {text: Header.of(text) for text in recipe.schema}
        self.constants = recipe.constants
        default = find_method(recipe.vocabulary, None) if recipe.vocabulary else None
        self.symbols = symbols([default, *siblings(default)], self.columns.values()) if default else {}
        """The input of the recipe's vocabulary that a header stands for."""
        self.definitions: dict[Origin, Definition] = {}
        self.left_out: set[Origin] = set()
        """The formulas that say `none`: no column feeds an input of their name."""
        self.respelled: dict[str, str] = {}
        """The name that a header or formula is taken for, where that is not its own."""
        self.calculations: list[Calculation] = []
        self.results: dict[str, Origin] = {}
        self.outputs: dict[Origin, tuple[Output, int | None]] = {}
        self.has_status = bool(recipe.steps or recipe.reliability)
        self._define(recipe.formulas, None)
        for index, step in enumerate(recipe.steps):
            self._define(step.formulas, index)
            self._add_step(index, step)
        if recipe.reliability and recipe.sample:
            self._add_reliability(
                recipe.reliability, [self.columns[each.name].name for each in recipe.sample.variables]
            )
        for origin in self.definitions:
            if origin.step is None and (origin.name in self.results or (self.has_status and origin.name == "status")):
                raise InputError(f"{origin.name} is a result, so no formula can set it; choose another name")

    def _add_reliability(self, asked: Reliability, variables: list[str]) -> None:
        if "point" in self.results:
            raise InputError("[reliability] cannot go with an analysis that gives a curve")
        taken = {*self.results, *(each.name for each in self.columns.values())}
        taken |= {each.name for each in self.definitions if each.step is None}
        for own_name in asked.results(variables):
            if (name := asked.prefix + own_name) in taken:
                raise InputError(
                    f"[reliability] gives {name}, but the study has that name already; "
                    'rename it, or give [reliability] a prefix such as "form_"'
                )
            self.results[name] = Origin("reliability", own_name)

    def _define(self, formulas: Formulas, step: int | None) -> None:
        for text, source in formulas.items():
            header = Header.of(str(text).strip())
            origin = Origin("formula", header.name, step)
            if header.stray is not None:
                raise InputError(f"'{excerpt(header.text)}' has the unknown unit '{excerpt(header.stray)}'")
            if (
                not header.name
                or not header.name.isprintable()
                or is_pattern(header.name)
                or origin in self.definitions
            ):
                raise InputError(f"a formula needs a name of its own, not {excerpt(header.name)!r}")
            formula = parse(source, f"the formula for {excerpt(header.name)}")
            if formula.text == "none" and "none" not in formulas and not match_name("none", self.columns.values()):
                self.left_out.add(origin)
            else:
                self.definitions[origin] = Definition(header, formula)

    def _add_step(self, index: int, step: Step) -> None:
        method = find_method(step.analysis, step.method)
        absent = {each.name for each in self.left_out if each.step in (None, index)}
        own = self._own_inputs(index, method)
        inputs = {name: origin for name, origin in self.results.items() if method.input(name) and name not in absent}
        successors, displaced = handed_on(self.calculations, step, method, own, self.remarks)
        inputs |= successors
        inputs |= self._matched_inputs(index, method, {*inputs, *own, *absent, *displaced})
        inputs = {name: origin for name, origin in inputs.items() if matters(method, name, [*inputs, *own])} | own
        for each in method.inputs:
            if each.follows_units and each.name not in inputs and self.system in each.choices[1:]:
                inputs[each.name] = Origin("word", self.system)
        if missing := method.missing(inputs):
            raise InputError(self._lacking(method, missing, inputs))
        calculation = Calculation(step, method, inputs, self.system)
        for name, origin in inputs.items():
            if header := self.header_of(origin):
                check_unit(header, name, calculation.declared[name])
        self.calculations.append(calculation)
        self._add_results(index, calculation)

    def _own_inputs(self, index: int, method: Method) -> dict[str, Origin]:
        """The inputs that the step's own formulas give."""
        own = {origin.name: origin for origin in self.definitions if origin.step == index}
        for name in own:
            if not method.input(name):
                known = (each.name for each in method.inputs)
                raise InputError(f"{method.title} has no input '{name}'{nearest(name, known)}")
        return own

    def _matched_inputs(self, index: int, method: Method, taken: set[str]) -> dict[str, Origin]:
        """The inputs that the shared formulas and the columns give, of those not yet `taken`."""
        offered = {Header(each.name, each.name, None, None): each for each in self.definitions if each.step is None}
        offered |= {each: Origin("column", each.text) for each in self.columns.values() if each not in offered}
        renamed = {
            each.text
            for origin, definition in self.definitions.items()
            if (alias := definition.formula.alias) and origin.step in (None, index)
            for each in offered
            if alias.name in (each.text, each.name) and (method.input(origin.name) or each.name == "n")
        }
        results = {*self.results, *(each.name for each in method.outputs), *(each.name for each in self.left_out)}
        spoken_for = renamed | self._fitted() | {each.text for each in offered if each.name in results}
        found = match_inputs(method, offered, taken, spoken_for)
        self.respelled |= {header.text: name for name, header in found.items() if header.name != name}
        return {name: offered[header] for name, header in found.items()}

    def _fitted(self) -> set[str]:
        """The constants, and the shared formulas that rest on one. Such a stress `v` is not the force V."""
        names, before = set(self.constants), 0
        while len(names) > before:
            before = len(names)
            for origin, (_, formula) in self.definitions.items():
                if origin.step is None and any(each.name in names for each in formula.references):
                    names.add(origin.name)
        return names

    def header_of(self, origin: Origin) -> Header | None:
        """The header whose unit a value has: its own, or that of the column which its formula only passes on."""
        if origin.kind != "formula":
            return self.columns[origin.name] if origin.kind == "column" else None
        header, formula = self.definitions[origin]
        passed = formula.passed_on
        if header.unit or not passed or (not passed.quoted and self._own(passed.name, origin)):
            return header
        return match_name(passed.name, self.columns.values())

    def _lacking(self, method: Method, missing: list[tuple[str, ...]], inputs: Mapping[str, Origin]) -> str:
        used = {origin.name for origin in inputs.values()}
        spare = [text for text, each in self.columns.items() if text not in used and each.name not in used]
        spare += [origin.name for origin in self.definitions if origin.name not in used]
        declared = method.columns(inputs)
        names = list(dict.fromkeys(choice[0] for choice in missing))
        lacked = ", ".join(f"'{name}'{_candidates(name, declared.get(name), spare)}" for name in names)
        them = "them" if len(names) > 1 else "it"
        return f"{self.source} has no column {lacked}, which {method.title} needs; add {them} or give {them} with --set"

    def _add_results(self, index: int, calculation: Calculation) -> None:
        for own_name, output in calculation.results().items():
            name, origin = calculation.step.prefix + own_name, Origin("result", own_name, index)
            if (earlier := self.results.get(name)) is not None:
                assert earlier.step is not None
                rival = self.calculations[earlier.step].method
                moved = f"{rival.analysis}_{name}"
                if rival.analysis == calculation.method.analysis or moved in self.results:
                    raise InputError(f"two analyses give {name}; give one of them a prefix")
                self.results = {moved if key == name else key: value for key, value in self.results.items()}
                self.remarks.note(f"{name} is that of {calculation.method.analysis}; the earlier one is {moved}")
            self.results[name] = origin
            self.outputs[origin] = output
        if calculation.curve:
            self.results.setdefault("point", POINT)

    def _own(self, name: str, asker: Origin | None) -> Origin | None:
        """The formula or result of this name. A formula that names itself means what the name would be without it."""
        step = asker.step if asker else None
        for origin in (Origin("formula", name, step), Origin("formula", name)):
            if origin in self.definitions and origin != asker:
                return origin
        return STATUS if name == "status" and self.has_status else self.results.get(name)

    def declared(self, name: str) -> Input | None:
        """The input of this name, unless it is one that only a column which feeds it may be taken for."""
        found = ((each, each.method.input(name)) for each in self.calculations)
        return next((it for each, it in found if it and (not it.exact or name in each.origins)), None)

    def resolve(self, reference: Reference, formula: Formula, asker: Origin | None = None) -> Origin:
        name = reference.name
        if reference.quoted and name in self.columns:
            return Origin("column", name)
        if own := self._own(name, asker):
            return own
        if name in self.constants:
            return Origin("constant", name)
        if name in self.columns:
            return Origin("column", name)
        if name == "pi":
            return Origin("constant", name)
        for calculation in self.calculations:
            if (fed := calculation.origins.get(name)) and fed != asker and fed.step is None:
                return fed
        choice = self.declared(asker.name) if asker else None
        if choice and fold(name) in map(fold, choice.choices):
            return Origin("word", name)
        if column := match_name(name, self.columns.values()):
            if column.name != name:
                self.respelled[column.text] = name
            return Origin("column", column.text)
        if len(spelled := [text for text, each in self.symbols.items() if each.name == name]) == 1:
            self.respelled[spelled[0]] = name
            return Origin("column", spelled[0])
        if name in CONSTANTS:
            return Origin("constant", name)
        for each in self.columns.values():
            if each.name == name and each.stray is not None:
                raise unknown_unit(each, f'convert it yourself, as in 9.81 * col("{each.text}")')
        hint = nearest(name, [*self.columns, *self.results, *(each.name for each in self.definitions if each != asker)])
        if choice and choice.choices:
            hint = f"; {choice.name} is one of {', '.join(choice.choices)}"
        raise formula.error(f"uses the unknown name '{excerpt(name)}'{hint}")


def _candidates(name: str, declared: Input | None, spare: list[str]) -> str:
    """A clause that suggests all the headers that come equally close to a missing input, and could hold it."""
    fitting = [text for text in spare if declared is None or fits(stem(text)[1], declared)]
    scores = {text: difflib.SequenceMatcher(None, fold(name), fold(stem(text)[0])).ratio() for text in fitting}
    starts = [text for text in fitting if fold(stem(text)[0].replace("_", " ").partition(" ")[0]) == fold(name)]
    best = max(scores.values(), default=0.0)
    close = starts or [text for text in fitting if scores[text] == best > 0.5]
    return f" (did you mean {listed(map(repr, close), 'or')}?)" if 0 < len(close) <= 6 else ""
