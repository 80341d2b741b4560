"""Read CSV, TSV and other delimited text.

Any cell may change how a column is read: its type, or the meaning of 1.234. So a survey looks at all of them. It keeps
what it parsed while that is little; the rest of a large file is parsed again as its batches are asked for.

A caller who can start again is spared that. It gets a draft, which takes the top of the file to speak for all of it.
The survey then goes on as the batches are asked for, and stops them if a later block says otherwise.
"""

from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from copy import copy
from dataclasses import replace
from functools import cached_property, partial
from itertools import repeat
from pathlib import Path
from typing import NamedTuple

import polars as pl

from rcbatch.errors import InputError
from rcbatch.files import literal
from rcbatch.files.columns import Column, decimal_mark, named_columns, numbers_for
from rcbatch.files.numbers import Numbers
from rcbatch.files.survey import READERS, Parsed, Survey
from rcbatch.files.table import ReadOptions, Table
from rcbatch.files.text_file import TextFile
from rcbatch.messages import note, silence
from rcbatch.pool import in_order

_USUAL_MARK = {",": ".", " ": ".", ";": ","}


def open_delimited(name: str, path: Path, options: ReadOptions, draft: bool = False) -> Table:
    reader = _Reader(TextFile(name, path, options), options.decimal)
    return (draft and reader.draft()) or reader.table(reader.final)


class _Verdict(NamedTuple):
    """How to read a file, by the cells seen so far. `used` has the place in the file of each column of the schema."""

    used: list[int]
    schema: pl.Schema
    mark: str
    numbers: Numbers

    def admits(self, frame: pl.DataFrame) -> bool:
        """Not if the frame has numbers in a column that turned out to need their spelling."""
        had, wanted = frame.dtypes, zip(self.used, self.schema.dtypes(), strict=True)
        return all(had[index] == pl.String for index, dtype in wanted if dtype == pl.String)


class _Reader:
    def __init__(self, text: TextFile, decimal: str | None) -> None:
        self.text, self.decimal, self.survey = text, decimal, Survey(text)
        self._contradicted = False

    @cached_property
    def final(self) -> _Verdict:
        """By all cells. Only this one gives its notes."""
        deque(self.survey.remaining, maxlen=0)
        return self._verdict()

    def table(self, verdict: _Verdict) -> Table:
        text, read = self.text, partial(self._read, verdict)
        return Table(
            text.name, verdict.schema, self.survey.rows, read, verdict.numbers, (text.path,), beyond=text.header.beyond
        )

    def draft(self) -> Table | None:
        """The table as its top shows it. None if that is the whole file, or leaves the decimal mark open."""
        survey = self.survey
        if all(survey.keeps_all for _ in survey.remaining) or not (verdict := self._verdict_so_far()):
            return None

        def revise() -> Table | None:
            deque(survey.remaining, maxlen=0)
            if not survey.complete:  # the file itself was refused
                return None
            return self.table(self.final) if self.final != verdict or self._contradicted else None

        rows = survey.rows * self.text.path.stat().st_size // survey.bytes
        return replace(self.table(verdict), rows=rows, revise=revise)

    def _verdict(self) -> _Verdict:
        name, labels = self.text.name, literal.restore(pl.Series(self.text.labels)).to_list()
        if self.text.decoder.guessed:
            note(f"{name} is not UTF-8 and is read as Windows-1252; --encoding names another encoding")
        used, columns = named_columns(name, labels, self.survey.columns, range(len(labels)))
        mark = self.decimal or decimal_mark(name, columns, _USUAL_MARK.get(self.text.delimiter))
        schema = pl.Schema({header: column.dtype(mark)() for header, column in columns.items()})
        return _Verdict(used, schema, mark, numbers_for(columns, mark))

    def _verdict_so_far(self) -> _Verdict | None:
        with silence(), suppress(InputError):
            return self._verdict()
        return None

    def _read(self, verdict: _Verdict) -> Iterator[pl.DataFrame]:
        return in_order(lambda job: self._converted(verdict, *job), self._blocks(verdict), READERS)

    def _blocks(self, verdict: _Verdict) -> Iterator[tuple[bytes, Parsed, list[Column]]]:
        """Those that the survey has seen, and then, for a draft, the others. Each comes with the tallies so far."""
        survey, given = self.survey, len(self.survey.seen)
        seen, columns = survey.seen[:given], [copy(each) for each in survey.columns]
        at_hand = all(each.frame is not None and verdict.admits(each.frame) for each in seen)
        for block, parsed in zip(repeat(b"") if at_hand else self.text.body(), seen, strict=False):
            yield block, parsed, columns
        for block, parsed in survey.remaining:
            self._confirm(self._verdict_so_far() == verdict)
            given += 1
            yield block, parsed, [copy(each) for each in survey.columns]
        self._confirm(survey.complete and given == len(survey.seen) and self.final == verdict)

    def _confirm(self, holds: bool) -> None:
        if not holds:
            self._contradicted = True
            raise InputError(f"the top of {self.text.name} does not show how to read it")

    def _converted(self, verdict: _Verdict, block: bytes, parsed: Parsed, columns: list[Column]) -> pl.DataFrame:
        frame, mask = parsed
        if frame is None or not verdict.admits(frame):
            frame = self.text.parse(block, [_final_type(column, verdict.mark) for column in columns])
            frame = frame if mask is None else frame.filter(mask)
        converted = (columns[index].convert(frame.to_series(index), verdict.mark) for index in verdict.used)
        restored = (literal.restore(cells) if cells.dtype == pl.String else cells for cells in converted)
        return pl.DataFrame(dict(zip(verdict.schema, restored, strict=True)))


def _final_type(column: Column, mark: str) -> type[pl.DataType]:
    """The type as which to parse a column once all of it is known."""
    dtype = column.dtype(mark)
    return dtype if column.plain and (mark == "." or not column.fractional) else pl.String
