"""The random variables of a model, whose parameters may be formulas of the table and the grid."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from rcbatch.chunks import Chunk, Column, Values
from rcbatch.errors import InputError
from rcbatch.formulas import Kind
from rcbatch.modelling.chance.distributions import Law, Variable
from rcbatch.modelling.chance.sample import Sample
from rcbatch.modelling.doubts import converted_twice
from rcbatch.modelling.quantity import POINT, Basis, Origin, Quantity, unit_factor
from rcbatch.modelling.status import ALL_OK, Status

if TYPE_CHECKING:
    from rcbatch.modelling.model import Model

_PURE_NUMBERS = ("cov", "shape")


class Variables:
    def __init__(self, model: "Model", sample: Sample) -> None:
        self.sample, self._at_means = sample, model.recipe.reliability is not None
        self.origins = [Origin("column", each.name) for each in sample.variables]
        self._formulas = {
            each.name: {key: self._asked(model, each, key) for key in each.formulas} for each in sample.variables
        }
        self.sources = Basis.of(it for each in self._formulas.values() for it in each.values()).sources
        """All that the parameters rest on."""
        model.weighed |= self.sources

    def _asked(self, model: "Model", variable: Variable, key: str) -> Quantity:
        place = f"{key} of [sample] {variable.name}"
        quantity = model.ask(variable.parameters[key], place, Kind.NUMBER)
        sources = quantity.basis.sources
        if random := [each.name for each in self.origins if each in sources]:
            raise InputError(f"{place} rests on the variable {random[0]}; it may use only the table and the grid")
        if POINT in sources or (model.points and quantity.is_result):
            raise InputError(f"{place} cannot use a result in a study with a curve")
        header = model.names.columns[variable.name]
        is_scaled = unit_factor(header.unit, model.system) != 1 and key not in _PURE_NUMBERS
        if is_scaled and (converted := [each.name for each in map(model.peek, sources) if each.converted]):
            raise converted_twice(place, min(converted), header.name, model.system)
        return quantity

    def _computed(self, variable: Variable, values: Values) -> dict[str, np.ndarray]:
        return {key: np.asarray(each.numbers(values)) for key, each in self._formulas[variable.name].items()}

    def laws(self, chunk: Chunk) -> list[Law]:
        values = Values(chunk, None, 1)
        return [each.law(self._computed(each, values)) for each in self.sample.variables]

    def filled(self, chunk: Chunk) -> Chunk:
        """The chunk with each variable's value: its mean for `[reliability]`, and otherwise its draw."""
        values, columns = Values(chunk, None, 1), dict(chunk.columns)
        for each in self.sample.variables:
            if self._at_means:
                columns[each.name] = Column.of(each.mean(self._computed(each, values)), each.name)
            elif each.formulas:
                normals = values.laid_out(each.name, chunk.columns[each.name].cells.to_numpy())
                columns[each.name] = Column.of(each.law(self._computed(each, values)).from_normal(normals), each.name)
        return replace(chunk, columns=columns)

    def status(self, values: Values) -> Status:
        status = ALL_OK
        for name in (each.name for each in self.sample.variables if each.formulas):
            invalid = values.laid_out(name, np.isnan(values.chunk.columns[name].cells.to_numpy()))
            reason = f"the distribution of {name} has a missing or impossible parameter"
            status = status.then(Status.of(invalid.astype(np.uint16), [reason]))
        return status
