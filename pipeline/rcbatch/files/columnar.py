"""Read Parquet and Arrow files, and folders of Parquet parts."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import groupby
from pathlib import Path

import polars as pl

from rcbatch.errors import InputError, reason_of
from rcbatch.files import limits
from rcbatch.files.names import unique_names
from rcbatch.files.parts import find_parts, partition_columns, partition_of
from rcbatch.files.query import SMALLEST_BATCH, coalesced, streamed
from rcbatch.files.table import Table
from rcbatch.messages import warn


def open_parquet(name: str, path: Path) -> Table:
    with _readable(name, "Parquet"):
        table = _scanned(name, "Parquet", _scan_parquet([path]), [path])
    if lacking := [key for key in partition_of(path.parent, path) if key not in table.schema]:
        warn(f"{name} has no column {lacking[0]}; give its folder to read that from the folder's name")
    return table


def open_parts(name: str, folder: Path) -> Table:
    """The Parquet files in a folder and its subfolders as one table, with its partition columns."""
    parts, schemas = find_parts(name, folder), []
    for part in parts:
        with _readable(str(name / part.relative_to(folder)), "Parquet"):
            schemas.append(_scan_parquet([part]).collect_schema())
        if schemas[-1] != schemas[0]:
            pair = f"{part.relative_to(folder)} and {parts[0].relative_to(folder)}"
            raise InputError(f"{pair} in {name} differ in their columns or types")
    partitions = partition_columns(name, folder, parts, schemas[0].names())
    with _readable(name, "Parquet"):
        scan = _scan_partitions(parts, partitions) if partitions.width else _scan_parquet(parts)
        return replace(_scanned(name, "Parquet", scan, parts), folder=folder)


def _scan_partitions(parts: list[Path], partitions: pl.DataFrame) -> pl.LazyFrame:
    scans = []
    for values, group in groupby(zip(parts, partitions.rows(), strict=True), key=lambda pair: pair[1]):
        columns = (pl.lit(value, each.dtype).alias(each.name) for value, each in zip(values, partitions, strict=True))
        scans.append(_scan_parquet([part for part, _ in group]).with_columns(columns))
    return pl.concat(scans)


def open_arrow(name: str, path: Path) -> Table:
    with _readable(name, "Arrow"), path.open("rb", buffering=0) as file:
        is_stream = file.read(4) == b"\xff\xff\xff\xff"
        file.seek(0)
        scan = pl.read_ipc_stream(file).lazy() if is_stream else pl.scan_ipc(path, glob=False, hive_partitioning=False)
        return _scanned(name, "Arrow", scan, [path])


def _scan_parquet(paths: list[Path]) -> pl.LazyFrame:
    return pl.scan_parquet(paths, glob=False, hive_partitioning=False)


def _scanned(name: str, kind: str, scan: pl.LazyFrame, paths: list[Path]) -> Table:
    found = scan.collect_schema()
    limits.check_columns(name, len(found))
    names = unique_names(name, found.names())
    rows = scan.select(pl.len()).collect().item()

    def read() -> Iterator[pl.DataFrame]:
        with _readable(name, kind):
            for batch in coalesced(streamed(scan)) if rows > SMALLEST_BATCH else [scan.collect()]:
                batch.columns = names
                yield batch

    return Table(name, pl.Schema(zip(names, found.dtypes(), strict=True)), rows, read, paths=tuple(paths))


@contextmanager
def _readable(name: str, kind: str) -> Iterator[None]:
    try:
        yield
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError, UnicodeError) as error:
        raise InputError(f"{name} is not a readable {kind} file ({reason_of(error)})") from None
