"""A user's Python function of the table, as a quantity like any other."""

import inspect
from collections.abc import Iterator

import numpy as np
import polars as pl

from rcbatch.chunks import Values
from rcbatch.errors import InputError
from rcbatch.evaluation.options import Function
from rcbatch.formulas import Kind, Term
from rcbatch.modelling import Model, Origin, Quantity
from rcbatch.modelling.quantity import Basis

TABLE = "the table for functions"
"""Its key in `Values.known`."""


def _constants(function: Function, model: Model, place: str) -> list[str]:
    """The constants that it takes by name, after the table."""
    try:
        parameters = list(inspect.signature(function).parameters.values())[1:]
    except (TypeError, ValueError):  # a built-in function has no signature
        return []
    known = model.recipe.constants
    for each in parameters:
        if each.kind is each.VAR_KEYWORD:
            return list(known)
        if each.name not in known and each.default is each.empty and each.kind is not each.VAR_POSITIONAL:
            raise InputError(f"{place} takes {each.name} after the table; give it a default, or name it in fit")
    return [each.name for each in parameters if each.name in known]


def _cells(quantity: Quantity, values: Values) -> Iterator[pl.Series]:
    """A column as it is written, and under its bare name in the model's units. A formula under its name."""
    origin, term = quantity.origin, quantity.term
    if origin.kind == "column":
        cells = values.chunk.columns[origin.name].cells
        numbers = values.chunk.numbers(cells)[0] if cells.dtype == pl.String else cells
        yield numbers if 2 * numbers.count() > cells.count() else cells
        if not quantity.written:
            return
    if term.text and origin.kind == "formula" and term.kind is Kind.TEXT:
        text = term.text(values)
        places = np.minimum(values.flat(text.positions), len(text.words))
        yield text.words.extend_constant(None, 1).gather(places).alias(quantity.name)
    else:
        cells = pl.Series(quantity.name, values.flat(quantity.numbers(values)), nan_to_null=True)
        yield cells.cast(pl.Boolean) if term.kind is Kind.TRUTH else cells


def _numbers(returned: object, table: pl.DataFrame, place: str) -> np.ndarray:
    if isinstance(returned, pl.Expr):
        returned = table.select(returned)
    if isinstance(returned, np.ma.MaskedArray):
        returned = np.ma.filled(returned.astype(float), np.nan)
    try:
        numbers = None if returned is None else np.array(returned, dtype=float)
    except (TypeError, ValueError, OverflowError):
        numbers = None
    if numbers is None or numbers.shape not in ((table.height,), (table.height, 1)):
        found = f"a {type(returned).__name__}" + (f" of shape {numbers.shape}" if numbers is not None else "")
        raise InputError(f"{place} must return a number for each of the {table.height:,} tests, not {found}")
    return numbers.reshape(table.height)


def function_quantity(function: Function, model: Model, label: str, place: str) -> Quantity:
    """It gets the columns and those settings that rest on no result or constant, and is taken to use them all."""
    origins = [Origin("column", each) for each in model.names.columns]
    origins += [each for each in model.names.definitions if each.step is None]
    given = [it for it in map(model.peek, origins) if not (it.is_result or it.basis.has("constant"))]
    model.used.update(each.origin for each in given)
    constants = [model.quantity(Origin("constant", name)) for name in _constants(function, model, place)]
    origin = Origin("formula", label, -1)

    def table(values: Values) -> pl.DataFrame:
        return pl.DataFrame({cells.name: cells for each in given for cells in _cells(each, values)})

    def number(values: Values) -> np.ndarray:
        if not values.size:
            return np.empty(0)
        frame = values.once(TABLE, table).clone()
        returned = function(frame, **{each.name: float(each.numbers(values)) for each in constants})
        return _numbers(returned, frame, place)

    term = Term(Kind.NUMBER, lambda values: values.once(origin, number)).quiet()
    return Quantity(origin, label, term, Basis.of([*given, *constants]))
