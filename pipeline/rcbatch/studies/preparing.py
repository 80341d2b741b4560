"""From a study to its model."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import polars as pl

from rcbatch.chunks import Chunk, Column
from rcbatch.errors import InputError
from rcbatch.files import Table
from rcbatch.messages import excerpt, silence
from rcbatch.modelling import Model, Recipe
from rcbatch.modelling.headers import Header
from rcbatch.studies.spec import Study

_FIRST = np.zeros(1, dtype=np.int64)


def recipe_of(study: Study, table: Table | None) -> Recipe:
    columns = dict(table.schema) if table else {}
    parameters, result = _parameters(study, columns), study.result
    variables = study.sample.variables if study.sample else ()
    shapes_draws = study.reliability or result.sensitivity or any(each.formulas for each in variables)
    return Recipe(
        columns | parameters,
        study.formulas,
        study.steps,
        study.units,
        table.name if table and not parameters else "the study",
        list(parameters),
        result.where,
        result.minimize,
        result.maximize,
        result.worst,
        result.columns,
        prefix="[result] ",
        sample=study.sample if shapes_draws else None,
        reliability=study.reliability,
        keys=table.keys if table else (),
    )


def callable_model(study: Study) -> Model:
    """The model, with the rows of the table and the parameters that have one value, which a call need not give."""
    with silence():
        table = None if study.table is None else study.open_table()
        given = Chunk.of(table.collect(), table.numbers) if table else Chunk((), {})
    fixed = (axis for axis in study.grid if axis.size == 1)
    columns = {**given.columns, **{cells.name: Column(cells, ()) for axis in fixed for cells in axis.take(_FIRST)}}
    sample = study.sample if study.reliability else None  # otherwise a call gives the variables' values
    model = Model(replace(recipe_of(study, table), given=replace(given, columns=columns), sample=sample))
    model.prepare_calls()
    return model


def _parameters(study: Study, columns: Iterable[str]) -> dict[str, pl.DataType]:
    """The columns of the grid and the sample. One that would hide something, or be hidden, is refused."""
    schema = {}
    taken = {Header.of(text).name: "a column of the table" for text in columns}
    taken |= {Header.of(text.strip()).name: "in [set]" for text in study.formulas}
    random = [pl.Series(each.name, dtype=pl.Float64) for each in study.sample.variables] if study.sample else []
    for cells in [cells for axis in study.grid for cells in axis.take(_FIRST)] + random:
        header = Header.of(cells.name)
        if header.stray is not None:
            raise InputError(f"the parameter '{excerpt(cells.name)}' has the unknown unit '{excerpt(header.stray)}'")
        if not header.name.strip() or not header.name.isprintable():
            raise InputError(f"a parameter needs a name, not {excerpt(header.name)!r}")
        if header.name in taken:
            raise InputError(f"{header.name} is a parameter and also {taken[header.name]}; rename or remove one")
        taken[header.name], schema[cells.name] = "another parameter", cells.dtype
    return schema
