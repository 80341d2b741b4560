"""One method or competitor on the table: its model, and for each chunk its rows with their ratio and status."""

from collections import Counter
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np
import polars as pl

from rcbatch.chunks import Values
from rcbatch.errors import InputError
from rcbatch.evaluation.columns import Columns, as_typed
from rcbatch.evaluation.functions import function_quantity
from rcbatch.evaluation.options import pair
from rcbatch.evaluation.request import Competitor, Entry, Request
from rcbatch.files.table import REFUSED
from rcbatch.formulas import Formula, Kind, judged, parse
from rcbatch.messages import Remarks
from rcbatch.modelling import Model, Origin, Quantity, Recipe
from rcbatch.modelling.computing import scaled
from rcbatch.modelling.doubts import converted_twice
from rcbatch.modelling.quantity import unit_factor, unit_label, with_unit
from rcbatch.modelling.recipe import siblings
from rcbatch.modelling.status import Status
from rckernels import interface as kernels


class Piece(NamedTuple):
    """A chunk's rows; the numbers behind the charts; and how many counted rows left each optional input empty."""

    rows: pl.DataFrame
    numbers: dict[str, np.ndarray]
    empty: Counter[str]


class Trial:
    """The entry's step comes after those of the `recipe`. A competitor predicts the same thing as the method `like`."""

    def __init__(self, request: Request, entry: Entry, recipe: Recipe, remarks: Remarks, like: "Trial | None") -> None:
        self.request, self.entry, prefix = request, entry, request.prefix
        self.model = model = Model(replace(recipe, steps=[*recipe.steps, *filter(None, [entry.step])]), remarks)
        if model.points is not None:
            raise InputError(f"{request.analysis} gives a curve for each row, and only single values can be evaluated")
        method = model.calculations[-1].method if entry.step else kernels.analysis(request.analysis).method()
        results = model.calculations[-1].results() if entry.step else [method.outputs[0].name]
        main = kernels.analysis(request.analysis).main_result or next(iter(results))
        self.predicted_name = entry.own.text if entry.own else main if request.predicted is None else request.predicted
        self.measured = self._measured(prefix + "measured")
        self.predicted = self._own(entry.own, like) if entry.own else self._result(prefix + "predicted")
        sources = self.predicted.basis.sources
        self.calculations = [each for k, each in enumerate(model.calculations) if Origin.of_step(k) in sources]
        """Those that the prediction rests on."""
        self.constants = [name for name in request.constants if Origin("constant", name) in sources]
        compared = like.compared if like else self.predicted
        self.compared: Quantity = compared if compared.dimension else self.measured
        """What tells the dimension and unit of the measured and predicted values."""
        self.unit = self.compared.unit
        outputs = [model.names.outputs[each][0] for each in sources if each.kind == "result"]
        resistance = any(each.resistance for each in outputs or [it for it in method.outputs if it.name == main])
        self.unsafe: str = request.unsafe or (like.unsafe if like else "below" if resistance else "above")
        """The side of 1 on which a ratio is unsafe."""
        against = {key: self._parameter(key, text) for key, text in request.against.items()}
        self.against = {key: quantity for key, (_, quantity) in against.items()}
        self.labels = [label for label, _ in against.values()]
        self.series = model.ask(as_typed(model, request.series), prefix + "series") if request.series else None
        self.columns = Columns(model, request, sources)
        self._refuse_moving_target()

    @property
    def needs_all_tests(self) -> bool:
        """Whether it cannot go through the table chunk by chunk."""
        return bool(self.constants) or self.is_function

    @property
    def is_function(self) -> bool:
        return self.entry.own is not None and callable(self.entry.own.prediction)

    def _measured(self, place: str) -> Quantity:
        """A name that is both a column and a result, such as `M_u`, means the column."""
        measured = self.model.ask(as_typed(self.model, self.request.measured), place, Kind.NUMBER, columns_first=True)
        if results := sorted(each.name for each in measured.basis.sources if each.kind == "result"):
            raise InputError(
                f"{place} uses {results[0]}, which is a result and no measurement; "
                'name a column of the table, as col("...") if a result has the same name'
            )
        self.model.weighed |= measured.basis.sources
        return measured

    def _formula(self, place: str) -> Quantity:
        """A result that this method lacks must not fall back on a column of that name."""
        model, text = self.model, self.predicted_name
        if not self.entry.step:
            return model.ask(as_typed(model, text), place, Kind.NUMBER)
        calculation = model.calculations[-1]
        method = calculation.method
        outputs = {each.name: each for other in (*siblings(method), method) for each in other.outputs}

        def refuse_lacking(formula: Formula | None) -> None:
            for name in (each.name for each in (formula.references if formula else ()) if not each.quoted):
                known = name in model.names.results or Origin("formula", name) in model.names.definitions
                if name in outputs and not known and not method.input(name):
                    needs = outputs[name].needs if outputs[name] in method.outputs else ()
                    without = f" without {' or '.join(needs)}" if needs else ""
                    advice = f'a column of that name is col("{name}")' if self.entry.own else None
                    raise InputError(
                        f"{method.title} gives no {name}{without}; {advice or f'choose another result with {place}'}"
                    )

        text = text if text in outputs or text in model.names.results else as_typed(model, text)
        refuse_lacking(parse(text, place))
        predicted = model.ask(text, place, Kind.NUMBER)
        for origin in predicted.basis.sources - calculation.sources:
            refuse_lacking(model.peek(origin).formula)
        return predicted

    def _result(self, place: str) -> Quantity:
        predicted, prefix = self._formula(place), self.request.prefix
        if Origin.of_step(len(self.model.calculations) - 1) not in predicted.basis.sources:
            title = self.model.calculations[-1].method.title
            raise InputError(f"{self.predicted_name} is no result of {title}; enter it with {prefix}formula")
        given, wanted = self.measured.dimension, predicted.dimension
        if given and wanted and given != wanted:
            raise InputError(
                f"{prefix}measured has a unit of {given.replace('_', ' ')}, but {self.predicted_name} has one of "
                f"{wanted.replace('_', ' ')}; choose the result to compare with {place}"
            )
        return predicted

    def _own(self, own: Competitor, like: "Trial | None") -> Quantity:
        model, label = self.model, self.entry.label
        place = f"the {'function' if self.is_function else 'formula'} for {label}"
        if callable(own.prediction):
            predicted = function_quantity(own.prediction, model, label, place)
        else:
            predicted = self._formula(place)
            self._remark_on(predicted)
        if own.unit:
            factor, dimension = unit_factor(own.unit, model.system), own.unit.dimension
            parts = () if self.is_function else map(model.peek, predicted.basis.sources)
            if factor != 1 and (converted := [each.name for each in parts if each.converted]):
                raise converted_twice(place, min(converted), label, model.system)
            unit = unit_label(model.system, dimension)
            predicted = replace(predicted, term=scaled(predicted.term, factor), dimension=dimension, unit=unit)
        given, wanted = predicted.dimension, (like.compared if like else self.measured).dimension
        if given and wanted and given != wanted:
            raise InputError(
                f"{label} has a unit of {given.replace('_', ' ')}, but the measured values have one of "
                f"{wanted.replace('_', ' ')}"
            )
        return predicted

    def _remark_on(self, predicted: Quantity) -> None:
        """What its author may not know of a competitor's formula."""
        model, label, sources = self.model, self.entry.label, predicted.basis.sources
        columns = {each for each in sources if each.kind == "column"}
        if len(columns) == 1:  # predictions made elsewhere, which no method is expected to read
            model.weighed |= sources
        for each in model.names.columns.values():
            if model.names.results.get(each.name) in sources:
                model.remarks.note(f'{each.name} in {label} is the result; the column is col("{each.text}")')
        measured = {each for each in self.measured.basis.sources if each.kind == "column"}
        if len(measured) == 1 and measured <= columns and not predicted.is_result:
            model.remarks.warn(f"{label} uses the measured value, '{measured.pop().name}', so it predicts nothing")

    def _parameter(self, label: str, text: str) -> tuple[str, Quantity]:
        """With its label, which may stand before it as in `Depth=d`."""
        if label == text and text not in self.model.names.columns and (named := pair(text))[1]:
            label, text = named[0], named[1]
        quantity = self.model.ask(as_typed(self.model, text), self.request.prefix + "against", Kind.NUMBER)
        if label == text:
            return quantity.label, quantity
        return (label if "[" in label else with_unit(label, quantity.unit)), quantity

    def _refuse_moving_target(self) -> None:
        """A fit must not change what is measured, nor which tests are selected or left out together. What labels the
        tests may rest only on constants that this trial fits."""
        request = self.request
        if not request.constants:
            return
        fixed = [("measured", self.measured), *(("where", self.model.ask(each, "")) for each in request.where)]
        fixed += [("series", self.series)] if self.series else []
        labels = [*(("by", each) for each in self.columns.keys), *(("against", it) for it in self.against.values())]
        for quantities, allowed in ((fixed, []), (labels, self.constants)):
            for (key, quantity), name in product(quantities, request.constants):
                if name not in allowed and Origin("constant", name) in quantity.basis.sources:
                    raise InputError(f"{request.prefix}{key} rests on {name}, which is to be fitted")

    def selection(self, values: Values) -> tuple[np.ndarray, np.ndarray]:
        """Where all conditions hold, and where one fails."""
        return judged(self.model.constraints, values)

    @property
    def inputs(self) -> dict[str, Quantity]:
        """The inputs that are numbers, and that its analyses read."""
        return {
            name: feed
            for each in self.calculations
            for name, feed in each.feeds.items()
            if not (each.declared[name].choices or each.declared[name].geometry or each.declared[name].unused)
        }

    @property
    def parameters(self) -> dict[str, Quantity]:
        """What the ratio can be plotted against: the inputs, and the other columns of a competitor."""
        if self.against or not self.entry.own:
            return self.against or self.inputs
        spoken_for = {self.predicted.origin, self.measured.origin}.union(*(each.sources for each in self.calculations))
        origins = (Origin("column", each) for each in self.model.names.columns)
        columns = [self.model.peek(each) for each in origins if each in self.predicted.basis.sources - spoken_for]
        return self.inputs | {it.name: it for it in columns if it.term.kind is Kind.NUMBER or not self.is_function}

    def ratios(self, values: Values, kept: np.ndarray) -> tuple[np.ndarray, Status]:
        """Measured / predicted, and why a row does not count. Those that are not `kept` are excluded."""
        measured, predicted = self.measured.numbers(values), self.predicted.numbers(values)
        with np.errstate(all="ignore"):
            ratio = measured / predicted
        status = self.model.status_of(self.predicted, values)
        if REFUSED in values.chunk.columns and not self.calculations:
            status = status.then(Status.in_words(values, REFUSED, values.chunk.columns[REFUSED].cells))
        if not (kept.all() and ((ratio > 0) & (ratio < np.inf)).all()):
            status = status.then(self._exclusions(values, measured, predicted, ratio, kept))
        return ratio, status

    def verdicts(self, values: Values, rows: np.ndarray | None, kept: np.ndarray) -> list[pl.Series]:
        """The columns `predicted`, `ratio` and `status` of these rows."""
        ratio, status = self.ratios(values, kept)
        ok, words = values.flat(status.ok, rows), status.text()
        return [
            pl.Series("predicted", values.flat(self.predicted.numbers(values), rows), nan_to_null=True),
            pl.Series("ratio", np.where(ok, values.flat(ratio, rows), np.nan), nan_to_null=True),
            words.words.gather(values.flat(words.positions, rows)).alias("status"),
        ]

    def piece(self, values: Values, rows: np.ndarray | None, kept: np.ndarray) -> Piece:
        """The `rows` that any method keeps."""
        frame = self.columns.layout.frame(values, rows).with_columns(
            pl.Series("measured", values.flat(self.measured.numbers(values), rows), nan_to_null=True),
            *self.verdicts(values, rows, kept),
        )
        ok = frame["ratio"].is_not_null().to_numpy()
        optional = {name for each in self.calculations for name, declared in each.declared.items() if declared.optional}
        empty = {
            name: int((values.flat(np.isnan(each.numbers(values)), rows) & ok).sum())
            for name, each in self.inputs.items()
            if name in optional
        }
        numbers = {name: values.flat(each.numbers(values), rows) for name, each in self.parameters.items()}
        return Piece(frame, numbers, +Counter(empty))

    def _exclusions(
        self, values: Values, measured: np.ndarray, predicted: np.ndarray, ratio: np.ndarray, kept: np.ndarray
    ) -> Status:
        def faults(quantity: Quantity, absent: np.ndarray) -> list[tuple[np.ndarray, str]]:
            return [(mask & absent, why) for key, (mask, why) in values.faults.items() if key in quantity.basis.sources]

        cases = [
            (~kept, "outside the selection"),
            *faults(self.measured, np.isnan(measured)),
            (np.isnan(measured), "no measured value"),
            (np.isinf(measured), "measured value is infinite"),
            (measured == 0, "measured value is zero"),
            *(faults(self.predicted, np.isnan(predicted)) if self.entry.own and not self.is_function else ()),
            (~np.isfinite(predicted), "no predicted value"),
            (predicted == 0, "prediction is zero"),
            (ratio < 0, "prediction has the other sign"),
            ((ratio == 0) | np.isinf(ratio), "ratio is out of range"),
        ]
        codes = np.select([mask for mask, _ in cases], range(1, len(cases) + 1)).astype(np.uint16)
        return Status.of(codes, [reason for _, reason in cases])
