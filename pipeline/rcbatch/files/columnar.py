"""Read Parquet and Arrow files, and folders of Parquet parts."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import polars as pl

from rcbatch.errors import InputError
from rcbatch.files import limits
from rcbatch.files.names import unique_names
from rcbatch.files.table import Table

SMALLEST_BATCH = 1 << 16


def open_parquet(name: str, path: Path) -> Table:
    with _readable(name, "Parquet"):
        return _scanned(name, "Parquet", _scan_parquet([path]))


def open_parts(name: str, folder: Path) -> Table:
    """The folder's Parquet files as one table, in the order of their names."""
    parts = sorted(part for part in folder.iterdir() if part.suffix == ".parquet" and not part.name.startswith("."))
    if not parts:
        raise InputError(f"{name} is a folder without Parquet files")
    schemas = []
    for part in parts:
        with _readable(str(Path(name, part.name)), "Parquet"):
            schemas.append(_scan_parquet([part]).collect_schema())
        if schemas[-1] != schemas[0]:
            raise InputError(f"{part.name} and {parts[0].name} in {name} differ in their columns or types")
    with _readable(name, "Parquet"):
        return _scanned(name, "Parquet", _scan_parquet(parts))


def open_arrow(name: str, path: Path) -> Table:
    with _readable(name, "Arrow"), path.open("rb", buffering=0) as file:
        is_stream = file.read(4) == b"\xff\xff\xff\xff"
        file.seek(0)
        scan = pl.read_ipc_stream(file).lazy() if is_stream else pl.scan_ipc(path, glob=False, hive_partitioning=False)
        return _scanned(name, "Arrow", scan)


def lazy_batches(scan: pl.LazyFrame) -> Iterator[pl.DataFrame]:
    """A query's rows as Polars streams them, with small batches joined so that each is worth a kernel call."""
    waiting, rows = [], 0
    for batch in scan.collect_batches(lazy=True):
        waiting.append(batch)
        rows += batch.height
        if rows >= SMALLEST_BATCH:
            yield pl.concat(waiting, rechunk=True)
            waiting, rows = [], 0
    if rows:
        yield pl.concat(waiting, rechunk=True)


def _scan_parquet(paths: list[Path]) -> pl.LazyFrame:
    return pl.scan_parquet(paths, glob=False, hive_partitioning=False)


def _scanned(name: str, kind: str, scan: pl.LazyFrame) -> Table:
    found = scan.collect_schema()
    limits.check_columns(name, len(found))
    names = unique_names(name, found.names())
    rows = scan.select(pl.len()).collect().item()

    def read() -> Iterator[pl.DataFrame]:
        with _readable(name, kind):
            for batch in lazy_batches(scan) if rows > SMALLEST_BATCH else [scan.collect()]:
                batch.columns = names
                yield batch

    return Table(name, pl.Schema(zip(names, found.dtypes(), strict=True)), rows, read)


@contextmanager
def _readable(name: str, kind: str) -> Iterator[None]:
    try:
        yield
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError, UnicodeError) as error:
        reason = str(error).strip().partition("\n")[0]
        raise InputError(f"{name} is not a readable {kind} file ({reason})") from None
