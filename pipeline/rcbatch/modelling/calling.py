"""A model called on arrays, as an optimiser does: NumPy in, NumPy out, and no table in between."""

from collections.abc import Mapping

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from rcbatch import messages
from rcbatch.chunks import Chunk, Column, Values
from rcbatch.errors import InputError, nearest
from rcbatch.formulas import Text
from rcbatch.modelling.headers import Header
from rcbatch.modelling.layout import Field, Layout
from rcbatch.modelling.model import Model
from rcbatch.modelling.quantity import STATUS, Origin
from rcbatch.modelling.receipt import Receipt
from rcbatch.modelling.status import ALL_OK
from rckernels.interface import thread_count

_OWN = ("feasible", "violation")


class Caller:
    def __init__(self, model: Model) -> None:
        self.model, recipe = model, model.recipe
        receipt = Receipt(model)
        self._given = recipe.given or Chunk((), {})
        if self._given.shape:
            rows = pl.DataFrame([cells for cells, shape in self._given.columns.values() if shape])
            receipt.survey(rows, self._given.numbers)
        lines = [line for each in receipt.paragraphs() for line in each]
        self.receipt = "\n".join(lines + list(map(str, model.remarks)))
        random = model.variables.origins if model.variables else []
        columns = [origin for text in recipe.schema if (origin := Origin("column", text)) not in random]
        self.headers = {model.peek(each).name: each.name for each in columns}
        """The header of each parameter, by its name."""
        self._needed = {each.name for each in columns if each in model.used}
        fields = (each for each in Layout(model, recipe.columns).fields if each.quantity.origin != STATUS)
        self._fields = {"input_" * (each.name in _OWN) + each.name: each for each in fields}
        with messages.silence():
            model.compile()

    def __call__(self, parameters: Mapping[str, ArrayLike]) -> dict[str, np.ndarray]:
        model = self.model
        with messages.silence():
            values = model.values(self._chunk(parameters), thread_count())
            status = model.status(values)
            ok = None if status is ALL_OK else status.ok
            found = {
                name: self._array(each, values, ok)
                for name, each in self._fields.items()
                if each.quantity.origin.kind != "column" or each.quantity.origin.name in values.chunk.columns
            }
            found |= {each.text: each.quantity.numbers(values) for each in model.objectives if each.text not in found}
            violation = model.violation(values)
            found |= {"status": status.reasons[status.codes], "feasible": violation == 0, "violation": violation}
        return {name: _filled(array, values.shape) for name, array in found.items()}

    def _chunk(self, parameters: Mapping[str, ArrayLike]) -> Chunk:
        """The parameters' broadcast shape; then an axis for the rows of the table, if a column of it is needed."""
        arrays = {self._header(name): _parameter(name, value) for name, value in parameters.items()}
        try:
            shape = np.broadcast_shapes(*{each.shape for each in arrays.values()})
        except ValueError:
            shapes = ", ".join(f"{name} {each.shape}" for name, each in arrays.items() if each.ndim)
            raise InputError(f"the parameters do not broadcast to one shape: {shapes}") from None
        given = {text: column for text, column in self._given.columns.items() if text not in arrays}
        if lacking := [name for name, text in self.headers.items() if text in self._needed - {*arrays, *given}]:
            raise InputError(f"the model needs a value for {messages.listed(lacking)}")
        rows = self._given.shape if any(given[text].shape for text in self._needed & given.keys()) else ()
        columns = {text: column for text, column in given.items() if rows or not column.shape}
        for text, array in arrays.items():
            columns[text] = Column(pl.Series(text, array.ravel()), array.shape + (1,) * len(rows))
        return Chunk(shape + rows, columns, self._given.numbers)

    def _header(self, name: str) -> str:
        if name in self.headers or name in self.headers.values():
            return self.headers.get(name, name)
        if name in self.model.recipe.schema:
            raise InputError(f"{name} is random in [reliability], so a call cannot give it")
        if Origin("formula", Header.of(name).name) in self.model.names.definitions:
            raise InputError(f"{name} is in [set], so a call cannot give it; move it to [grid] to make it a parameter")
        hint = nearest(name, self.headers) or f"; its parameters are {', '.join(self.headers) or 'none'}"
        raise InputError(f"the model has no parameter '{messages.excerpt(name)}'{hint}")

    def _array(self, field: Field, values: Values, ok: np.ndarray | None) -> np.ndarray:
        """`ok` is None if all rows are."""
        term = field.quantity.term
        if field.quantity.origin.kind == "column":
            text = field.quantity.origin.name
            return values.laid_out(text, values.chunk.columns[text].cells.to_numpy())
        blank: object
        if term.text:
            array, blank = _words(term.text(values)), None
        elif term.condition:
            array, blank = term.condition.holds(values), False
        else:
            array, blank = field.quantity.numbers(values), np.nan
        return np.where(ok, array, np.array(blank)) if field.blanked and ok is not None else array


def _parameter(name: str, value: ArrayLike) -> np.ndarray:
    try:
        array = np.ma.filled(value.astype(float), np.nan) if isinstance(value, np.ma.MaskedArray) else np.asarray(value)
        is_text = array.dtype.kind in "UT" or (array.dtype.kind == "O" and any(type(x) is str for x in array.flat))
        if is_text:
            return array.astype(str)
        if array.dtype.kind == "O":
            return array.astype(float)
        return array if array.dtype.kind == "b" else array.astype(float, casting="same_kind")
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be a number, a word, or an array of them") from None


def _words(text: Text) -> np.ndarray:
    return np.array([*text.words.to_list(), None], dtype=object).take(text.positions, mode="clip")


def _filled(array: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """An array of the whole shape that is the caller's to keep and to change."""
    found = np.empty(shape, array.dtype if isinstance(array, np.ndarray | np.generic) else object)
    found[...] = array
    return found
