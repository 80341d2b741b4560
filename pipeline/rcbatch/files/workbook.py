"""Read one sheet of an xlsx workbook."""

import zipfile
import zlib
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree.ElementTree import ParseError

import fastexcel
import numpy as np
import polars as pl

from rcbatch.errors import InputError, nearest
from rcbatch.files import limits, sheet_xml
from rcbatch.files.body import data_rows, tell_about_body
from rcbatch.files.cell_formats import Format, as_shown, telling_formats
from rcbatch.files.columns import Column, decimal_mark, is_whole, named_columns, numbers_for
from rcbatch.files.header import SAMPLE_ROWS, Header, find_header
from rcbatch.files.numbers import ANY_NUMBER
from rcbatch.files.sheet_xml import Merge
from rcbatch.files.table import ReadOptions, Table
from rcbatch.messages import first_few, note

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, LookupError, ParseError, RuntimeError, fastexcel.FastExcelError)


@dataclass
class _Cells:
    """A sheet from its first row. Every cell is in `text`, and the real numbers are in `values` too.

    `rows` and `columns` say where these stand in the sheet, since wide gaps are closed up.
    """

    text: list[pl.Series]
    values: list[pl.Series]
    rows: Sequence[int]
    columns: Sequence[int]
    merged: list[Merge] = field(default_factory=list)
    formats: dict[int, dict[Format, pl.Series]] = field(default_factory=lambda: defaultdict(dict))  # masks, by column


def open_workbook(name: str, path: Path, options: ReadOptions) -> Table:
    top_rows = (options.header_row or 0) + SAMPLE_ROWS
    try:
        with zipfile.ZipFile(path) as archive:
            sheet_xml.check_archive(name, archive)
            book = fastexcel.read_excel(path.read_bytes())
            sheet, name, cells = _load_sheet(name, archive, book, options.sheet, top_rows)
            beyond = sheet_xml.beyond_values(archive, sheet)
    except _DAMAGE:
        raise InputError(
            f"{name} is not a readable xlsx workbook: it is damaged, encrypted or of another kind"
        ) from None

    header = _find_header(name, cells, top_rows, options.header_row)
    labels = list(header.labels)
    for index, formats in cells.formats.items():
        shown = as_shown(name, labels[index], cells.text[index], cells.values[index], formats)
        labels[index], cells.text[index], cells.values[index] = shown
    _fill_merged(cells, header)
    text, values = (_frame(columns)[header.start :] for columns in (cells.text, cells.values))
    mask, repeats = data_rows(name, text, header, cells.rows[header.start :])
    if mask is not None:
        text, values = text.filter(mask), values.filter(mask)
    tell_about_body(name, repeats, text.row(-1) if text.height else ())

    typed = [words.set(native.is_not_null(), None) for words, native in zip(text, values, strict=True)]
    tallies = [Column.under(label) for label in labels]
    for column, words, native in zip(tallies, typed, values, strict=True):
        column.add_text(words, name)
        column.add_native(native)
    used, columns = named_columns(name, labels, tallies, cells.columns)
    mark = options.decimal or decimal_mark(name, columns, None)

    def convert(index: int) -> pl.Series:
        converted, native = tallies[index].convert(typed[index], mark), values.to_series(index)
        own = text.to_series(index) if converted.dtype == pl.String else native.cast(converted.dtype)
        return own.zip_with(native.is_not_null(), converted)

    frame = pl.DataFrame({header: convert(index) for header, index in zip(columns, used, strict=True)})
    beyond = beyond or header.beyond
    numbers = numbers_for(columns, mark)
    return Table(name, frame.schema, frame.height, lambda: iter([frame]), numbers, (path,), beyond=beyond)


def _frame(columns: list[pl.Series]) -> pl.DataFrame:
    return pl.DataFrame({f"c{index}": cells for index, cells in enumerate(columns)})


