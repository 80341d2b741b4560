"""Compiling the kernels of several calls at once.

Numba compiles one function at a time. So other processes compile some of the kernels into the disk cache, from which
this one loads them. Whatever they fail to deliver is compiled here after all.
"""

import json
import os
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path

import numba

from rckernels import threads
from rckernels.call import Call
from rckernels.compiler import can_keep, is_built_in
from rckernels.registry import analysis

MOST_PROCESSES = 4
"""Each takes about 300 MB."""


def prepare_all(calls: Sequence[Call]) -> None:
    """Load or compile the kernels of these calls. No process starts unless one has to be compiled."""
    waiting = list(calls)
    with ExitStack() as stack:
        teams: list[_Team] = []
        while waiting and not teams:
            waiting.pop(0).prepare(lambda: teams.append(_Team(waiting, stack)))
        for team in teams:
            team.join()
    for call in waiting:
        call.prepare()


class _Team:
    """Processes that take the numbers of calls from one pipe, each as soon as it is free."""

    def __init__(self, calls: Sequence[Call], stack: ExitStack) -> None:
        self.calls = [call for call in calls if is_built_in(call.method)][:256]
        self.tickets, inlet = os.pipe()
        stack.callback(os.close, self.tickets)
        os.write(inlet, bytes(range(len(self.calls))))
        os.close(inlet)
        self.others: list[subprocess.Popen[bytes]] = []
        count = min(min(threads.available(), MOST_PROCESSES) - 1, len(self.calls))
        with suppress(OSError):
            for _ in range(count if _is_python() and can_keep() else 0):
                self.others.append(other := self._started())
                stack.callback(other.wait)
                stack.callback(other.kill)

    def _started(self) -> subprocess.Popen[bytes]:
        requests = json.dumps([(call.method.analysis, call.method.name, call.names) for call in self.calls])
        settings = {"PYTHONPATH": os.pathsep.join(map(str, sys.path)), "NUMBA_CACHE_DIR": numba.config.CACHE_DIR}
        return subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, requests],
            env=os.environ | settings,
            stdin=self.tickets,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )

    def join(self) -> None:
        for k in _taken(self.tickets):
            self.calls[k].prepare()
        for other in self.others:
            other.wait()


def _is_python() -> bool:
    """In a program that embeds Python, `sys.executable` may be that program."""
    return Path(sys.executable or "").name.lower().startswith("python") and not getattr(sys, "frozen", False)


def _taken(tickets: int) -> Iterator[int]:
    while ticket := os.read(tickets, 1):
        yield ticket[0]


if __name__ == "__main__":
    asked = json.loads(sys.argv[1])
    for analysis_name, method_name, names in (asked[k] for k in _taken(0)):
        Call(analysis(analysis_name).method(method_name), names).prepare()
    os._exit(0)  # the other process is waiting, and tidying up takes a while
