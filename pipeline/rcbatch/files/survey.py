"""The look at every cell of a text file: a tally of each column, and the rows that are data."""

from collections.abc import Iterator
from typing import NamedTuple

import polars as pl

from rcbatch.errors import InputError
from rcbatch.files import records
from rcbatch.files.body import data_rows, tell_about_body
from rcbatch.files.columns import Column
from rcbatch.files.text_file import TextFile, Types
from rcbatch.messages import note
from rcbatch.pool import in_order

KEPT_CELLS = 12_000_000
"""So many cells at the top of a file stay in memory once they are parsed."""
READERS = 3
"""Threads that parse. More would wait for the one that cuts the file into blocks and tallies them."""


class Parsed(NamedTuple):
    """A block's rows of data, unless they were let go, and which of all its rows those are (None for all)."""

    frame: pl.DataFrame | None
    mask: pl.Series | None


class Survey:
    """It advances as `remaining` is iterated, which gives each further block and what was parsed of it."""

    def __init__(self, text: TextFile) -> None:
        self.text = text
        self.columns = [Column.under(label) for label in text.labels]
        self.seen: list[Parsed] = []
        self.rows, self.bytes = 0, 0
        self.complete = False
        self.remaining = self._blocks()
        self._told: set[str] = set()

    @property
    def keeps_all(self) -> bool:
        return self.rows * len(self.columns) <= KEPT_CELLS

    def _blocks(self) -> Iterator[tuple[bytes, Parsed]]:
        text = self.text
        first_row, repeats, last_row = text.header.start, 0, tuple[object, ...]()
        for block, frame in self._frames():
            frame = self._without_long_rows(frame, first_row)
            mask, repeated = data_rows(text.name, frame, text.header, range(first_row, first_row + frame.height))
            self._check_short_rows(block, frame, mask, first_row)
            self._check_swallowed_rows(block, frame, first_row)
            first_row, repeats = first_row + frame.height, repeats + repeated
            frame = frame if mask is None else frame.filter(mask)
            for column, cells in zip(self.columns, frame, strict=True):
                if cells.dtype == pl.String:
                    column.add_text(cells, text.name)
                else:
                    column.add_parsed(cells)
            self.seen.append(Parsed(frame if self.keeps_all else None, mask))
            self.rows, self.bytes = self.rows + frame.height, self.bytes + len(block)
            last_row = frame.row(-1) if frame.height else last_row
            yield block, Parsed(frame, mask)
        tell_about_body(text.name, repeats, last_row)
        self.complete = True

    def _frames(self) -> Iterator[tuple[bytes, pl.DataFrame]]:
        """Each block in the types that those above it allow. Threads work ahead, in the hope that these stay."""

        def types() -> Types:
            return [column.parse_as() for column in self.columns]

        def parse(job: tuple[bytes, Types]) -> tuple[bytes, Types, pl.DataFrame]:
            return *job, self._parse(*job)

        for block, hoped, frame in in_order(parse, ((block, types()) for block in self.text.body()), READERS):
            yield block, frame if hoped == types() else self._parse(block, types())

    def _parse(self, block: bytes, types: Types) -> pl.DataFrame:
        frame = self.text.parse(block, types)
        return self.text.parse(block, [pl.String] * len(types)) if self._lost_leading_zeros(block, frame) else frame

    def _lost_leading_zeros(self, block: bytes, frame: pl.DataFrame) -> bool:
        """Whether the block has more words such as 007 than the frame's text columns account for."""
        texts = [index for index, dtype in enumerate(frame.dtypes) if dtype == pl.String]
        if len(texts) == frame.width:
            return False
        separator = ord(self.text.separator)
        count = records.leading_zeros(block, separator)
        pattern = rf"(?:^|[\x00-+\x{separator:02x}])0[0-9]"
        # Columns that are known to hold such words come first, since they usually account for all.
        for index in sorted(texts, key=lambda index: not self.columns[index].identifier):
            if count > 0:
                count -= int(frame.to_series(index).str.count_matches(pattern).sum())
        return count > 0

    def _without_long_rows(self, frame: pl.DataFrame, first_row: int) -> pl.DataFrame:
        """A row that is longer than the header is harmless only if the cells beyond it are empty."""
        text, width = self.text, len(self.columns)
        if frame.width == width:
            return frame
        filled = pl.any_horizontal(pl.col(frame.columns[width:]).str.strip_chars() != "")
        if len(rows := frame.select(filled).to_series().arg_true()):
            raise InputError(
                f"row {first_row + rows[0] + 1} of {text.name} has more cells than the {width} of its header; "
                f"quote any cell that holds {text.delimiter!r}, or give --delimiter or --header-row"
            )
        return frame.select(frame.columns[:width])

    def _check_short_rows(self, block: bytes, frame: pl.DataFrame, mask: pl.Series | None, first_row: int) -> None:
        """A row that lacks a cell may lack any of them, and then its later cells stand in the wrong columns."""
        named = self.text.named
        if "short" in self._told or not frame.to_series(named - 1).has_nulls():
            return
        short = pl.Series(records.cells_per_row(block, self.text.separator) < named)
        if len(rows := (short if mask is None else short & mask).arg_true()):
            problem = f"row {first_row + rows[0] + 1} of {self.text.name} has fewer cells than the header"
            if self.text.delimiter == " ":
                raise InputError(f"{problem}, and spaces do not show which are missing; write - for an empty cell")
            self._tell("short", f"{problem}; the last cells of such rows are taken as empty")

    def _check_swallowed_rows(self, block: bytes, frame: pl.DataFrame, first_row: int) -> None:
        """Two ditto marks make one quoted cell of everything between them."""
        if "swallowed" in self._told or b'"' not in block or block.count(b"\n") == frame.height:
            return
        for cells in frame:
            if cells.dtype == pl.String:
                spans = cells.str.contains("\n", literal=True)
                full = cells.str.count_matches(self.text.separator, literal=True) >= max(frame.width - 1, 1)
                if len(rows := (spans & full).arg_true()):
                    where = f"row {first_row + rows[0] + 1} of {self.text.name}"
                    self._tell("swallowed", f"a quoted cell in {where} seems to hold further rows; check its quotes")
                    return

    def _tell(self, kind: str, message: str) -> None:
        self._told.add(kind)
        note(message)
