"""A delimited text file: its delimiter and header, and its body in blocks that Polars parses."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

import polars as pl

from rcbatch.errors import InputError
from rcbatch.files import limits, records
from rcbatch.files.decoding import Decoder
from rcbatch.files.delimiter import declared_delimiter, find_delimiter
from rcbatch.files.header import SAMPLE_ROWS, find_header
from rcbatch.files.table import ReadOptions

Types = list[type[pl.DataType]]


class TextFile:
    def __init__(self, name: str, path: Path, options: ReadOptions) -> None:
        self.name, self.path = name, path
        self.stamp = self._stamp()
        self.decoder = Decoder(name, path, options.encoding)
        head = next(self.decoder.pieces()).decode(errors="ignore")
        declared = declared_delimiter(head)
        below_titles = head
        if options.header_row:
            below_titles = "\n".join(head.splitlines()[options.header_row - 1 :]) or head
        self.delimiter = options.delimiter or declared or find_delimiter(below_titles)
        self.separator = records.separator_of(self.delimiter)
        sample = list(islice(self._rows(), (options.header_row or 0) + SAMPLE_ROWS))
        if declared:
            sample[0] = []
        self.header = find_header(name, sample, options.header_row)
        self.named = max(index + 1 for index, label in enumerate(self.header.labels) if label or not index)
        self.labels = self.header.labels[: max(self.named, len(sample[self.header.row]))]

    def _rows(self) -> Iterator[list[str]]:
        """The rows as lists, for a look at the top."""
        separator = re.escape(self.separator)
        cell = re.compile(f'(?:"((?:[^"]++|"")*+)"|([^{separator}\r\n]*+))(?:({separator})|\r?\n)')
        row: list[str] = []
        for block in records.blocks(self.name, self.decoder.pieces(), self.delimiter):
            for found in cell.finditer(block.decode()):
                row.append(found[2] if found[1] is None else found[1].replace('""', '"'))
                if not found[3]:
                    limits.check_columns(self.name, len(row))
                    yield row
                    row = []

    def body(self) -> Iterator[bytes]:
        """The rows below the header, for as long as the file stays as it was."""
        skip = self.header.start
        for block in records.blocks(self.name, self.decoder.pieces(), self.delimiter):
            if skip:
                ends = records.row_ends(block)[:skip]
                block, skip = block[ends[-1] :], skip - len(ends)
            self._check_unchanged()
            if block:
                yield block
        self._check_unchanged()

    def parse(self, block: bytes, types: Types) -> pl.DataFrame:
        """One row of the frame for each row of the block, in these types if the cells allow, and else as text.

        The frame has further columns if some rows are longer than the header.
        """
        # Empty lines cost a byte each in the file, but a whole row of cells in memory.
        if len(types) > 16 and block.count(b"\n") * len(types) > limits.SHEET_CELLS:
            raise InputError(f"{self.name} has too many lines that are empty or far shorter than its header")
        as_text: Types = [pl.String] * len(types)
        for attempt in (types, as_text):
            with suppress(pl.exceptions.PolarsError):
                return self._read_csv(block, attempt)
        widest = int(records.cells_per_row(block, self.separator).max())
        limits.check_columns(self.name, widest)
        return self._read_csv(block, [pl.String] * max(widest, len(types) + 1))

    def _read_csv(self, block: bytes, types: Types) -> pl.DataFrame:
        # A header of our own keeps Polars from judging the width, or a compression, by the block's first bytes.
        schema = {f"c{index}": dtype for index, dtype in enumerate(types)}
        text = self.separator.join(schema).encode() + b"\n" + block
        return pl.read_csv(text, separator=self.separator, schema=schema)

    def _check_unchanged(self) -> None:
        if self._stamp() != self.stamp:
            raise InputError(f"{self.name} changed while it was being read")

    def _stamp(self) -> tuple[int, int] | None:
        try:
            status = self.path.stat()
        except OSError:
            return None
        return status.st_size, status.st_mtime_ns
