"""Running a study: its spans in row order, joined into the frames of its result."""

from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from functools import partial

import numpy as np
import polars as pl

from rcbatch.errors import InputError
from rcbatch.files.numbers import Numbers
from rcbatch.messages import note, warn
from rcbatch.pool import in_order
from rcbatch.progress import progress
from rcbatch.studies.chunk_size import chunk_rows
from rcbatch.studies.counts import Counts
from rcbatch.studies.job import Order, Partial, Pile, Task
from rcbatch.studies.preparing import recipe_of
from rcbatch.studies.search import SearchJob, job_of
from rcbatch.studies.source import Source
from rcbatch.studies.space import Space
from rcbatch.studies.spec import Study, check_size
from rckernels.interface import thread_count

CHUNK_ROWS = 1 << 20
"""Large enough that the interpreter's share of the work is slight."""
FEWEST_SHARED = 1 << 17
"""A study of fewer rows is not shared between threads."""


class Execution:
    """A study that has been checked whole. `done`, `counts` and `pile` say how far it has come."""

    def __init__(self, study: Study, scheduler: object = None) -> None:
        is_address = isinstance(scheduler, str) and scheduler.strip()
        if not (scheduler is None or is_address or hasattr(scheduler, "nthreads")):
            raise InputError("the scheduler must be a Dask Client, an address such as tcp://HOST:PORT, or 'local'")
        self.study, self.scheduler = study, scheduler
        self.source = Source(study)
        table = self.source.table
        self.job = job_of(Order(recipe_of(study, table), study.result, CHUNK_ROWS, study.search))
        self.job.receipt.give()
        if self.job.keys:
            self.source.regroup(self.job.keys.nested, self.job.receipt.surveyed)
        else:
            self.source.count()
        axes = self.job.held if isinstance(self.job, SearchJob) else study.axes
        self.space = Space(self.source.rows, table.numbers if table else Numbers(), axes)
        check_size(self.space.size)
        self.chunk_rows = chunk_rows(study, self.job.model, self.space, CHUNK_ROWS)
        self.job.order = self.job.order._replace(chunk_rows=self.chunk_rows)
        self.done, self.counts = 0, Counts()
        self.pile = self.job.reduction and Pile(self.job.reduction, 0 if self.job.selection else self.chunk_rows // 16)
        self.notes: list[str] = []
        """On the result, as a folder keeps them: a warning starts with that word."""

    def partials(self) -> Generator[Partial, None, None]:
        """The remaining spans in order. Each has been counted, and its state taken in, when it is given."""
        if self.done == self.space.size:
            return
        self.job.model.compile()
        each_row = self.study.search.evaluations if self.study.search else 1
        with (
            progress(self.space.size * each_row, self.done * each_row) as reached,
            closing(self._computed(reached)) as computed,
        ):
            for each in computed:
                self.job.model.remarks.add(*each.remarks)
                if self.pile:
                    self.pile.add(*each.states)
                self.counts.add(each.counts)
                self.done = each.stop
                reached(self.done * each_row)
                yield each

    def _computed(self, reached: Callable[[int], None]) -> Generator[Partial, None, None]:
        if self.scheduler is None and isinstance(self.job, SearchJob):  # an optimiser is Python, which threads slow
            yield from (self.job.run(self.space, task, reached) for task in self._tasks(8, thread_count()))
        elif self.scheduler is None:
            yield from in_order(partial(self.job.run, self.space), self._tasks(8, thread_count()))
        else:
            from rcbatch.studies.cluster import on_cluster

            yield from on_cluster(self.scheduler, self.job.order, self.space, self._tasks(64, 16))

    def _tasks(self, most_chunks: int, threads: int) -> Iterator[Task]:
        """Spans of many chunks where little comes back. None carries more than a few chunks' worth of the table."""
        most = min(most_chunks if self.pile else 1, 2 * self.space.strides[0]) * self.chunk_rows
        a_thread = self.space.size * self.source.cases // threads
        chunks = a_thread // (8 * self.chunk_rows)
        rows = min(most, chunks * self.chunk_rows or min(max(a_thread // 4, FEWEST_SHARED), self.chunk_rows))
        rows = 1 if self.study.search else max(rows // (self.job.model.points or self.source.cases), 1)
        selection = self.job.selection
        for span in self.source.spans(
            self.space.ranges(self.done, rows), self.space.strides[0], self.job.receipt.surveyed
        ):
            yield Task(span, selection.bound(self.pile.merged)) if selection and self.pile else Task(span)

    def frames(self) -> Iterator[pl.DataFrame]:
        """The result, in at least one frame."""
        empty = True
        for each in self.partials():
            empty = empty and not each.frames
            yield from each.frames
        if empty:
            yield self.reduced()

    def reduced(self) -> pl.DataFrame:
        """The result once all spans are in; no rows if the study does not reduce them."""
        job, state = self.job, self.pile.total() if self.pile else None
        if job.summary:
            table, self.notes = job.summary.table(state)
            return table
        frames = []
        if job.selection:
            positions, self.notes = job.selection.winners(state)
            frames = list(self._rows_at(positions))
        return pl.concat(frames) if frames else pl.DataFrame(schema=job.layout.schema)

    def _rows_at(self, positions: np.ndarray) -> Iterator[pl.DataFrame]:
        points = self.job.model.points or 1
        rows, point = np.divmod(positions, points)
        table = self.source.take(rows // self.space.strides[0])
        most = max(self.chunk_rows // points // self.source.cases, 1)
        for first in range(0, len(rows), most):
            part = slice(first, first + most)
            chosen = self.space.scattered(rows[part], table.slice(first, most))
            yield self.job.frame_of(chosen, np.arange(len(rows[part])) * points + point[part])

    def digest(self) -> str | None:
        """What the rows rest on besides the study's text: its table, and SciPy's scrambling of a Sobol sample."""
        found = [self.source.digest(), self.study.sample.digest() if self.study.sample else None]
        return " ".join(filter(None, found)) or None

    @property
    def is_small(self) -> bool:
        """Whether the result is a choice of rows or a summary, which fits in memory."""
        return bool(self.pile or self.study.search)

    @property
    def whole(self) -> bool:
        """Whether every row is ok."""
        return not self.counts.reasons

    def report(self) -> None:
        result, objectives = self.study.result, [each.text for each in self.job.model.objectives]
        messages = [*self.counts.messages(result.where, objectives, bool(result.worst)), *self.notes]
        if result.for_all:
            messages[0] += "; with for_all, a row is one design under all the table rows of its group"
        if self.study.search:
            messages.append("a search gives the best found, which is not proven to be the best there is")
        for message in messages:
            (warn if message.startswith("warning: ") else note)(message.removeprefix("warning: "))
