"""`rcbatch study`"""

from typing import Annotated

import typer

from rcbatch.errors import worded_for_study

Source = Annotated[str, typer.Argument(metavar="STUDY", help="A TOML file.")]
Output = Annotated[
    str | None,
    typer.Option(
        "--output",
        "-o",
        metavar="FILE|FOLDER",
        help="A csv, tsv, xlsx, parquet or arrow file, or a folder from which a run resumes; else standard output.",
    ),
]
Table = Annotated[str | None, typer.Option("--table", metavar="FILE", help="Use this in place of the study's table.")]
Scheduler = Annotated[
    str | None, typer.Option("--scheduler", metavar="ADDRESS", help="A Dask scheduler to run on, or 'local'.")
]


@worded_for_study()
def study(source: Source, output: Output = None, table: Table = None, scheduler: Scheduler = None) -> None:
    """Run a parametric study: the best rows, a Pareto front, or statistics."""
    from rcbatch.cli.output import deliver
    from rcbatch.studies.execution import Execution
    from rcbatch.studies.front import compare
    from rcbatch.studies.saving import save
    from rcbatch.studies.spec import load_study

    loaded = load_study(source, table)
    if loaded.compare is not None:
        return deliver([compare(loaded, output, scheduler)], None)
    execution = Execution(loaded, scheduler)
    if output is None:
        deliver(execution.frames(), None)
    else:
        save(execution, output)
    execution.report()