def _find_header(name: str, cells: _Cells, top_rows: int, header_row: int | None) -> Header:
    sample = [list(row) for row in _frame(cells.text).head(top_rows).fill_null("").iter_rows()]
    across: dict[int, dict[int, int]] = defaultdict(dict)
    for merge in cells.merged:
        if merge.right > merge.left and merge.bottom < len(sample):
            across[merge.top][merge.left] = merge.right
    return find_header(name, sample, header_row, across)


def _load_sheet(
    name: str, archive: zipfile.ZipFile, book: fastexcel.ExcelReader, wanted: str | int | None, top_rows: int
) -> tuple[str, str, _Cells]:
    """The sheet that was asked for, its name for messages, and its cells.

    By default that is the first visible sheet with two columns of numbers, or else the first that holds anything.
    """
    sheets, chosen = book.sheet_names, None
    if wanted is None and tuple(sheets) == sheet_xml.OUR_SHEETS:  # the receipt is no table
        wanted, sheets = sheets[0], sheets[:1]
    for sheet in sheet_xml.visible_sheets(archive) if wanted is None else [_find_sheet(name, sheets, wanted)]:
        full_name = f"{name} (sheet '{sheet}')" if len(sheets) > 1 else name
        if cells := _load_cells(full_name, archive, book, sheet, top_rows):
            is_table = sum(text.str.strip_chars().str.contains(ANY_NUMBER).any() for text in cells.text) > 1
            if is_table or chosen is None:
                chosen = sheet, full_name, cells
            if is_table:
                break
    if chosen is None:
        raise InputError(f"{name} is empty" if wanted is None else f"sheet '{wanted}' of {name} is empty")
    if wanted is None and len(sheets) > 1:
        note(f"{name}: reading sheet '{chosen[0]}'; --sheet chooses among {_listed(sheets)}")
    return chosen


def _find_sheet(name: str, sheets: list[str], wanted: str | int) -> str:
    """A sheet by its name, in any letter case, or else by its number from 1."""
    known = {str(number): sheet for number, sheet in enumerate(sheets, 1)}
    if isinstance(wanted, str):
        known |= {sheet.strip().casefold(): sheet for sheet in sheets}
    if (sheet := known.get(str(wanted).strip().casefold())) is None:
        raise InputError(f"{name} has no sheet '{wanted}'{nearest(str(wanted), sheets)}; it has {_listed(sheets)}")
    return sheet


def _listed(sheets: list[str]) -> str:
    return first_few([f"'{sheet}'" for sheet in sheets], 12)


def _load_cells(
    name: str, archive: zipfile.ZipFile, book: fastexcel.ExcelReader, sheet: str, top_rows: int
) -> _Cells | None:
    """A sheet's cells, with its merges and formats. Its first `top_rows` keep their numbers, for the header's sake."""
    formats = telling_formats(archive)
    facts = sheet_xml.inspect_sheet(archive, sheet, formats)
    rows: Sequence[int] = range(max(facts.rows, default=limits.SHEET_ROWS) + 1)
    columns: Sequence[int] = range(max(facts.columns, default=limits.COLUMNS) + 1)
    if facts.is_sparse:
        rows, columns = sorted(facts.rows.union(range(top_rows))), sorted(facts.columns)
        limits.check_columns(name, len(columns))
        if len(rows) * len(columns) > limits.SHEET_CELLS:
            raise InputError(
                f"{name} uses {len(rows):,} rows by {len(columns):,} columns, "
                f"and the limit is {limits.SHEET_CELLS:,} cells"
            )
        book = fastexcel.read_excel(sheet_xml.closed_up(archive, sheet, rows, columns))
    if (cells := _read_cells(name, book, sheet, rows, columns)) is None:
        return None

    rows, columns = cells.rows, cells.columns
    if facts.uncalculated:
        note(f"{name} has formulas that were never calculated; open and save it in a spreadsheet to give them values")
        places = [(bisect_left(rows, row), bisect_left(columns, c)) for row, c in facts.uncalculated if c >= columns[0]]
        _mark(cells, places, "#UNCALCULATED")
    height, width = len(cells.text[0]), len(cells.text)
    for top, left, bottom, right in facts.merged:
        merge = Merge(
            bisect_left(rows, top),
            bisect_left(columns, left),
            bisect_right(rows, bottom) - 1,
            bisect_right(columns, right) - 1,
        )
        if merge.top < height and merge.left < width and (rows[merge.top], columns[merge.left]) == (top, left):
            cells.merged.append(merge._replace(bottom=min(merge.bottom, height - 1), right=min(merge.right, width - 1)))
    for (column, style), styled in facts.styled.items():
        if column >= columns[0] and (index := bisect_left(columns, column)) < width:
            mask = pl.Series(np.isin(rows[:height], styled))
            cells.formats[index][formats[style]] = mask | cells.formats[index].get(formats[style], False)
    return cells


