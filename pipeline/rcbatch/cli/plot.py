"""`rcbatch plot`"""

from typing import Annotated

import typer

from rcbatch.cli import plot_sections
from rcbatch.cli.options import Picture

plot = typer.Typer(help="Draw a study's result or a section, as png, svg or pdf.", rich_markup_mode=None)

Result = Annotated[str, typer.Argument(metavar="RESULT", help="A result file or folder.")]
X = Annotated[str, typer.Option("--x", "-x", metavar="COLUMN", help="The column along the horizontal axis.")]
Y = Annotated[str, typer.Option("--y", "-y", metavar="COLUMN", help="The column along the vertical axis.")]
Z = Annotated[str | None, typer.Option("--z", "-z", metavar="COLUMN", help="The column shown as colour.")]
By = Annotated[str | None, typer.Option("--by", metavar="COLUMN", help="Draw a line for each value of this column.")]
Where = Annotated[list[str] | None, typer.Option("--where", metavar="FORMULA", help="Draw the rows that meet this.")]
Log = Annotated[bool, typer.Option("--log", help="Show the result on a logarithmic scale.")]
Title = Annotated[str | None, typer.Option("--title", metavar="TEXT", help="A heading.")]
Label = Annotated[list[str] | None, typer.Option("--label", metavar="COLUMN", help="Write this beside a few designs.")]
Mark = Annotated[str | None, typer.Option("--mark", metavar="FORMULA", help="Label the designs that meet this.")]
Of = Annotated[str | None, typer.Option("--of", metavar="NAME", help="The result whose weights to draw, of several.")]
Names = Annotated[list[str] | None, typer.Option("--by", metavar="COLUMN", help="Name each row by this column.")]


@plot.command()
def pareto(
    result: Result,
    output: Picture,
    x: X,
    y: Y,
    z: Z = None,
    by: By = None,
    where: Where = None,
    label: Label = None,
    mark: Mark = None,
    title: Title = None,
) -> None:
    """Draw a Pareto front: two objectives on the axes, and a third as colour."""
    from rcbatch.plots.studies import draw_pareto

    draw_pareto(result, output, x, y, z, by, where or [], title, label or [], mark)


@plot.command()
def sweep(
    result: Result,
    output: Picture,
    x: X,
    y: Y,
    z: Z = None,
    by: By = None,
    where: Where = None,
    log: Log = False,
    title: Title = None,
) -> None:
    """Draw a result y over a parameter x as lines, or a result z over x and y as a map."""
    from rcbatch.plots.studies import draw_sweep

    draw_sweep(result, output, x, y, z, by, where or [], log, title)


@plot.command()
def weights(
    result: Result, output: Picture, of: Of = None, by: Names = None, where: Where = None, title: Title = None
) -> None:
    """Draw how much each random variable matters: the alphas of a reliability study, or Sobol indices."""
    from rcbatch.plots.weights import draw_weights

    draw_weights(result, output, of, by or [], where or [], title)


for command in plot_sections.COMMANDS:
    plot.command()(command)
