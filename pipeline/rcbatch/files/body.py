"""The rows below the header that are no data: blank rows, and the header again where tables were joined."""

from collections.abc import Sequence

import polars as pl

from rcbatch.errors import InputError
from rcbatch.files.header import Header, folded
from rcbatch.files.header_rows import Row
from rcbatch.files.numbers import ANY_NUMBER
from rcbatch.messages import note
from rcbatch.units import bracket, split_header

_TOTALS = ("total", "totals", "sum", "summe", "mean", "average")


def data_rows(name: str, frame: pl.DataFrame, header: Header, places: Sequence[int]) -> tuple[pl.Series | None, int]:
    """A mask of the rows to keep (None for all), and how many of the others repeat the header.

    `frame` holds text, or numbers where all are numbers, and `places` gives the file's row for each of its own, from 0.
    """
    if any(column.dtype != pl.String and not column.has_nulls() for column in frame):
        return None, 0
    rows_left = pl.int_range(frame.height, eager=True)
    for column in sorted(frame, key=lambda column: column.dtype == pl.String):
        cells = column if len(rows_left) == frame.height else column.gather(rows_left)
        if cells.dtype == pl.String:
            rows_left = rows_left.filter(~cells.str.strip_chars().str.contains(ANY_NUMBER).fill_null(False))
        else:
            rows_left = rows_left.filter(cells.is_null())
        if rows_left.is_empty():
            return None, 0
    suspects = frame[rows_left].with_columns(row=rows_left)

    cells_of = [pl.col(column).cast(pl.String).fill_null("") for column in frame.columns]
    kinds = suspects.group_by(cells_of, maintain_order=True).agg("row")
    # A table with hardly any numbers has too many such rows to look at each: only a blank or known start counts.
    if kinds.height > 1000:
        starts = ["", *(row[0] for row in header.above)]
        kinds = kinds.filter(pl.first().str.strip_chars().str.to_lowercase().is_in(starts))
    dropped, repeats = [], 0
    for *cells_in_row, rows in kinds.iter_rows():
        key = folded(cells_in_row)
        if not key or key in header.above:
            dropped += rows
            repeats += len(rows) if key else 0
        elif _is_other_header(Row(cells_in_row), header):
            raise InputError(
                f"row {places[rows[0]] + 1} of {name} starts another table with other columns or units; "
                "give each table a file or sheet of its own"
            )
    if not dropped:
        return None, 0
    return pl.repeat(True, frame.height, eager=True).scatter(sorted(dropped), False), repeats


def tell_about_body(name: str, repeats: int, last_row: tuple[object, ...]) -> None:
    """Say what was skipped, and warn of a last row that looks like a total: it is kept, since it may be data."""
    if repeats:
        note(f"{name}: skipped {repeats:,} {'row that repeats' if repeats == 1 else 'rows that repeat'} the header")
    label = next((cell.strip() for cell in last_row if isinstance(cell, str) and cell.strip()), "")
    if label.casefold().rstrip(":") in _TOTALS:
        note(f"{name}: the last row is labelled '{label}', and is read as data like the others")


def _is_other_header(row: Row, header: Header) -> bool:
    """Whether the rows below this one would be misread under the first header."""
    names = {split_header(label)[0].casefold() for label in header.labels}
    named = {row.cells[column] for column in row.words if split_header(row.cells[column])[0].casefold() in names}
    if len(named) > 1 and 2 * len(named) > len(row.words):
        return True
    measured = {column for column, label in enumerate(header.labels) if bracket(label)}
    most = 2 * len(row.words) > len(names) or 2 * len(row.words & measured) > len(measured) > 0
    return len(row.words) > 1 and most and row.gives_units(row.words)