def _read_cells(
    name: str, book: fastexcel.ExcelReader, sheet: str, rows: Sequence[int], columns: Sequence[int]
) -> _Cells | None:
    def load(dtype: fastexcel.DType) -> fastexcel.ExcelSheet:
        return book.load_sheet(sheet, header_row=None, skip_rows=0, dtypes=dtype, schema_sample_rows=1)

    # As text, a number is rounded to nine decimals; as a float, the text 1.234 passes for a number; as a truth value,
    # only real numbers are read. It takes all three to know each cell.
    loaded = load("string")
    if not loaded.width or not loaded.height:
        return None
    limits.check_columns(name, loaded.width)
    first_column = loaded.selected_columns[0].absolute_index
    batch, errors = loaded.to_arrow_with_errors()
    del loaded
    cells = _Cells([], [], rows, columns[first_column:])
    for index, (text, value, truth) in enumerate(
        zip(pl.DataFrame(batch), pl.DataFrame(load("float")), pl.DataFrame(load("boolean")), strict=True)
    ):
        value = value.set(truth.is_null() | text.is_in(["true", "false"]).fill_null(False), None)
        spelled = value.cast(pl.Int64, strict=False).cast(pl.String).zip_with(is_whole(value), value.cast(pl.String))
        cells.text.append(spelled.zip_with(value.is_not_null(), text).alias(f"c{index}"))
        cells.values.append(value.alias(f"c{index}"))

    # An error or a formula without a value must not pass for an empty cell, which may mean "no axial force".
    _mark(cells, [error.offset_position for error in errors.errors] if errors else [], "#ERROR")
    return cells


def _mark(cells: _Cells, positions: list[tuple[int, int]], text: str) -> None:
    """Put text into these cells, which may lie below or to the right of all that have a value."""
    rows_of = defaultdict(list)
    for row, column in positions:
        rows_of[column].append(row)
    if not rows_of:
        return
    height = max(len(cells.text[0]), max(row for row, _ in positions) + 1)
    for series, dtype in ((cells.text, pl.String), (cells.values, pl.Float64)):
        series += [pl.Series(f"c{index}", dtype=dtype) for index in range(len(series), max(rows_of) + 1)]
        series[:] = [column.extend_constant(None, height - len(column)) for column in series]
    for column, rows in rows_of.items():
        cells.text[column] = cells.text[column].scatter(sorted(rows), text)


def _fill_merged(cells: _Cells, header: Header) -> None:
    """A merged cell of the data holds for each of its rows, and a number for each of its named columns too.

    What is merged across the whole table is a heading between its rows, and stays in one column.
    """
    named = {column for column, label in enumerate(header.labels) if label}
    sources: dict[tuple[int, int], np.ndarray] = defaultdict(lambda: np.full(len(cells.text[0]), -1))
    for top, left, bottom, right in cells.merged:
        across = named.intersection(range(left, right + 1))
        if top >= header.start:
            for column in across | {left} if across != named and cells.values[left][top] is not None else [left]:
                sources[column, left][top : bottom + 1] = top
    for (column, left), rows in sources.items():
        for series in (cells.text, cells.values):
            series[column] = series[left].gather(np.maximum(rows, 0)).zip_with(pl.Series(rows >= 0), series[column])
