"""Find the header among the first rows of a text file or sheet, and merge its rows into one label a column.

From the top, a file may hold titles, a row of groups, the names, more names, units, metadata, and then the data.
"""

import re
from collections import Counter
from dataclasses import dataclass

from rcbatch.errors import InputError, note
from rcbatch.files import limits
from rcbatch.files.numbers import MISSING, is_number
from rcbatch.units import bracket, parse_unit, split_header

SAMPLE_ROWS = 100


@dataclass(frozen=True)
class Header:
    labels: list[str]  # one a column, with its unit; some may be empty or alike
    start: int  # the first row of data, from 0
    row: int  # the row of names, from 0
    above: frozenset[tuple[str, ...]]  # the rows above the data as `folded` gives them, to know them if they recur


class Row:
    """A row's trimmed cells, and the columns in which it has numbers and words."""

    def __init__(self, cells: list[str], width: int = 0) -> None:
        self.length = len(cells)
        self.cells = [" ".join(cell.split()) for cell in cells] + [""] * (width - len(cells))
        filled = {column: cell for column, cell in enumerate(self.cells) if cell}
        self.numbers = {column for column, cell in filled.items() if is_number(cell)}
        self.words = {column for column, cell in filled.items() if cell.casefold() not in MISSING} - self.numbers
        self.blank = not filled

    def score(self, width: int) -> int:
        """How many of the first columns the row would name. A group's name repeated over its columns counts once."""
        return sum(c == 0 or self.cells[c] != self.cells[c - 1] for c in self.words if c < width)

    def mean_length(self) -> float:
        return sum(len(self.cells[column]) for column in self.words) / max(len(self.words), 1)

    def gives_units(self, columns: set[int]) -> bool:
        """Whether the row gives the units of these columns. Single letters (d, M, N) may as well be names."""
        cells = [self.cells[column] for column in self.words & columns]
        if any(self.cells[column] != "1" for column in self.numbers) or not cells:
            return False
        units = [cell for cell in cells if parse_unit(_unbracketed(cell)) or cell != _unbracketed(cell) != ""]
        if self.numbers:
            return len(units) == len(cells) > len(self.numbers)
        return 3 * len(units) >= len(cells) and any(len(unit) > 1 or not unit.isalpha() for unit in units)


