"""Write frames to a file."""

import os
from collections.abc import Iterable
from typing import IO

import polars as pl

from rcbatch.files.atomic import atomic_path


def write_csv_stream(frames: Iterable[pl.DataFrame], file: IO[bytes]) -> None:
    for index, frame in enumerate(frames):
        frame.write_csv(file, include_header=index == 0)


def write_frames(frames: Iterable[pl.DataFrame], path: str | os.PathLike[str]) -> None:
    with atomic_path(path) as temporary, temporary.open("wb") as file:
        if temporary.suffix == ".parquet":
            pl.concat(frames).write_parquet(file)
        elif temporary.suffix == ".arrow":
            pl.concat(frames).write_ipc(file)
        else:
            write_csv_stream(frames, file)
