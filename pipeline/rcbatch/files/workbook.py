"""Read one sheet of an xlsx workbook."""

import zipfile
import zlib
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError

import fastexcel
import numpy as np
import polars as pl

from rcbatch.errors import InputError, nearest, note
from rcbatch.files import limits
from rcbatch.files.body import data_rows, tell_about_body
from rcbatch.files.columns import Column, decimal_mark, is_whole, numbers_for
from rcbatch.files.header import SAMPLE_ROWS, find_header
from rcbatch.files.names import unique_names
from rcbatch.files.numbers import ANY_NUMBER
from rcbatch.files.sheet_xml import SheetFacts, check_archive, inspect_sheet, visible_sheets
from rcbatch.files.table import ReadOptions, Table

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, LookupError, ParseError, RuntimeError, fastexcel.FastExcelError)


@dataclass
class _Cells:
    """A sheet from its first row. Every cell is in `text`, and the real numbers are in `values` too."""

    text: list[pl.Series]
    values: list[pl.Series]
    first_column: int


def open_workbook(name: str, path: Path, options: ReadOptions) -> Table:
    try:
        with zipfile.ZipFile(path) as archive:
            check_archive(name, archive)
            name, cells, facts = _load_sheet(name, archive, fastexcel.read_excel(path.read_bytes()), options.sheet)
    except _DAMAGE:
        raise InputError(
            f"{name} is not a readable xlsx workbook: it is damaged, encrypted or of another kind"
        ) from None

    top = pl.DataFrame(cells.text).head((options.header_row or 0) + SAMPLE_ROWS).fill_null("")
    header = find_header(name, [list(row) for row in top.iter_rows()], options.header_row)
    _fill_merged(cells, [merged for merged in facts.merged if merged[1] >= header.start])
    text, values = pl.DataFrame(cells.text)[header.start :], pl.DataFrame(cells.values)[header.start :]
    mask, repeats = data_rows(name, text, header, header.start)
    if mask is not None:
        text, values = text.filter(mask), values.filter(mask)
    tell_about_body(name, repeats, text.row(-1) if text.height else ())

    typed = [words.set(native.is_not_null(), None) for words, native in zip(text, values, strict=True)]
    tallies = [Column() for _ in typed]
    for column, words, native in zip(tallies, typed, values, strict=True):
        column.add_text(words, name)
        column.add_native(native)
    used = [index for index, label in enumerate(header.labels) if label or not tallies[index].empty]
    names = unique_names(name, [header.labels[i] for i in used], [cells.first_column + i for i in used])
    columns = dict(zip(names, (tallies[index] for index in used), strict=True))
    mark = options.decimal or decimal_mark(name, columns, None)

    def convert(index: int) -> pl.Series:
        converted, native = tallies[index].convert(typed[index], mark), values.to_series(index)
        own = text.to_series(index) if converted.dtype == pl.String else native.cast(converted.dtype)
        return own.zip_with(native.is_not_null(), converted)

    frame = pl.DataFrame({header: convert(index) for header, index in zip(names, used, strict=True)})
    return Table(name, frame.schema, frame.height, lambda: iter([frame]), numbers_for(columns, mark))


def _load_sheet(
    name: str, archive: zipfile.ZipFile, book: Any, wanted: str | int | None
) -> tuple[str, _Cells, SheetFacts]:
    """The sheet that was asked for, and its name for messages.

    By default that is the first visible sheet with two columns of numbers, or else the first that holds anything.
    """
    sheets, chosen = book.sheet_names, None
    for sheet in visible_sheets(archive) if wanted is None else [_find_sheet(name, sheets, wanted)]:
        full_name = f"{name} (sheet '{sheet}')" if len(sheets) > 1 else name
        facts = inspect_sheet(full_name, archive, sheet)
        if cells := _load_cells(full_name, book, sheet, facts):
            is_table = sum(text.str.strip_chars().str.contains(ANY_NUMBER).any() for text in cells.text) > 1
            if is_table or chosen is None:
                chosen = sheet, full_name, cells, facts
            if is_table:
                break
    if chosen is None:
        raise InputError(f"{name} is empty" if wanted is None else f"sheet '{wanted}' of {name} is empty")
    if wanted is None and len(sheets) > 1:
        note(f"{name}: reading sheet '{chosen[0]}'; --sheet chooses among {_listed(sheets)}")
    return chosen[1:]


def _find_sheet(name: str, sheets: list[str], wanted: str | int) -> str:
    """A sheet by its name, in any letter case, or else by its number from 1."""
    known = {str(number): sheet for number, sheet in enumerate(sheets, 1)}
    if isinstance(wanted, str):
        known |= {sheet.strip().casefold(): sheet for sheet in sheets}
    if (sheet := known.get(str(wanted).strip().casefold())) is None:
        raise InputError(f"{name} has no sheet '{wanted}'{nearest(str(wanted), sheets)}; it has {_listed(sheets)}")
    return sheet


def _listed(sheets: list[str]) -> str:
    return ", ".join(f"'{sheet}'" for sheet in sheets[:12]) + (" and more" if len(sheets) > 12 else "")


def _load_cells(name: str, book: Any, sheet: str, facts: SheetFacts) -> _Cells | None:
    def load(dtype: str) -> Any:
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
    cells = _Cells([], [], first_column)
    for index, (text, value, truth) in enumerate(
        zip(pl.DataFrame(batch), pl.DataFrame(load("float")), pl.DataFrame(load("boolean")), strict=True)
    ):
        value = value.set(truth.is_null() | text.is_in(["true", "false"]).fill_null(False), None)
        spelled = value.cast(pl.Int64, strict=False).cast(pl.String).zip_with(is_whole(value), value.cast(pl.String))
        cells.text.append(spelled.zip_with(value.is_not_null(), text).alias(f"c{index}"))
        cells.values.append(value.alias(f"c{index}"))

    # An error or a formula without a value must not pass for an empty cell, which may mean "no axial force".
    _mark(cells, [error.offset_position for error in errors.errors] if errors else [], "#ERROR")
    if facts.uncalculated:
        note(f"{name} has formulas that were never calculated; open and save it in a spreadsheet to give them values")
        _mark(cells, [(row, column - first_column) for row, column in facts.uncalculated], "#UNCALCULATED")
    return cells


def _mark(cells: _Cells, positions: list[tuple[int, int]], text: str) -> None:
    """Put text into these cells, which may lie below or to the right of all that have a value."""
    rows_of = defaultdict(list)
    for row, column in positions:
        if column >= 0:
            rows_of[column].append(row)
    if not rows_of:
        return
    height = max(len(cells.text[0]), max(row for row, _ in positions) + 1)
    for series, dtype in ((cells.text, pl.String), (cells.values, pl.Float64)):
        series += [pl.Series(f"c{index}", dtype=dtype) for index in range(len(series), max(rows_of) + 1)]
        series[:] = [column.extend_constant(None, height - len(column)) for column in series]
    for column, rows in rows_of.items():
        cells.text[column] = cells.text[column].scatter(sorted(rows), text)


def _fill_merged(cells: _Cells, merged: list[tuple[int, int, int]]) -> None:
    """A cell that is merged down several rows holds for each of them."""
    sources: dict[int, Any] = defaultdict(lambda: np.arange(len(cells.text[0])))
    for column, first, last in merged:
        if 0 <= column - cells.first_column < len(cells.text):
            sources[column - cells.first_column][first : last + 1] = first
    for column, rows in sources.items():
        cells.text[column] = cells.text[column].gather(rows)
        cells.values[column] = cells.values[column].gather(rows)
