"""Options that several commands share."""

from typing import Annotated

import typer

from rcbatch import messages
from rcbatch.errors import InputError


def _quieten(asked: bool) -> bool:
    if asked:
        messages.logger.setLevel(messages.WARNING)
    return asked


Analysis = Annotated[str, typer.Argument(metavar="ANALYSIS", help="One of those that `rcbatch describe` lists.")]
Source = Annotated[str, typer.Argument(metavar="INPUT", help="A csv, tsv, txt, xlsx, parquet or arrow file.")]
Output = Annotated[
    str | None,
    typer.Option(
        "--output", "-o", metavar="FILE", help="A csv, tsv, xlsx, parquet or arrow file; else standard output."
    ),
]
Picture = Annotated[str, typer.Option("--output", "-o", metavar="FILE", help="A png, svg or pdf file.")]
Method = Annotated[str | None, typer.Option("--method", metavar="METHOD", help="The analysis's first by default.")]
Set = Annotated[
    list[str] | None, typer.Option("--set", metavar="NAME=FORMULA", help="Set a column to a number or a formula.")
]
Where = Annotated[list[str] | None, typer.Option("--where", metavar="FORMULA", help="Keep the rows that meet this.")]
Units = Annotated[
    str | None, typer.Option("--units", metavar="kg-cm|us", help="The units of bare columns, formulas and results.")
]
Join = Annotated[
    list[str] | None, typer.Option("--join", metavar="FILE[::SHEET]", help="Add the columns of another table.")
]
On = Annotated[
    list[str] | None, typer.Option("--on", metavar="KEY", help="For each --join: A, A=B, or several with commas.")
]
Strict = Annotated[bool, typer.Option("--strict", help="Exit with 1 if a row is not ok.")]
Quiet = Annotated[bool, typer.Option("--quiet", "-q", callback=_quieten, help="Say nothing but warnings.")]
Bom = Annotated[bool, typer.Option("--bom", help="Mark CSV as UTF-8, so that Excel shows its accents.")]
Sheet = Annotated[str | None, typer.Option("--sheet", metavar="SHEET", help="A workbook's sheet, by name or number.")]
Encoding = Annotated[str | None, typer.Option("--encoding", metavar="NAME", help="A text file's encoding.")]
Delimiter = Annotated[str | None, typer.Option("--delimiter", metavar="MARK", help="What separates its cells.")]
Decimal = Annotated[str | None, typer.Option("--decimal", metavar=".|,", help="The decimal mark.")]
HeaderRow = Annotated[int | None, typer.Option("--header-row", metavar="N", help="The row that holds the headers.")]


def formulas(settings: list[str] | None) -> dict[str, str]:
    """The formulas of `--set`, by name."""
    found: dict[str, str] = {}
    for setting in settings or ():
        name, equals, formula = (part.strip() for part in setting.partition("="))
        if not (name and equals):
            raise InputError(f"--set takes NAME=FORMULA, not '{setting}'")
        if name in found:
            raise InputError(f"--set gives {name} twice")
        found[name] = formula
    return found
