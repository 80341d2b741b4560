"""How many rows a study takes at a time, by a rough count of the values that they need."""

import math
from collections.abc import Iterable

from rcbatch.modelling import Model, Origin
from rcbatch.studies.space import Space, header_of
from rcbatch.studies.spec import Study

CHUNK_VALUES = 1 << 23
FEWEST_ROWS = 1 << 13
FORM_ROWS = 1 << 13
IMPORTANT_DRAWS = 1 << 22
"""With `[reliability]` each row takes many evaluations. These keep a chunk to a fraction of a second."""


def chunk_rows(study: Study, model: Model, space: Space, most: int) -> int:
    result, variables = study.result, len(study.sample.variables) if study.sample else 0
    arrays = len(model.recipe.schema) - len(study.axes) + 8 * len(result.statistics)
    arrays += (1 + 5 * len(result.sensitivity)) * variables
    computed = [(1, model.peek(origin).basis.sources) for origin in model.names.definitions]
    computed += [
        (2 + len(each.call.outputs) if result.selects or result.summarises else 16, each.sources)
        for each in model.calculations
    ]
    rows = min(most, max(CHUNK_VALUES // (arrays + sum(weight for weight, _ in computed) + 1), FEWEST_ROWS))
    if study.reliability and study.sample:
        draws = study.sample.size if study.reliability.method == "importance" else 1
        return max(min(rows, FORM_ROWS, IMPORTANT_DRAWS // draws), 1)
    if study.sample or study.search or result.for_all or not result.selects:
        return rows

    # In choosing from a grid, a value is computed once for each combination of the axes that it rests on.
    axis_of = {header_of(axis): k for k, axis in enumerate(space.axes, 1)}

    def size(sources: Iterable[Origin], counts: list[int]) -> int:
        return math.prod(counts[k] for k in {axis_of.get(each.name, 0) for each in sources if each.kind == "column"})

    while most > rows and space.size:
        counts = space.extent(0, most, space.size)
        values = (arrays + 1) * math.prod(counts) + sum(weight * size(sources, counts) for weight, sources in computed)
        if values <= CHUNK_VALUES:
            return most
        most //= 2
    return rows
