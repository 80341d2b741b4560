"""Take a Polars query's rows batch by batch, while it reads on."""

import atexit
import queue
import threading
from collections.abc import Iterable, Iterator
from contextlib import suppress

import polars as pl

SMALLEST_BATCH = 1 << 16


def coalesced(batches: Iterable[pl.DataFrame]) -> Iterator[pl.DataFrame]:
    """Small batches joined, so that each is worth a kernel call."""
    waiting, rows = [], 0
    for batch in batches:
        waiting.append(batch)
        rows += batch.height
        if rows >= SMALLEST_BATCH:
            yield pl.concat(waiting, rechunk=True)
            waiting, rows = [], 0
    if rows:
        yield pl.concat(waiting, rechunk=True)


def streamed(query: pl.LazyFrame) -> Iterator[pl.DataFrame]:
    """Like `collect_batches`, which in Polars 1.35 ends as if all were read when the query fails. This raises."""
    waiting: queue.Queue[pl.DataFrame | BaseException | None] = queue.Queue(maxsize=1)
    unwanted = threading.Event()

    def hand_over(item: pl.DataFrame | BaseException | None) -> bool:
        """True stops the query."""
        while not unwanted.is_set():
            with suppress(queue.Full):
                waiting.put(item, timeout=0.05)
                return False
        return True

    def read() -> None:
        try:
            query.sink_batches(hand_over, lazy=False, engine="streaming")
            hand_over(None)
        except BaseException as error:
            hand_over(error)
        atexit.unregister(stop)

    def stop() -> None:
        """Polars must not call back into a Python that is shutting down."""
        unwanted.set()
        reader.join()

    reader = threading.Thread(target=read, name="rcbatch-reader", daemon=True)
    atexit.register(stop)
    try:
        reader.start()
        while isinstance(item := waiting.get(), pl.DataFrame):
            yield item
    finally:
        unwanted.set()
    if item is not None:
        raise item
