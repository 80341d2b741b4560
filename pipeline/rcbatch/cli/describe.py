"""`rcbatch describe`"""

from typing import Annotated

import typer

from rcbatch.cli import options


def describe(
    analysis: Annotated[str | None, typer.Argument(metavar="[ANALYSIS]", help="Without one, list them all.")] = None,
    method: options.Method = None,
) -> None:
    """List the analyses, or the methods, inputs and outputs of one."""
    from rich import box
    from rich.console import Console
    from rich.table import Table

    from rcbatch import describing
    from rcbatch.modelling import find_method, plugins
    from rckernels import interface as kernels

    console = Console(markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = 160

    def show(heads: tuple[str, ...], rows: list[tuple[str, ...]]) -> None:
        table = Table(*heads, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
        for row in rows:
            table.add_row(*row)
        console.print(table, "")

    if analysis is None:
        plugins.load_packages()
        analyses = map(kernels.analysis, kernels.ANALYSES)
        show(
            ("Analysis", "Gives", "Methods"), [(each.name, each.summary, ", ".join(each.methods)) for each in analyses]
        )
        console.print("The first method is the default. `rcbatch describe ANALYSIS` lists its columns.")
        return
    chosen = find_method(analysis, method)
    if method is None:
        show(("Method", "Assumes"), [(each.name, each.summary) for each in kernels.analysis(analysis).methods.values()])
    console.print(chosen.title + ("" if method else " (--method shows another)"), style="bold")
    console.print(chosen.summary if method else "", *describing.remarks(chosen), "\n")
    show(describing.INPUT_HEADS, describing.input_rows(chosen))
    show(describing.OUTPUT_HEADS, describing.output_rows(chosen))
