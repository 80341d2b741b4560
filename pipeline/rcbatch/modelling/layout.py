"""The columns of a model's output, and turning a chunk's values into a frame of them."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
import polars as pl

from rcbatch.chunks import Values, gathered
from rcbatch.errors import InputError, nearest
from rcbatch.files import Legend
from rcbatch.formulas import Kind
from rcbatch.modelling.headers import match_name
from rcbatch.modelling.model import Model
from rcbatch.modelling.quantity import POINT, STATUS, Origin, Quantity, unit_label, with_unit
from rcbatch.modelling.receipt import Receipt
from rcbatch.modelling.status import ALL_OK

_FEW = 20_000
"""Up to so many rows, a column is built with the fewest calls of Polars rather than with the least work."""
_OK = pl.Series(["ok"])


class Field(NamedTuple):
    """An output column. `name` is what formulas call it; `header` may add a unit."""

    header: str
    name: str
    quantity: Quantity
    blanked: bool = False
    """Whether rows that another analysis refused must be nulled here."""

    @property
    def origin(self) -> Origin:
        return self.quantity.origin

    @property
    def unit(self) -> str:
        """The unit of its cells, if it is known and the header does not show it. Source columns stay as written."""
        shown = self.header.endswith(f" [{self.quantity.unit}]") or (
            self.origin.kind == "column" and self.quantity.written
        )
        return "" if shown else self.quantity.unit


def _field(model: Model, origin: Origin) -> Field:
    """In another unit system, headers show the units of results, and of formulas and parameters for inputs."""
    quantity = model.peek(origin)
    name = header = origin.name if origin.kind == "column" else quantity.name
    if model.system != "si" and (origin.kind != "column" or name in model.recipe.parameters):
        declared = model.names.declared(name)
        is_result = origin.kind in ("result", "reliability")
        unit = quantity.unit if is_result else unit_label(model.system, declared.dimension if declared else None)
        header = with_unit(name, unit)
    return Field(header, quantity.name, quantity)


def _all_fields(model: Model) -> list[Field]:
    """The source's columns, then the formulas, the results and the status."""
    names = model.names
    results = [_field(model, each) for each in sorted(names.results.values(), key=lambda each: each != POINT)]
    results += [_field(model, STATUS)] * names.has_status
    fields: dict[str, Field] = {}
    result_names = {field.name for field in results}
    for text in (each for each in names.columns if each not in model.earlier.replaced):
        field = _field(model, Origin("column", text))
        if field.name in result_names:
            kept = "input_" + text
            while kept in names.columns:
                kept = "input_" + kept
            model.remarks.note(f"{field.name} is also a result, so the table's own column is kept as '{kept}'")
            field = field._replace(header=kept, name=kept)
        fields[field.header] = field
    late = []
    for field in (_field(model, origin) for origin in names.definitions if origin.step is None):
        field = field._replace(header=field.name) if field.name in fields else field
        if field.quantity.is_result:
            fields.pop(field.header, None)
            late.append(field)
        else:
            fields[field.header] = field
    return [*fields.values(), *results[:-1], *late, *results[-1:]]


def _chosen(model: Model, fields: list[Field], name: str) -> Field:
    own = [each for each in fields if each.origin.kind != "column" and each.name == name]
    found = own or [each for each in fields if each.header == name]
    if not found and (column := match_name(name, model.names.columns.values())):
        found = [each for each in fields if each.origin == Origin("column", column.text)]
    if not found:
        raise InputError(f"there is no column '{name}'{nearest(name, (each.header for each in fields))}")
    return found[0]


