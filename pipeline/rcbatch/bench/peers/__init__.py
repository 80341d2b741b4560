"""Other section programs on the same sections as a case. A peer is imported only when it is asked for."""

import io
import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

import rckernels
from rcbatch.bench.catalogue import cases
from rcbatch.bench.peers.agreement import DIFFERENCES, TOLERANCE
from rcbatch.bench.peers.common import UNWRITTEN, Section, Solve
from rcbatch.bench.timing import Work
from rcbatch.bench.workload import draw


@dataclass(frozen=True)
class Peer:
    package: str
    adapter: str
    sections: int
    """How many sections it is checked and timed on; a slow peer gets fewer."""
    curves: int


PEERS = {
    "OpenSeesPy": Peer("openseespy", "opensees", 64, 16),
    "structuralcodes": Peer("structuralcodes", "structural_codes", 16, 2),
    "concreteproperties": Peer("concreteproperties", "concrete_properties", 4, 1),
    "genkai": Peer("genkai", "genkai_engine", 64, 16),
}
PEER_CASES = (
    "stress-cracked",
    "stress-cracked-bending",
    "capacity-ec2",
    "capacity-aci",
    "check-ec2",
    "interaction-ec2",
    "interaction-aci",
    "curvature-ec2",
    "curvature-nonlinear",
)


@dataclass(frozen=True)
class Entry:
    """A peer in a case. It has `work` only if its answers agree with ours; else `note` says why not."""

    note: str
    work: Work | None = None
    sections: int = 0
    difference: float | None = None


@contextmanager
def _quiet() -> Iterator[None]:
    with warnings.catch_warnings(), redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
        warnings.simplefilter("ignore")
        yield


def _sections(name: str, count: int) -> list[Section]:
    """The first of one set of sections, whichever peer asks."""
    size = max(peer.sections for peer in PEERS.values())
    columns: dict[str, Any] = draw(name, size)
    if cases()[name].analysis == "curvature":
        columns["kappa_u"] = rckernels.curvature(method=cases()[name].method, **columns).kappa_u
    lists = {key: np.broadcast_to(each, size).tolist() for key, each in columns.items()}
    return [Section(**{key: each[row] for key, each in lists.items()}) for row in range(count)]


def _solve_all(solve: Solve, sections: list[Section], method: str, setup: object) -> list[ArrayLike]:
    with _quiet():
        return [solve(section, method, setup) for section in sections]


def enter(peer_name: str, name: str, tolerance: float = TOLERANCE) -> Entry:
    """The peer in one of `PEER_CASES`, in the first of its set-ups that agrees with us on all its sections."""
    peer, case = PEERS[peer_name], cases()[name]
    if find_spec(peer.package) is None:
        return Entry("not installed")
    try:
        with _quiet():
            adapter = import_module(f"{__name__}.{peer.adapter}")
    except Exception as error:  # OpenSeesPy raises RuntimeError without BLAS and LAPACK
        return Entry(f"installed, but cannot be imported ({error})")
    if name in adapter.CANNOT:
        return Entry(adapter.CANNOT[name])
    if case.analysis not in adapter.TASKS:
        return Entry(UNWRITTEN)

    sections = _sections(name, peer.curves if case.analysis in ("interaction", "curvature") else peer.sections)
    difference, verdict = DIFFERENCES[case.analysis], ""
    for words, setup in adapter.SETUPS.items():
        work = partial(_solve_all, adapter.TASKS[case.analysis], sections, case.method, setup)
        try:
            answers = work()
        except Exception as error:  # whatever a peer raises is its result
            verdict = f"fails ({type(error).__name__}: {error})"
            continue
        gaps = [difference(s, case.method, np.array(each, float)) for s, each in zip(sections, answers, strict=True)]
        if (worst := float(np.max(gaps))) <= tolerance:
            return Entry(words, work, len(sections), worst)
        verdict = (
            f"differs by {worst:.2%}, more than {100 * tolerance:g}%"
            if math.isfinite(worst)
            else "gives another result"
        )
    return Entry(verdict)
