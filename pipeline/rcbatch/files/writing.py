"""Write a stream of frames to a file whose extension picks the format, or as CSV to an open stream."""

import io
import os
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import IO, cast

import polars as pl

from rcbatch.errors import InputError, reason_of
from rcbatch.files import literal
from rcbatch.files.atomic import atomic_path
from rcbatch.files.sink import feed_sink
from rcbatch.files.table import PLAIN, Legend

_ARROW = (".arrow", ".ipc", ".feather")
_SEPARATORS = {".csv": ",", ".tsv": "\t"}


def write_frames(frames: Iterable[pl.DataFrame], path: str | os.PathLike[str], legend: Legend = PLAIN) -> None:
    """Write frames of one schema as one file, whole or not at all. The path is checked before a frame is asked for."""
    name = os.fspath(path)
    suffix = Path(name).suffix.lower()
    if suffix not in (*_SEPARATORS, ".parquet", *_ARROW, ".xlsx"):
        raise InputError(f"cannot tell which format to give {name}; end it in .csv, .tsv, .xlsx, .parquet or .arrow")
    with atomic_path(path) as temporary:
        if suffix == ".xlsx":
            from rcbatch.files.workbook_writer import write_workbook

            write_workbook(name, _flat(frames, "a workbook"), temporary, legend)
            return
        with temporary.open("r+b") as file:  # ext4 takes its time to close a file that was truncated
            if suffix in _SEPARATORS:
                _write_text(frames, file, _SEPARATORS[suffix], legend.bom)
            else:
                _write_columnar(name, _alike(frames), file, arrow=suffix in _ARROW)


def write_csv_stream(frames: Iterable[pl.DataFrame], file: IO[bytes], legend: Legend = PLAIN) -> None:
    """Write frames as CSV to a binary stream such as standard output."""
    relay = _Relay(file)
    try:
        _write_text(frames, cast(IO[bytes], relay), ",", legend.bom)
    finally:
        if relay.error:
            raise relay.error
    file.flush()


def _alike(frames: Iterable[pl.DataFrame]) -> Iterator[pl.DataFrame]:
    """At least one frame, and all with the schema of the first."""
    rest = iter(frames)
    first = next(rest, pl.DataFrame())
    empty = first.clear()
    yield first
    del first
    for frame in rest:
        empty.vstack(frame)  # raises if they differ, and is far quicker than comparing schemas that have an Enum
        yield frame


def _flat(
    frames: Iterable[pl.DataFrame], kind: str, spell: Callable[[pl.Series], pl.Series] = lambda cells: cells
) -> Iterator[pl.DataFrame]:
    """The frames with only the types that a cell can hold. What is no number passes through `spell`."""
    others = None
    for frame in _alike(frames):
        if others is None:
            others = [(index, dtype) for index, dtype in enumerate(frame.dtypes) if not dtype.is_numeric()]
        frame = frame.clone()
        for index, dtype in others:
            cells = frame.to_series(index)
            if dtype.is_nested() or dtype in (pl.Binary, pl.Object):
                raise InputError(f"column '{cells.name}' holds {dtype}, which {kind} cannot; write Parquet or Arrow")
            frame.replace_column(index, spell(cells.dt.to_string("iso") if dtype == pl.Duration else cells))
        yield frame


class _Relay(io.RawIOBase):
    """Stands between Polars and a stream, to keep Python's own error, which shows that a pipe was closed."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self.error: OSError | None = None

    def write(self, data: bytes) -> int:  # type: ignore[override]
        try:
            return self._file.write(data)
        except OSError as error:
            self.error = error
            raise


def _write_text(frames: Iterable[pl.DataFrame], file: IO[bytes], separator: str, bom: bool) -> None:
    def sink(query: pl.LazyFrame) -> None:
        names = pl.Series(query.collect_schema().names(), dtype=pl.String)
        query = query.rename(dict(zip(names, literal.protect(names), strict=True)))
        query.sink_csv(file, separator=separator, include_bom=bom)

    feed_sink(_flat(frames, "a text file", _protected), sink)


def _protected(cells: pl.Series) -> pl.Series:
    dtype = cells.dtype
    if isinstance(dtype, pl.Enum) and literal.protect(dtype.categories) is dtype.categories:
        return cells
    return literal.protect(cells.cast(pl.String)) if dtype in (pl.String, pl.Categorical, pl.Enum) else cells


def _write_columnar(name: str, frames: Iterator[pl.DataFrame], file: IO[bytes], arrow: bool) -> None:
    def sink(query: pl.LazyFrame) -> None:
        try:
            if arrow:
                query.sink_ipc(file, compression="uncompressed")
            else:
                query.sink_parquet(file, compression="lz4")
        except pl.exceptions.PolarsError as error:
            raise InputError(f"cannot write {name}: {reason_of(error)}") from None

    feed_sink(frames, sink)
