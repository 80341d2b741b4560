"""`rcbatch plot interaction|contour|curvature|deflection|friedrich|curtailment|section`"""

import inspect
from collections.abc import Callable
from typing import Annotated

import typer

from rcbatch.cli import options

Rows = Annotated[str | None, typer.Option("--rows", metavar="1,4-6", help="The rows to draw, counted from 1.")]


def _command(kind: str, summary: str, *, methods: bool = True) -> Callable[..., None]:
    def command(
        source: options.Source,
        output: options.Picture,
        rows: Rows = None,
        method: options.Method = None,
        settings: options.Set = None,
        where: options.Where = None,
        units: options.Units = None,
        join: options.Join = None,
        on: options.On = None,
        strict: options.Strict = False,
        quiet: options.Quiet = False,
        sheet: options.Sheet = None,
        encoding: options.Encoding = None,
        delimiter: options.Delimiter = None,
        decimal: options.Decimal = None,
        header_row: options.HeaderRow = None,
    ) -> None:
        from rcbatch.files import ReadOptions, joined, joins_of, open_table
        from rcbatch.plots.section_pictures import draw

        reading = ReadOptions(sheet, encoding, delimiter, decimal, header_row)
        table = joined(open_table(source, reading), joins_of(join, on, reading))
        whole = draw(kind, table, output, method, options.formulas(settings), where or [], rows, units)
        if strict and not whole:
            raise typer.Exit(1)

    command.__name__, command.__doc__ = kind, summary
    if not methods:
        signature = inspect.signature(command)
        kept = [each for each in signature.parameters.values() if each.name != "method"]
        command.__signature__ = signature.replace(parameters=kept)  # type: ignore[attr-defined]
    return command


COMMANDS = [
    _command("interaction", "Draw the N-M diagram of each section, with its loads."),
    _command("contour", "Draw the M-M_lat contour of each section at each N, with its loads."),
    _command("curvature", "Draw the moment-curvature line of each section."),
    _command("deflection", "Draw Herzog's load-deflection line of each beam, with its loads.", methods=False),
    _command("friedrich", "Draw Friedrich's capacity over the neutral-axis depth.", methods=False),
    _command("curtailment", "Draw the moment that bent-up bars leave, over the required one.", methods=False),
    _command("section", "Draw the worst row's strains and stresses, in service and at failure by ec2 or aci."),
]