def folded(cells: list[str]) -> tuple[str, ...]:
    """A row without the differences of case, spacing and trailing cells."""
    cells = [" ".join(cell.casefold().split()) for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return tuple(cells)


def find_header(name: str, sample: list[list[str]], header_row: int | None) -> Header:
    """The header in the first rows of a table. `header_row` is the row of names from 1, if the user gave it."""
    width = max(map(len, sample), default=0)
    limits.check_columns(name, width)
    limits.check_cell(name, max((len(cell) for cells in sample for cell in cells), default=0))
    rows = [Row(cells, width) for cells in sample]
    if all(row.blank for row in rows):
        raise InputError(f"{name} is empty" if len(rows) < SAMPLE_ROWS else _no_header(name))
    if header_row is not None and (header_row > len(rows) or rows[header_row - 1].blank):
        raise InputError(f"row {header_row} of {name} is empty, so it cannot be the header (--header-row)")
    numeric = _numeric_columns(rows[header_row or 0 :])
    main = header_row - 1 if header_row else _names_row(name, rows, numeric)
    measured = numeric or set(range(width))

    levels, units, top = [rows[main]], [], main
    while top > 0 and main - top < 3:
        above = rows[top - 1]
        if above.gives_units(measured):
            units.append(above)
        elif _names_groups(above, rows[main]):
            levels.insert(0, above)
        else:
            break
        top -= 1

    start, metadata = main + 1, list[int]()
    for index in range(main + 1, len(rows)):
        row = rows[index]
        if row.blank:
            continue
        if row.gives_units(measured) or _gives_letter_units(row, numeric) or _is_dashes(row):
            units.append(row)
        elif row.numbers and not _is_comment(row):
            break
        elif not metadata and not _is_comment(row) and _names_more(row, levels, numeric):
            levels.append(row)
        elif _is_metadata(row, numeric):
            metadata.append(index)
        else:
            break
        start = index + 1

    _tell_skipped(name, "above the header", rows, [index for index in range(top) if not rows[index].blank])
    _tell_skipped(name, "below the header", rows, metadata)
    if len(levels) + len(units) > 1:
        last = max(set(range(start)) - set(metadata))
        note(f"{name}: rows {top + 1} to {last + 1} are read as the header{', with units' if units else ''}")
    # A description such as "Width [cm]" is skipped, but its unit holds.
    units += [Row([_unit_label(cell) for cell in rows[index].cells]) for index in metadata]
    labels = _labels(levels, units, numeric | {c for c in range(width) if _is_bare(rows[start:], c)})
    return Header(labels, start, main, frozenset(folded(row.cells) for row in rows[:start] if not row.blank))


def _numeric_columns(rows: list[Row]) -> set[int]:
    """The columns in which numbers are no rarer than words, from the first row that is rich in numbers."""
    most = max((len(row.numbers) for row in rows), default=0)
    first = next((index for index, row in enumerate(rows) if 2 * len(row.numbers) > most), len(rows))
    numbers = Counter(column for row in rows[first:] for column in row.numbers)
    words = Counter(column for row in rows[first:] for column in row.words)
    return {column for column, count in numbers.items() if count >= words[column]}


def _names_row(name: str, rows: list[Row], numeric: set[int]) -> int:
    """The row above the data that names the most columns."""
    most = max(len(row.numbers & numeric) for row in rows)
    data = (
        index
        for index, row in enumerate(rows)
        if 2 * len(row.numbers & numeric) > most and len(row.numbers & numeric) > len(row.words & numeric)
    )
    end = next(data, len(rows))
    width = max(row.length for row in rows[end:] or rows)
    candidates = [index for index in range(end) if rows[index].words]
    candidates = [index for index in candidates if not rows[index].gives_units(numeric)] or candidates
    if not candidates:
        raise InputError(_no_header(name))
    best = max(rows[index].score(width) for index in candidates)
    main, *rivals = (index for index in candidates if rows[index].score(width) >= 0.9 * best)
    for rival in rivals if numeric else []:
        first, later = rows[main], rows[rival]
        is_title = first.numbers or first.length > later.length == width or _is_comment(first) or _is_detail(first)
        apart = any(row.blank for row in rows[main:rival]) and numeric <= later.words
        describes = first.mean_length() > max(4, 2 * later.mean_length())
        if not later.numbers and (is_title or apart or describes):
            main = rival
    return main


def _no_header(name: str) -> str:
    return f"{name} has no row of column names above its data; add one, or give its number with --header-row"


def _unbracketed(cell: str) -> str:
    """The cm of `[cm]`, `(cm)` or `in cm`."""
    if cell.startswith("in ") and not parse_unit(cell) and parse_unit(cell[3:]):
        return cell[3:]
    return cell[1:-1].strip() if cell[:1] + cell[-1:] in ("()", "[]") else cell


def _unit_label(cell: str) -> str:
    unit = split_header(cell)[1]
    return unit.label if unit else ""


def _gives_letter_units(row: Row, numeric: set[int]) -> bool:
    """Below the names, a row of nothing but m, t and N gives units too."""
    cells = [row.cells[column] for column in row.words & numeric]
    return bool(cells) and not row.numbers and all(map(parse_unit, cells))


def _is_dashes(row: Row) -> bool:
    """A row that gives every column the unit `-`, or underlines the names."""
    return sum(map(bool, row.cells)) > 1 and not "".join(row.cells).strip("-–—")


def _says_something(cell: str) -> bool:
    return cell.strip("-–—").casefold() not in MISSING


def _is_comment(row: Row) -> bool:
    return row.cells[0].startswith(("# ", "//")) and len(row.words) > len(row.numbers) <= 1


def _is_detail(row: Row) -> bool:
    """Whether the row is like `Project: | Bridge`."""
    return row.cells[0].endswith(":")


def _names_groups(row: Row, names: Row) -> bool:
    """Whether a row just above the names heads groups of columns, and is no title."""
    return 0 < max(row.words, default=0) < names.length and not (row.numbers or _is_detail(row) or _is_comment(row))


def _names_more(row: Row, levels: list[Row], numeric: set[int]) -> bool:
    """Whether the row names numeric columns that have no name yet, as As and d do below one heading `Steel`."""
    return any(not any(level.cells[column] for level in levels) for column in row.words & numeric)


def _is_metadata(row: Row, numeric: set[int]) -> bool:
    """Whether a row without numbers describes the columns. In doubt it is data, and gets a status like any other."""
    described = {row.cells[column] for column in row.words & numeric}
    marker = row.words == {0} and 0 in numeric and len(numeric) > 2 and not any(row.cells[1:])
    return _is_comment(row) or marker or (len(described) > 1 and 2 * len(row.words & numeric) > len(numeric))


def _is_bare(rows: list[Row], column: int) -> bool:
    """Whether the column shows no words, so that numbers may yet come."""
    return not any(column in row.words for row in rows)


def _labels(levels: list[Row], units: list[Row], numeric: set[int]) -> list[str]:
    """Each column's lowest name and its unit. Its group's name is put first only to tell equal names apart."""
    names, groups, shared = [], [], []
    reach = [""] * len(levels)  # the heading at each level that reaches this column from the left
    for column in range(len(levels[0].cells)):
        cells = [level.cells[column] for level in levels]
        for depth, cell in enumerate(cells):
            if cell:
                reach[depth:] = [cell] + [""] * (len(levels) - depth - 1)
        lowest = max((depth for depth, cell in enumerate(cells) if cell), default=0)
        headings = [split_header(heading) for heading in reach[:lowest] if heading]
        names.append(cells[lowest])
        groups.append(headings[-1][0] if headings else "")
        shared.append(next((unit.label for _, unit in reversed(headings) if unit), ""))
    labels = []
    for column, name in enumerate(names):
        given = next((row.cells[column] for row in units if _says_something(row.cells[column])), "")
        unit = _unbracketed(given) if given != "1" else ""
        if column not in numeric and not parse_unit(unit):
            unit = ""
        if column in numeric and not unit and not bracket(name):
            unit = shared[column]
        own = split_header(name)[1]
        same = own and (parsed := parse_unit(unit)) and (parsed.dimension, parsed.factor) == (own.dimension, own.factor)
        labels.append(f"{name} [{unit}]" if name and unit and not same else name)
    # NumPy writes its header as a comment.
    labels[0] = re.sub(r"^# (?=\S+(?: [\[(].*)?$)", "", labels[0])
    alike = Counter(labels)
    return [
        f"{group} {label}".strip() if label and alike[label] > 1 else label
        for group, label in zip(groups, labels, strict=True)
    ]


def _tell_skipped(name: str, where: str, rows: list[Row], skipped: list[int]) -> None:
    if skipped:
        first, last = skipped[0] + 1, skipped[-1] + 1
        text = " ".join(filter(None, rows[skipped[0]].cells))
        shown = repr(text if len(text) <= 40 else text[:40] + "...")
        note(f"{name}: skipped {f'row {first}' if first == last else f'rows {first} to {last}'} {where} ({shown})")
