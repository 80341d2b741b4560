"""Who takes part in a comparison: the methods, and the user's own competitors, each with a model of its own.

In a competitor's formula `ec2_V_u` is the result of that method. A bare `V_u` is that of each method in turn, so such a
formula takes part once for each. A competitor that uses no result needs none of a method's inputs.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

from rcbatch.errors import InputError
from rcbatch.evaluation.options import Function, pair
from rcbatch.evaluation.outcome import Outcome
from rcbatch.evaluation.request import Competitor, Entry, Request
from rcbatch.evaluation.trial import Trial
from rcbatch.files import Table
from rcbatch.formulas import parse
from rcbatch.messages import Remarks, excerpt
from rcbatch.modelling import Recipe, Step
from rcbatch.modelling.headers import Header
from rcbatch.modelling.names import CONSTANTS
from rckernels import interface as kernels

_LONGEST_NAME = 60


class Lineup:
    def __init__(self, request: Request, table: Table, source: str, remarks: Remarks) -> None:
        self.remarks, self._methods = remarks, kernels.analysis(request.analysis).methods
        outputs = [each for method in self._methods.values() for each in method.outputs]
        self._outputs, self._numbered = {each.name for each in outputs}, {each.name for each in outputs if each.per}
        self._columns = {*table.schema, *(Header.of(each).name for each in table.schema)}
        self._settings = {Header.of(str(name).strip()).name: each for name, each in request.formulas.items()}
        self._errors: list[InputError] = []

        borrowed = request.predicted is not None and not any(map(self._is_result, self._reached([request.predicted])))
        self.request = request = self._entered_as_competitor(request) if borrowed else request
        labelling = [*request.where, *request.by, request.specimen, request.series]
        labelling += [pair(each)[1] or each for each in request.against.values()]
        labelling += [part.strip() for each in request.by for part in each.split(",")]
        predicting = [request.predicted, *(each for _, each in request.competitors)]
        names = self._reached([*labelling, *predicting, *self._settings.values()]) - self._columns
        self._needs_method = any(map(self._is_result, names))
        self._check_constants()
        self._recipe = Recipe(
            table.schema,
            request.formulas,
            list(self._prefixed(names)),
            request.units,
            source,
            where=request.where,
            prefix=request.prefix,
            constants=request.constants,
            keys=table.keys,
            vocabulary=request.analysis if request.competitors or request.constants or request.scatter else None,
        )
        shown = not borrowed and (request.named or self._needs_method or not request.competitors)
        self.outcomes = [self._outcome(each, None) for each in request.entries] if shown else []
        homes = [each for each in self.outcomes if each.trial]
        if not homes and self._errors and (self._needs_method or not request.competitors):
            raise self._errors[0]
        for name, prediction in request.competitors:
            try:
                self.outcomes += self._competitor(name, prediction, homes)
            except InputError as error:
                raise InputError(f"{error}{self._spelling(str(prediction))}") from None
        self._check_whole()

    def _reached(self, sources: Iterable[object]) -> set[str]:
        """The names in these formulas and in the settings that they use, but for the settings' own. No model can tell
        this, since it decides which analyses the models have."""
        names: set[str] = set()
        texts = [each for each in sources if isinstance(each, str)]
        waiting = [each for each in texts if each.isidentifier() or each not in self._columns]
        while waiting:
            with suppress(InputError):  # a mistake that the model will name
                for each in parse(waiting.pop(), "").references:
                    if not each.quoted and each.name not in names:
                        names.add(each.name)
                        waiting += [str(self._settings[each.name])] if each.name in self._settings else []
        return names - self._settings.keys()

    def _is_result(self, name: str) -> bool:
        return name in self._outputs or name.rstrip("0123456789") in self._numbered

    def _entered_as_competitor(self, request: Request) -> Request:
        """A `predicted` that rests on no result is no method's."""
        assert request.predicted is not None
        self.remarks.note(
            f"{request.prefix}predicted uses no result of {request.analysis}, so it is evaluated alone and under its "
            f"own name; to set it beside a method, give it as {request.prefix}formula"
        )
        return replace(request, predicted=None, competitors=[(None, request.predicted), *request.competitors])

    def _prefixed(self, names: set[str]) -> Iterator[Step]:
        """A step for each method whose results are named as in `ec2_V_u`."""
        steps = {name: Step(self.request.analysis, name) for name in self._methods}
        steps |= {each.label: each.step for each in self.request.entries if each.step}
        for label, step in steps.items():
            if any(name.startswith(f"{label}_") and self._is_result(name[len(label) + 1 :]) for name in names):
                yield replace(step, prefix=f"{label}_")

    def _check_constants(self) -> None:
        for name in self.request.constants.keys() - self._settings.keys():
            if name in self._columns or name in self._outputs or name in CONSTANTS:
                kind = "a column of the table" if name in self._columns else "taken"
                raise InputError(
                    f"{self.request.prefix}fit names {name}, which is {kind}; give the constant another name"
                )

    def _outcome(self, entry: Entry, like: Trial | None) -> Outcome:
        try:
            trial = Trial(self.request, entry, self._recipe, self.remarks, like)
        except InputError as error:
            if not entry.optional:
                raise
            self._errors.append(error)
            return Outcome(entry, obstacle=str(error).partition(";")[0])
        if trial.constants and not entry.own:
            trial.entry = entry._replace(label=f"{entry.label} (fitted)")
        return Outcome(trial.entry, trial)

    def _competitor(self, name: str | None, prediction: str | Function, homes: list[Outcome]) -> list[Outcome]:
        label, own = self._named(name, prediction)
        like = homes[0].trial if homes else None
        if len(homes) < 2 or not any(map(self._is_result, self._reached([prediction]))):
            fallback = self.request.entries[:1] if self._needs_method else []
            step = next((each.step for each in (*(it.entry for it in homes), *fallback)), None)
            return [self._outcome(Entry(label, step, own=own), like)]
        outcomes = [
            self._outcome(each.entry._replace(label=f"{label} ({each.entry.label})", own=own), like) for each in homes
        ]
        if not any(each.trial for each in outcomes):
            raise self._errors[-len(homes)]
        return outcomes

    def _spelling(self, text: str) -> str:
        """Advice for a formula that names a method's result in another way, such as `ec2.V_u` or `V_u_ec2`."""
        methods, outputs = ("|".join(sorted(each, key=len, reverse=True)) for each in (self._methods, self._outputs))
        found = re.search(rf"({methods})[.:]({outputs})|({outputs})[_.(\[]({methods})", text)
        return f"; that result is written {found[1] or found[4]}_{found[2] or found[3]}" if found else ""

    def _named(self, name: str | None, prediction: str | Function) -> tuple[str, Competitor]:
        """Without a name, it is called after its column or setting."""
        place, taken = self.request.prefix + "formula", {each.casefold() for each in self._methods}
        if name is None:
            plain = str(prediction) in self._columns or str(prediction).isidentifier()
            label = excerpt(Header.of(str(prediction)).name, _LONGEST_NAME) if plain else "formula"
            return (f"column {label}" if label.casefold() in taken else label), Competitor(prediction)
        header = Header.of(name)
        if header.stray is not None and name.endswith("]"):
            raise InputError(f"{place} '{excerpt(name)}' has the unknown unit '{excerpt(header.stray)}'")
        label = header.name if header.unit and name.endswith("]") else name
        if not (label and label.isprintable() and len(label) <= _LONGEST_NAME):
            raise InputError(f"{place} takes NAME=FORMULA, with a name of up to {_LONGEST_NAME} characters")
        if label in self._methods:
            raise InputError(f"{label} is a method of {self.request.analysis}; give your {place} another name")
        return label, Competitor(prediction, header.unit if label != name else None)

    def _check_whole(self) -> None:
        prefix, trials = self.request.prefix, [each.trial for each in self.outcomes if each.trial]
        if twice := [label for label, n in Counter(each.entry.label for each in self.outcomes).items() if n > 1]:
            raise InputError(f"two competitors are called {twice[0]}; name each, as in {prefix}formula NAME=FORMULA")
        if len(results := dict.fromkeys(each.predicted_name for each in trials if not each.entry.own)) > 1:
            raise InputError(
                f"these methods have different main results, {' and '.join(results)}; choose with {prefix}predicted"
            )
        for name in self.request.constants:
            if not any(name in each.constants for each in trials):
                is_input = name not in self._settings and any(each.input(name) for each in self._methods.values())
                hint = f"; to fit the input, also give it with --set {name}=..." * is_input
                raise InputError(f"{prefix}fit names {name}, but no prediction uses it{hint}")
