"""Reading the rows of a study's result that a picture shows."""

from collections.abc import Mapping, Sequence

import polars as pl

from rcbatch.chunks import Chunk
from rcbatch.errors import InputError, nearest
from rcbatch.files import open_table
from rcbatch.formulas import judged
from rcbatch.messages import excerpt
from rcbatch.modelling import Model, Recipe
from rcbatch.modelling.headers import match_name
from rcbatch.modelling.quantity import with_unit
from rcbatch.modelling.rerun import units_of_result

MOST_POINTS = 1_000_000


class ResultFile:
    def __init__(self, source: str, where: Sequence[str]) -> None:
        self.source, self.table = source, open_table(source)
        self.model = Model(Recipe(self.table.schema, source=self.table.name, where=where))
        self.model.remarks.speak()
        self._units = units_of_result(self.table.schema)

    def header(self, name: str) -> str:
        if found := match_name(name, self.model.names.columns.values()):
            return found.text
        raise InputError(f"{self.source} has no column '{name}'{nearest(name, self.model.names.columns)}")

    def label(self, header: str) -> str:
        return with_unit(excerpt(header), self._units.get(header))

    def rows(
        self, numbers: Mapping[str, str], cells: Mapping[str, str], mark: str | None = None, most: int = MOST_POINTS
    ) -> pl.DataFrame:
        """The rows that meet `where`. For each role, `numbers` or `cells` has the header of the column to read as
        numbers, or as it is. The column "mark" says where that condition holds."""
        model, frames, height = self.model, [], 0
        marked = None if mark is None else model.condition(mark, "--mark")
        for batch in self.table.batches():
            values = model.values(Chunk.of(batch, self.table.numbers))
            columns = {role: self.table.numbers(batch[header])[0] for role, header in numbers.items()}
            columns |= {role: batch[header] for role, header in cells.items()}
            if marked:
                columns["mark"] = pl.Series(values.flat(marked.holds(values)))
            frames.append(pl.DataFrame(columns).filter(values.flat(judged(model.constraints, values)[0])))
            if (height := height + frames[-1].height) > most:
                raise InputError(f"{self.source} has more than {most:,} rows to draw; choose some with --where")
        if not height:
            raise InputError(f"{self.source} has no rows{' that meet --where' if model.constraints else ''}")
        return pl.concat(frames)


def worded(value: object) -> str:
    """A cell, for a legend or a label."""
    return f"{value:g}" if isinstance(value, float) else excerpt(str(value), 30)
