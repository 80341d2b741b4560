"""`rcbatch run`"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from typing import Annotated, TypeVar

import typer

from rcbatch.cli import options
from rcbatch.messages import commonest, count, note, warn

Item = TypeVar("Item")
Worst = Annotated[str | None, typer.Option("--worst", metavar="FORMULA", help="Keep each group's greatest value.")]
Per = Annotated[list[str] | None, typer.Option("--per", metavar="COLUMN", help="What forms the groups of --worst.")]


def run(
    analysis: options.Analysis,
    source: options.Source,
    output: options.Output = None,
    method: options.Method = None,
    settings: options.Set = None,
    where: options.Where = None,
    units: options.Units = None,
    join: options.Join = None,
    on: options.On = None,
    worst: Worst = None,
    per: Per = None,
    strict: options.Strict = False,
    quiet: options.Quiet = False,
    bom: options.Bom = False,
    sheet: options.Sheet = None,
    encoding: options.Encoding = None,
    delimiter: options.Delimiter = None,
    decimal: options.Decimal = None,
    header_row: options.HeaderRow = None,
) -> None:
    """Run an analysis on every row of a table."""
    from rcbatch.cli.output import deliver
    from rcbatch.files import ReadOptions, Table, joined, joins_of, open_table, refuse_unsafe_output, working_through
    from rcbatch.modelling import Step, find_method
    from rcbatch.progress import progress
    from rcbatch.running import Run, Selection

    find_method(analysis, method)
    formulas, reading = options.formulas(settings), ReadOptions(sheet, encoding, delimiter, decimal, header_row)
    selection = Selection(where or [], [worst] if worst else [], per or [])

    def write(first: Table) -> Run:
        table = joined(first, joins_of(join, on, reading))
        refuse_unsafe_output(output, [table, *table.partners], whole=not (where or worst))
        job = Run(table, Step(analysis, method), formulas, units, selection)
        with ExitStack() as stack:
            job.reached = stack.enter_context(progress(table.rows))
            deliver(_then(job.frames(), stack.close), job.layout.legend(job.receipt, bom), output)
        return job

    job = working_through(open_table(source, reading, draft=output is not None), write)  # a pipe cannot start again
    tally, failed = job.tally, job.tally.reasons.total()
    of_all = f" of {tally.read * (job.model.points or 1):,}" if where else ""
    verdict = f"{failed:,} not ok ({commonest(tally.reasons)})" if failed else "all ok"
    kept = f"; kept the worst {count(job.groups)}" if worst else ""
    note(f"{count(tally.kept)}{of_all}, {verdict}{kept}" if tally.kept else f"0 rows{of_all}")
    if tally.undecided:
        warn(f"--where left out {count(tally.undecided)} that it could not judge, for a missing value or result")
    if strict and (failed or tally.undecided):
        raise typer.Exit(1)


def _then(items: Iterable[Item], done: Callable[[], None]) -> Iterator[Item]:
    """So that the progress bar is gone before a table is shown."""
    yield from items
    done()
