"""What the workbook reader does not tell about an xlsx file: its size before it is loaded, merged cells, and
formulas that were never calculated."""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree import ElementTree

from rcbatch.errors import InputError
from rcbatch.files import limits

_CELL = rb'<(?:\w+:)?c\s(?:[^<>]*?\s)?r="([A-Z]+)([0-9]+)"[^<>]*+(?<!/)>'
_MERGED = rb'mergeCell ref="([A-Z]+)([0-9]+):[A-Z]+([0-9]+)"'
# A formula with no value, or with an empty one that is not declared as text.
_UNCALCULATED = rb'<c r="([A-Z]+)([0-9]+)"(?![^<>]*t="str")[^<>]*+><f[^<>]*+>(?:[^<>]*+</f>)?(?:<v ?/>|<v></v>)?</c>'


@dataclass
class SheetFacts:
    """Rows and columns count from 0."""

    merged: list[tuple[int, int, int]] = field(default_factory=list)  # column, first row, last row
    uncalculated: list[tuple[int, int]] = field(default_factory=list)  # row, column


def check_archive(name: str, archive: zipfile.ZipFile) -> None:
    """Refuse a workbook that unpacks past the limit, or to more than it declares."""
    size = sum(member.file_size for member in archive.infolist())
    if size > limits.WORKBOOK_BYTES:
        raise InputError(
            f"{name} unpacks to {size >> 20:,} MB, and the limit is {limits.WORKBOOK_BYTES >> 20} MB; save it as CSV"
        )
    if archive.testzip() is not None:
        raise zipfile.BadZipFile("a part of it is damaged")


def visible_sheets(archive: zipfile.ZipFile) -> list[str]:
    return [sheet.attrib["name"] for sheet in _sheets(archive) if sheet.get("state", "visible") == "visible"]


def inspect_sheet(name: str, archive: zipfile.ZipFile, sheet: str) -> SheetFacts:
    """The facts about a sheet. One stray cell far from the rest would be loaded with all between, and is refused."""
    facts, height, width = SheetFacts(), 0, 0
    for xml in _pieces(archive, _part(archive, sheet)):
        if cells := re.findall(_CELL, xml):
            letters, rows = zip(*cells, strict=True)
            height = max(height, *map(int, set(rows)))
            width = max(width, *(_column(column) + 1 for column in set(letters)))
            limits.check_columns(name, width)
            if height * width > limits.SHEET_CELLS:
                raise InputError(
                    f"{name} spans {height:,} rows by {width:,} columns, and the limit is {limits.SHEET_CELLS:,} cells"
                )
        if b"mergeCell" in xml:
            facts.merged += [(_column(c), int(top) - 1, int(end) - 1) for c, top, end in re.findall(_MERGED, xml)]
        if b"<f" in xml:
            facts.uncalculated += [(int(row) - 1, _column(c)) for c, row in re.findall(_UNCALCULATED, xml)]
    return facts


def _sheets(archive: zipfile.ZipFile) -> list[ElementTree.Element]:
    return ElementTree.fromstring(archive.read("xl/workbook.xml")).findall("{*}sheets/{*}sheet")


def _part(archive: zipfile.ZipFile, sheet: str) -> str:
    """The archive member that holds a sheet."""
    entry = {entry.attrib["name"]: entry for entry in _sheets(archive)}[sheet]
    links = {link.get("Id"): link for link in ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))}
    link = links[{key.rpartition("}")[2]: value for key, value in entry.attrib.items()}["id"]]
    return posixpath.normpath(posixpath.join("/xl", link.attrib["Target"])).lstrip("/")


def _pieces(archive: zipfile.ZipFile, part: str) -> Iterator[bytes]:
    """The XML in pieces that end between rows, or between the tags that follow the rows."""
    rest = b""
    with archive.open(part) as file:
        while piece := file.read(4 << 20):
            xml = rest + piece
            end = xml.rfind(b"row>") + 1 or max(xml.rfind(b"<"), 0) or len(xml)
            yield xml[:end]
            rest = xml[end:]
    yield rest


def _column(letters: bytes) -> int:
    number = 0
    for letter in letters[:8]:
        number = 26 * number + letter - ord("A") + 1
    return number - 1