class Layout:
    """The columns that a model gives, `only` some of them, or the named ones in that order. `key` named them."""

    def __init__(
        self,
        model: Model,
        columns: Sequence[str] | None = None,
        key: str = "columns",
        only: Callable[[Field], bool] | None = None,
    ) -> None:
        self.model = model
        fields = list(filter(only, _all_fields(model)))
        if columns is not None:
            try:
                fields = list({(found := _chosen(model, fields, name)).header: found for name in columns}.values())
            except InputError as error:
                raise InputError(f"{model.recipe.prefix}{key}: {error}") from None
        for each in fields:
            if each.origin.kind == "result":
                model.quantity(each.origin)
        chained = len(model.calculations) > 1 or bool(model.earlier.witnesses or model.variables)
        self.fields = [each._replace(blanked=chained and each.quantity.is_result) for each in fields]

    @property
    def schema(self) -> pl.Schema:
        return self.frame(self.model.empty()).schema

    @property
    def units(self) -> dict[str, str]:
        """The units that the headers do not show."""
        return {each.header: each.unit for each in self.fields if each.unit}

    def legend(self, receipt: Receipt, bom: bool = False) -> Legend:
        outputs = self.model.names.outputs
        utilisations = [
            each.header for each in self.fields if each.origin in outputs and "utilisation" in each.origin.name
        ]
        return Legend(self.units, utilisations, receipt.account, bom)

    def frame(self, values: Values, rows: np.ndarray | None = None) -> pl.DataFrame:
        """The chunk's rows, or those at the positions `rows`. Whole source columns and results are not copied."""
        height = values.size if rows is None else len(rows)
        columns = [self._cells(each, values, rows) for each in self.fields]
        if height <= _FEW or all(len(each) != height for each in columns):
            columns = [each if len(each) == height else each.new_from_index(0, height) for each in columns]
        # Polars keeps a literal as one value, however many rows it stands for.
        whole = pl.DataFrame([each for each in columns if len(each) == height])
        single = [pl.lit(each).first() for each in columns if len(each) != height]
        return whole.with_columns(single)[[each.name for each in columns]] if single else whole

    def _cells(self, field: Field, values: Values, rows: np.ndarray | None) -> pl.Series:
        """The field's cells, or one cell if it is the same in every row."""

        def flat(array: np.ndarray) -> np.ndarray:
            return array.reshape(1) if array.size == 1 else values.flat(array, rows)

        origin, term, header = field.origin, field.quantity.term, field.header
        if origin.kind == "column":
            cells, shape = values.chunk.columns[origin.name]
            if shape != values.shape:
                cells = gathered(cells, values.flat(values.laid_out(origin.name, np.arange(len(cells))), rows))
            elif rows is not None:
                cells = gathered(cells, rows)
            return cells if header == origin.name else cells.alias(header)
        status = self.model.status(values) if field.quantity.is_result else ALL_OK
        if origin == STATUS:
            return (
                _OK.alias(header) if status is ALL_OK else status.text().words.gather(flat(status.codes)).alias(header)
            )
        blanked = field.blanked and status is not ALL_OK
        if term.text:
            text = term.text(values)
            positions = flat(np.where(status.ok, text.positions, len(text.words)) if blanked else text.positions)
            if origin.kind == "result":
                return _labels(self.model.names.outputs[origin][0].labels, positions).alias(header)
            return text.words.extend_constant(None, 1).gather(np.minimum(positions, len(text.words))).alias(header)
        numbers = field.quantity.numbers(values)
        output = self.model.names.outputs.get(origin)
        whole = output and not (output[0].optional or output[0].per) and status is ALL_OK
        cells = pl.Series(
            header, flat(np.where(status.ok, numbers, np.nan) if blanked else numbers), nan_to_null=not whole
        )
        if term.kind is Kind.TRUTH or origin == POINT:
            return cells.cast(pl.Int32 if origin == POINT else pl.Boolean)
        return cells


@cache
def _enum(labels: tuple[str, ...]) -> pl.Series:
    """Each label, and then a null."""
    return pl.Series([*labels, None], dtype=pl.Enum(labels))


def _labels(labels: tuple[str, ...], codes: np.ndarray) -> pl.Series:
    """A kernel's labels as an Enum. For many rows, choosing between constants is several times as fast as gathering."""
    words = _enum(labels)
    if len(codes) <= _FEW:
        return words.gather(np.minimum(codes, len(labels), dtype=np.uint32))
    lowest, highest = (min(int(each), len(labels)) for each in (codes.min(), codes.max()))
    if lowest == highest:
        return words.slice(lowest, 1)
    choice = pl.lit(words[highest], words.dtype)
    for code in range(lowest, highest):
        choice = pl.when(pl.col("code") == code).then(pl.lit(labels[code], words.dtype)).otherwise(choice)
    return pl.DataFrame({"code": codes}).select(choice).to_series()
