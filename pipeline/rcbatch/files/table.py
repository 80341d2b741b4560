"""What every reader takes and gives: the user's options, and a table with one schema that comes in batches."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import polars as pl

from rcbatch.errors import InputError
from rcbatch.files.numbers import Numbers

REFUSED = "\0refused"
"""The column of a batch that says why a row cannot be used, or is null."""

_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_DECIMAL_NAMES = {".": ".", "point": ".", ",": ",", "comma": ","}


@dataclass(frozen=True)
class ReadOptions:
    """What the user says about a file; whatever is None is found from the file itself. Sheets and rows count from 1."""

    sheet: str | int | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header_row: int | None = None

    def __post_init__(self) -> None:
        if self.sheet is not None and type(self.sheet) not in (str, int):
            raise InputError(f"--sheet takes a sheet's name or number, not {self.sheet!r}")
        if self.encoding is not None:
            try:
                "b".encode(self.encoding)
            except (LookupError, TypeError, ValueError):
                raise InputError(f"--encoding takes a name such as utf-8 or cp1252, not {self.encoding!r}") from None
        if self.delimiter is not None:
            delimiter = _DELIMITER_NAMES.get(str(self.delimiter).lower(), str(self.delimiter))
            if len(delimiter) != 1 or not delimiter.isascii() or delimiter.isalnum() or delimiter in '"\r\n\0.+-':
                raise InputError(
                    f"--delimiter takes one character such as ';', or tab or space, not {self.delimiter!r}"
                )
            object.__setattr__(self, "delimiter", delimiter)
        if self.decimal is not None:
            if str(self.decimal).lower() not in _DECIMAL_NAMES:
                raise InputError(f"--decimal takes '.' or ',', not {self.decimal!r}")
            object.__setattr__(self, "decimal", _DECIMAL_NAMES[self.decimal.lower()])
        if self.header_row is not None and (type(self.header_row) is not int or not 1 <= self.header_row <= 10_000):
            raise InputError(f"--header-row takes a row number from 1 to 10,000, not {self.header_row!r}")


@dataclass(frozen=True)
class Table:
    """An open table. `numbers(series)` turns any of its columns into Float64 and a mask of the cells that hold text."""

    name: str
    schema: pl.Schema
    rows: int | None
    read: Callable[[], Iterator[pl.DataFrame]] = field(repr=False)
    numbers: Numbers = field(default_factory=Numbers)
    paths: tuple[Path, ...] = ()
    """The files that it reads, in the order of their rows; none for a table in memory."""
    folder: Path | None = None
    """The folder whose parts those are."""
    beyond: str | None = None
    """What its file holds beyond the table, such as "other sheets": that is lost if the table is written over it."""
    partners: tuple["Table", ...] = ()
    """The tables that are joined to it."""
    keys: tuple[str, ...] = ()
    """Its columns by which they are."""
    extend: Callable[[pl.DataFrame], pl.DataFrame] = field(default=lambda batch: batch, repr=False)
    """Adds their columns to a batch that was read, and the column `REFUSED`, which is not in the schema."""
    revise: Callable[[], "Table | None"] = field(default=lambda: None, repr=False)
    """For a draft, whose `rows` are an estimate: looks at the rest, and gives the true table if it differs."""

    def batches(self) -> Iterator[pl.DataFrame]:
        """The rows in order, in at least one batch. Each call starts again from the top."""
        empty = True
        for batch in self.read():
            empty = False
            yield self.extend(batch)
        if empty:
            yield pl.DataFrame(schema=self.schema)

    def collect(self) -> pl.DataFrame:
        """The whole table in memory."""
        return pl.concat(self.batches(), rechunk=False)


@dataclass(frozen=True)
class Legend:
    """What helps a person to read a table, beside its cells. Each format shows what it can."""

    units: Mapping[str, str] = field(default_factory=dict)
    """Those that the headers do not show."""
    utilisations: Collection[str] = ()
    """The columns in which a value above 1 is a failure."""
    account: Callable[[], Iterable[Sequence[str]]] = tuple
    """Lines of cells that say how the table was computed. It is asked for after the last row."""
    bom: bool = False
    """Whether a text file starts with the byte-order mark by which Excel knows UTF-8."""


PLAIN = Legend()
