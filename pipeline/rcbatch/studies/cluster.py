"""Running a study's spans on dask.distributed. Workers make the rows themselves and send back partial results."""

import hashlib
import logging
import pickle
import signal
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

import rcbatch
import rckernels
from rcbatch.errors import InputError
from rcbatch.messages import note
from rcbatch.modelling import find_method, plugins
from rcbatch.pool import keep_freed_memory
from rcbatch.studies.job import Job, Order, Partial, Task
from rcbatch.studies.search import job_of
from rcbatch.studies.space import Space
from rckernels.interface import thread_count

if TYPE_CHECKING:
    from distributed import Client, Future, LocalCluster

CONNECT_SECONDS = 10
_PATIENCE_SECONDS = 5
_AHEAD = 3
"""Spans in flight for each thread of the cluster."""


def _code_digest() -> str:
    digest = hashlib.sha256()
    for package in (rcbatch, rckernels):
        home = Path(package.__path__[0])
        for name in sorted(each.relative_to(home).as_posix() for each in home.rglob("*.py")):
            digest.update(name.encode() + (home / name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:12]


CODE = _code_digest()
"""Differs if any line of the source does, as it may between two installations of one version."""


def on_cluster(scheduler: object, order: Order, space: Space, tasks: Iterable[Task]) -> Generator[Partial, None, None]:
    """The tasks' results in order. Dask computes again whatever a lost worker held."""
    with _client(scheduler) as client:
        # A task of its own rather than scattered data, which would be lost with its worker.
        parcel = client.submit(bytes, pickle.dumps((order, space)), pure=False)
        running: deque[Future] = deque()
        window = 1
        for number, task in enumerate(tasks):
            if number % window == 0:  # workers may come and go
                window = _AHEAD * max(sum(client.nthreads().values()), 1)
            work = _guarded(pickle.dumps(task), f"{rcbatch.__version__} (code {CODE})")
            running.append(client.submit(work, parcel, key=f"rcbatch-{parcel.key[-12:]}-{number}", priority=-number))
            while len(running) >= window:
                yield _result(client, running.popleft())
        while running:
            yield _result(client, running.popleft())


def _guarded(task: bytes, ours: str) -> Callable[[bytes], Partial | str]:
    """The work on a task, which gives a complaint instead on a worker that lacks this very code.

    A worker dies of a task that it cannot unpickle. So this is a closure, which travels as its own code, and all that
    needs rcbatch is in bytes or is imported inside it.
    """

    def work(parcel):  # type: ignore[no-untyped-def]  # an annotation would have to be unpickled too
        try:
            import rcbatch as theirs
            from rcbatch.studies import cluster
        except ImportError as error:
            return f"each worker needs rcbatch installed ({error})"
        if (found := f"{theirs.__version__} (code {getattr(cluster, 'CODE', 'unknown')})") != ours:
            return f"a worker has rcbatch {found}, but this is {ours}; install the same on all"
        return cluster.run_task(task, parcel)

    return work


def run_task(task: bytes, parcel: bytes) -> Partial:
    job, space = _unpacked(parcel)
    return job.run(space, pickle.loads(task))


@lru_cache(maxsize=4)
def _unpacked(parcel: bytes) -> tuple[Job, Space]:
    order, space = pickle.loads(parcel)
    for step in order.recipe.steps:
        try:
            find_method(step.analysis, step.method)
        except InputError:
            raise InputError(
                f"a worker lacks the method {step.method} of {step.analysis}; install its package on each, "
                "or start them with --preload and the file that registers it"
            ) from None
    keep_freed_memory()
    return job_of(order), space


def _result(client: "Client", future: "Future") -> Partial:
    told = False
    while True:
        try:
            found: Partial | str = future.result(timeout=_PATIENCE_SECONDS)
        except TimeoutError:
            if future.done() and future.status == "error":
                raise
            if not told and not client.nthreads():
                note("the scheduler has no workers; waiting for one")
                told = True
            continue
        if isinstance(found, str):
            raise InputError(found)
        return found


@contextmanager
def _client(scheduler: object) -> Iterator["Client"]:
    """A client that the user gave stays open."""
    try:
        import distributed
        from distributed.client import ClosedClientError
    except ImportError:
        raise InputError("a scheduler needs Dask; install rcbatch with the extra 'dask'") from None

    def without_traceback(record: logging.LogRecord) -> bool:
        return not record.exc_info

    with ExitStack() as stack:
        # What ends the study is reported below, in one sentence.
        logger = logging.getLogger("distributed.client")
        logger.addFilter(without_traceback)
        stack.callback(logger.removeFilter, without_traceback)
        if isinstance(scheduler, distributed.Client):
            client = scheduler
            if client.status != "running" or client.asynchronous:
                raise InputError("the Dask client must be running, and not asynchronous")
        else:
            target = stack.enter_context(_local_cluster()) if scheduler == "local" else scheduler
            try:
                client = stack.enter_context(distributed.Client(target, timeout=CONNECT_SECONDS, set_as_default=False))
            except (OSError, ValueError, TypeError):
                raise InputError(
                    f"no Dask scheduler answers at '{scheduler}'; give its address as tcp://HOST:PORT, or 'local'"
                ) from None
        address = client.scheduler.address
        try:
            yield client
        except distributed.KilledWorker:
            raise InputError("several workers died on the same rows; see their logs") from None
        except (CancelledError, OSError, ClosedClientError):
            raise InputError(f"the scheduler at '{address}' was lost") from None


def _local_cluster() -> "LocalCluster":
    """A process for each core, reachable from this machine only."""
    import distributed

    return distributed.LocalCluster(
        n_workers=thread_count(),
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        silence_logs=logging.CRITICAL,
        preload=[__name__, *plugins.FILES],
    )


def dask_setup(_worker: object) -> None:
    """Dask calls this in each local worker. Ctrl-C reaches them all, but it is the study that shuts them down."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
