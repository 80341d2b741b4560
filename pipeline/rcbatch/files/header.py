"""Find the header among the first rows of a text file or sheet, and merge its rows into one label a column.

From the top, a file may hold titles, a row of groups, the names, more names, units, metadata, and then the data.
"""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from rcbatch.errors import InputError
from rcbatch.files import limits
from rcbatch.files.header_rows import Row, heading_unit, unit_in
from rcbatch.messages import first_few, note
from rcbatch.units import bracket, parse_unit, split_header

SAMPLE_ROWS = 100


@dataclass(frozen=True)
class Header:
    labels: list[str]  # one a column, with its unit; some may be empty or alike
    start: int  # the first row of data, from 0
    row: int  # the row of names, from 0
    above: frozenset[tuple[str, ...]]  # the rows above the data as `folded` gives them, to know them if they recur
    beyond: str | None  # what those rows hold that the labels lack, as in `Table`


def folded(cells: list[str]) -> tuple[str, ...]:
    """A row without the differences of case, spacing and trailing cells."""
    cells = [" ".join(cell.casefold().split()) for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return tuple(cells)


def find_header(
    name: str, sample: list[list[str]], header_row: int | None, merged: Mapping[int, Mapping[int, int]] | None = None
) -> Header:
    """The header in the first rows of a table. `header_row` is the row of names from 1, if the user gave it.

    `merged` gives, by row and first column, the last column of each merged cell.
    """
    width = max(map(len, sample), default=0)
    limits.check_columns(name, width)
    limits.check_cell(name, max((len(cell) for cells in sample for cell in cells), default=0))
    rows = [Row(cells, width, (merged or {}).get(index)) for index, cells in enumerate(sample)]
    if all(row.blank for row in rows):
        raise InputError(f"{name} is empty" if len(rows) < SAMPLE_ROWS else _no_header(name))
    if header_row is not None and (header_row > len(rows) or rows[header_row - 1].blank):
        raise InputError(f"row {header_row} of {name} is empty, so it cannot be the header (--header-row)")
    numeric = _numeric_columns(rows[header_row or 0 :])
    main = header_row - 1 if header_row else _names_row(name, rows, numeric)
    measured = numeric or set(range(width))

    levels, units, used = [rows[main]], [], {main}
    for index in range(main - 1, max(main - 5, -1), -1):
        row = rows[index]
        # Beyond a gap, only units show that a row belongs to the header.
        near = index + 1 in used and len(used) < 4
        if row.gives_units(measured) or row.may_give_units(numeric, above=True):
            if near or (not row.is_detail() and 2 * len(row.words & numeric) > max(len(numeric), 2)):
                units.append(row)
                used.add(index)
        elif _names_groups(row, rows[main], numeric) and (near or any(map(heading_unit, row.words_in(numeric - {0})))):
            levels.insert(0, row)
            used.add(index)

    start, metadata = main + 1, list[int]()
    for index in range(main + 1, len(rows)):
        row = rows[index]
        if row.blank:
            continue
        if row.gives_units(measured) or row.denies_units():
            units.append(row)
        elif row.is_comment():
            metadata.append(index)
        elif row.numbers or row.is_data_like(rows[index + 1 :], numeric):
            break
        elif not metadata and _names_more(row, levels, numeric):
            levels.append(row)
        elif row.has_units(numeric) or (row.may_give_units(numeric) and not _units_nearby(units, rows, index, numeric)):
            units.append(row)
        elif row.describes(numeric) and not row.has_values(numeric):
            metadata.append(index)
        else:
            break
        start = index + 1

    titles = [index for index in range(main) if index not in used and not rows[index].blank]
    _tell_skipped(name, "above the header", rows, titles)
    _tell_skipped(name, "below the header", rows, metadata)
    # A description such as "Width [cm]" is skipped, but its unit holds.
    given = [list(map(unit_in, row.spread())) for row in units]
    given += [list(map(heading_unit, rows[index].spread())) for index in metadata]
    quantities = {c for c in range(width) if _may_hold_numbers(rows[start:], c)}
    labels, lent = _labels(levels, given, quantities)
    if len(levels) + len(units) > 1:
        last = max(set(range(start)) - set(metadata))
        bare = [label for c, label in enumerate(labels) if c in numeric and label and not bracket(label)]
        gaps = f" (none for {first_few(bare, 8)})" if bare else ""
        told = f", with units{gaps}" if units else ""
        told += f"; the units of the groups reach {first_few(lent, 8)}" if lent else ""
        note(f"{name}: rows {min(used) + 1} to {last + 1} are read as the header{told}")
    seen = frozenset(folded(row.cells) for row in rows[:start] if not row.blank)
    beyond = "titles, groups or descriptions" if titles or metadata or levels[1:] else None
    return Header(labels, start, main, seen, beyond)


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
        is_title = first.numbers or first.length > later.length == width or first.is_comment() or first.is_detail()
        apart = any(row.blank for row in rows[main:rival]) and numeric <= later.words
        describes = first.mean_length() > max(4, 2 * later.mean_length())
        # Below names in words, d and M are their symbols, but m and t are their units.
        is_units = later.has_units(numeric) and not set(later.words_in(numeric)) <= set("dkMNT")
        is_data = later.is_data_like(rows[rival + 1 :], numeric)
        if not later.numbers and (is_title or apart or (describes and not is_units and not is_data)):
            main = rival
    return main


def _no_header(name: str) -> str:
    return f"{name} has no row of column names above its data; add one, or give its number with --header-row"


def _units_nearby(units: list[Row], rows: list[Row], index: int, numeric: set[int]) -> bool:
    """Whether another row gives the units, so that this one does not."""
    return bool(units) or any(row.has_units(numeric) for row in rows[index + 1 : index + 3])


def _names_groups(row: Row, names: Row, numeric: set[int]) -> bool:
    """Whether a row just above the names heads groups of columns, and is no title."""
    if row.numbers or row.is_detail() or row.is_comment():
        return False
    if row.words == {0}:  # only a unit sets it apart from a title
        reach = row.merged.get(0, 0)
        return bool(split_header(row.cells[0])[1]) and (0 in numeric or 0 < reach < max(names.words))
    return 0 < max(row.words, default=0) < names.length


def _names_more(row: Row, levels: list[Row], numeric: set[int]) -> bool:
    """Whether the row names numeric columns that have no name yet, as As and d do below one heading `Steel`."""
    return any(not any(level.cells[column] for level in levels) for column in row.words & numeric)


def _may_hold_numbers(rows: list[Row], column: int) -> bool:
    """Whether the column shows a number, or no words, so that numbers may yet come."""
    return any(column in row.numbers for row in rows) or not any(column in row.words for row in rows)


def _headings(levels: list[Row]) -> list[list[str]]:
    """For each column, the heading at each level that reaches it.

    In a row with merged cells a heading reaches as far as its cell. In any other it reaches to the next heading, at
    its own level or above, or to an empty column.
    """
    spread, found = [level.spread() for level in levels], []
    reach = [""] * len(levels)
    for column in range(len(levels[0].cells)):
        begins = not any(cells[column] for cells in spread)
        for depth, level in enumerate(levels):
            cell = spread[depth][column]
            changed = cell != reach[depth] and bool(cell or level.merged)
            if begins or changed:
                reach[depth] = cell
            begins = begins or changed
        found.append(list(reach))
    return found


def _labels(levels: list[Row], units: list[list[str]], quantities: set[int]) -> tuple[list[str], list[str]]:
    """Each column's lowest name and its unit, and those of these labels whose unit is a guess at a group's reach.

    A group's name is put first only to tell equal names apart.
    """
    labels, groups, lent = [], [], []
    for column, reach in enumerate(_headings(levels)):
        lowest = max((depth for depth, level in enumerate(levels) if level.cells[column]), default=0)
        name, headings = levels[lowest].cells[column], [heading for heading in reach[:lowest] if heading]
        unit = next((row[column] for row in units if row[column]), "")
        if column not in quantities and not parse_unit(unit):
            unit = ""
        if column in quantities and not unit and not heading_unit(name):
            unit = next(filter(None, map(heading_unit, reversed(headings))), "")
            if unit and not any(level.merged or level.cells[column] for level in levels[:lowest]):
                lent.append(_with_unit(name, unit))
        labels.append(_with_unit(name, unit))
        groups.append(split_header(headings[-1])[0] if headings else "")
    # NumPy writes its header as a comment.
    labels[0] = re.sub(r"^# (?=\S+(?: [\[(].*)?$)", "", labels[0])
    alike = Counter(labels)
    return [
        f"{group} {label}".strip() if label and alike[label] > 1 else label
        for group, label in zip(groups, labels, strict=True)
    ], lent


def _with_unit(name: str, unit: str) -> str:
    """A label. Two units that contradict each other make an unknown one, which is refused if it is used."""
    if not name or not unit:
        return name
    (stem, own), other = split_header(name), parse_unit(unit)
    if own and other and (own.dimension, own.factor) == (other.dimension, other.factor):
        return name
    if own and (len(own.label) > 1 or name.endswith("]")):
        return f"{stem} [{own.label} or {unit}]"
    return name if name.endswith(f"[{unit}]") else f"{name} [{unit}]"


def _tell_skipped(name: str, where: str, rows: list[Row], skipped: list[int]) -> None:
    if skipped:
        first, last = skipped[0] + 1, skipped[-1] + 1
        text = " ".join(filter(None, rows[skipped[0]].cells))
        shown = repr(text if len(text) <= 40 else text[:40] + "...")
        note(f"{name}: skipped {f'row {first}' if first == last else f'rows {first} to {last}'} {where} ({shown})")
