"""Feed frames to one of Polars' streaming writers, which encodes them on all cores while the next are computed."""

import queue
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress

import polars as pl
from polars.io.plugins import register_io_source


def feed_sink(frames: Iterator[pl.DataFrame], sink: Callable[[pl.LazyFrame], object]) -> None:
    """Run `sink` on a query that yields the frames, of which there is at least one.

    The frames are made in the calling thread, so that their errors and Ctrl-C arrive as they are. The sink runs in
    another, and has always finished when this returns.
    """
    first = next(frames)
    schema = first.schema
    waiting: queue.Queue[pl.DataFrame | None] = queue.Queue(maxsize=4)
    failures: list[BaseException] = []

    def source(*_: object) -> Iterator[pl.DataFrame]:
        while (frame := waiting.get()) is not None:
            yield frame

    def write() -> None:
        try:
            sink(register_io_source(source, schema=schema))
        except BaseException as error:
            failures.append(error)

    def hand_over(frame: pl.DataFrame | None) -> bool:
        while writer.is_alive():
            with suppress(queue.Full):
                waiting.put(frame, timeout=0.05)
                return True
        return False

    waiting.put(first)
    del first
    writer = threading.Thread(target=write, name="rcbatch-writer", daemon=True)
    writer.start()
    try:
        for frame in frames:
            if not hand_over(frame):
                break
    finally:
        hand_over(None)
        writer.join()
        # A sink that failed may have left its source waiting.
        with suppress(queue.Empty):
            waiting.get_nowait()
        waiting.put(None)
    if failures:
        raise failures[0]
