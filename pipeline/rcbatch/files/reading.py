"""Open any source as a table."""

from pathlib import Path
from typing import Any

import polars as pl

from rcbatch.errors import InputError
from rcbatch.files.table import ReadOptions, Table


def frame_table(frame: pl.DataFrame, name: str = "the table") -> Table:
    return Table(name, frame.schema, frame.height, lambda: iter([frame]))


def open_table(source: Any, options: ReadOptions = ReadOptions()) -> Table:  # noqa: B008
    if not isinstance(source, str | Path):
        return frame_table(source if isinstance(source, pl.DataFrame) else pl.DataFrame(source))
    path = Path(source)
    if not path.exists():
        raise InputError(f"{path} does not exist")
    if path.suffix == ".parquet":
        return frame_table(pl.read_parquet(path.resolve(), glob=False), str(path))
    if path.suffix == ".arrow":
        return frame_table(pl.read_ipc(path.read_bytes()), str(path))
    return frame_table(pl.read_csv(path.read_bytes(), infer_schema_length=None), str(path))
