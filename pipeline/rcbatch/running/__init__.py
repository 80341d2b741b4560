"""`rcbatch.run`: one analysis on every row of a table."""

from collections.abc import Callable, Sequence
from typing import cast, overload

import polars as pl

from rcbatch.arguments import as_list
from rcbatch.files import ReadOptions, joined, joins_of, open_table
from rcbatch.modelling import Step, find_method
from rcbatch.modelling.recipe import take_pair
from rcbatch.running.job import Run, Selection
from rckernels.interface import thread_count

__all__ = ["Run", "Selection", "run"]


@overload
def run(analysis: str, table: pl.LazyFrame, /, **options: object) -> pl.LazyFrame: ...  # type: ignore[overload-overlap]
@overload
def run(analysis: str, table: object, /, **options: object) -> pl.DataFrame: ...
def run(  # type: ignore[misc]
    analysis: str,
    table: object,
    *,
    method: str | None = None,
    where: str | Sequence[str] | None = None,
    units: str | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header_row: int | None = None,
    **formulas: object,
) -> pl.DataFrame | pl.LazyFrame:
    """Run an analysis on every row, and return the rows with its results and a `status`.

    `table` is a Polars, Arrow or pandas table, a dict of columns, or a path; a lazy query stays lazy. Further keywords
    set columns to a number or a formula: `fy=500, d="h - 50"`. `where` keeps the rows that meet a condition, or all of
    several. `units` is "kg-cm" or "us". The other options say how to read a file.

    `join` is a table, or a list of them, whose columns each row gets by the key `on`. `worst` keeps the row with the
    greatest value of a formula for each group of the columns `per`, which is `[]` for one group. Each of these four
    needs its partner; alone it sets a column, like any other keyword.

    A row that cannot be computed keeps its place, with the reason and null results. Unusable input raises `InputError`.
    """
    find_method(analysis, method)
    worst, per = take_pair(formulas, "worst", "per")
    options = ReadOptions(sheet, encoding, delimiter, decimal, header_row)
    first = open_table(table, options)
    opened = joined(first, joins_of(*take_pair(formulas, "join", "on"), options))
    selection = Selection(_texts(where), [] if worst is None else [cast(str, worst)], _texts(per))
    job = Run(opened, Step(analysis, method), formulas, units, selection)
    if not isinstance(table, pl.LazyFrame):
        return job.result()
    if selection.worst:  # it needs all rows at once, so the query is read only when the result is asked for
        return _mapped(pl.LazyFrame({"start": [0]}), lambda _: job.result(), job.layout.schema, streamable=False)

    def apply(batch: pl.DataFrame) -> pl.DataFrame:
        batch = opened.extend(batch)
        job.receipt.survey(batch, opened.numbers)
        return job.apply(batch, thread_count())[0].rows

    renamed = table.rename(dict(zip(table.collect_schema().names(), first.schema.names(), strict=True)))
    return _mapped(renamed, apply, job.layout.schema, streamable=True)


def _mapped(
    query: pl.LazyFrame, function: Callable[[pl.DataFrame], pl.DataFrame], schema: pl.Schema, streamable: bool
) -> pl.LazyFrame:
    """A later filter, selection or slice is of the results. By default Polars 1 would apply it to the inputs."""
    return query.map_batches(
        function,
        schema=schema,
        streamable=streamable,
        predicate_pushdown=False,
        projection_pushdown=False,
        slice_pushdown=False,
    )


def _texts(given: object) -> list[str]:
    """One or several. Whatever is no text is refused where it is parsed."""
    return cast(list[str], as_list(given))
