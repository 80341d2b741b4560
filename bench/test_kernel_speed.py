"""The kernels at 10⁷ rows (10⁷ points for curves) on all cores, with their input checks, into reused arrays."""

import numpy as np
import pytest

from rcbatch.bench import peers
from rcbatch.bench.catalogue import cases
from rcbatch.bench.report import figure_of
from rcbatch.bench.workload import DISTINCT_ROWS, NUMPY_CASE, Workload, draw
from rckernels.threads import available
from release import against_release

SHARE_OF_LIMIT = {"stress-cracked": 0.6, "capacity-ec2": 0.4, "capacity-aci": 0.4}
CLOSED_FORM_SHARE = 0.25
TIMES_THE_PEER = {
    "stress-cracked": 5_000,
    "capacity-ec2": 10_000,
    "capacity-aci": 10_000,
    "check-ec2": 300,
    "interaction-ec2": 1_000,
    "interaction-aci": 1_000,
    "curvature-ec2": 1_000,
    "curvature-nonlinear": 300,
}
TIMES_THE_RELEASE = {
    "capacity-ec2-tees": 1.7,
    "capacity-ec2-mixed": 1.7,
    "capacity-ec2-eccentric": 1.7,
    "capacity-ec2-circles": 4,
    "capacity-ec2": None,
    "stress-cracked": None,
}
RECTANGLE_OF = {
    "stress-cracked-tees": "stress-cracked",
    "stress-cracked-mixed": "stress-cracked",
    "capacity-ec2-tees": "capacity-ec2",
    "capacity-ec2-mixed": "capacity-ec2",
    "capacity-aci-tees": "capacity-aci",
    "capacity-aci-mixed": "capacity-aci",
    "capacity-friedrich": "capacity-ec2",
    "capacity-moser": "capacity-ec2",
}
SHARE_OF_LIMIT |= {
    name: SHARE_OF_LIMIT[rectangle] / 3 for name, rectangle in RECTANGLE_OF.items() if name != "capacity-friedrich"
}
SHARE_OF_LIMIT["crack-ec2-axial"] = CLOSED_FORM_SHARE / 3
SHARE_OF_LIMIT |= dict.fromkeys(("capacity-ec2-in-design", "capacity-aci-in-design"), CLOSED_FORM_SHARE)
COMPUTE_BOUND = ("capacity-ec2-mixed", "capacity-moser", "interaction-ec2", "curvature-ec2")


@pytest.fixture
def load(scaled):
    def make(name):
        made = Workload(name, scaled(1e7))
        assert made.ok > 0.9, "refused rows would flatter the kernel"
        return made

    return make


def rate(rows, seconds):
    return f"{figure_of(rows / seconds / 1e6)} M rows/s"


@pytest.mark.parametrize("name", cases())
def test_streaming(name, load, side_by_side, ratios):
    ours = load(name)
    rounds = 7 if name in SHARE_OF_LIMIT else 3
    seconds, loops = side_by_side(ours.kernel(available()), ours.limits(available()), rounds)
    limit = min(loops.values())
    ratios.add(
        f"{name} / streaming limit",
        limit / seconds,
        at_least=SHARE_OF_LIMIT.get(name, CLOSED_FORM_SHARE if ours.case.closed_form else None),
        unit="%",
        detail=f"{rate(ours.rows, seconds)}, limit {rate(ours.rows, limit)}",
    )


def test_numpy(load, side_by_side, ratios):
    ours = load(NUMPY_CASE)
    seconds, others = side_by_side(ours.kernel(available()), {"NumPy": ours.numpy(), "one thread": ours.kernel(1)})
    numpy = others["NumPy"]
    ratios.add(f"{NUMPY_CASE} / NumPy", numpy / seconds, at_least=10, detail=f"NumPy {rate(ours.rows, numpy)}")
    ratios.add(f"{NUMPY_CASE} / NumPy, both on one thread", numpy / others["one thread"])


@pytest.mark.parametrize("name", peers.PEER_CASES)
def test_peers(name, load, side_by_side, ratios):
    entries = {peer: peers.enter(peer, name) for peer in peers.PEERS}
    rivals = {peer: entry.work for peer, entry in entries.items() if entry.work}
    rates, our_rate = {}, None
    if rivals:
        ours = load(name)
        seconds, others = side_by_side(ours.kernel(available()), rivals)
        rates, our_rate = {peer: entries[peer].sections / each for peer, each in others.items()}, ours.rows / seconds
    for peer, entry in entries.items():
        if peer not in rates:
            ratios.add(f"{name} / {peer}", None, detail=entry.note)
            continue
        fastest = rates[peer] == max(rates.values())
        ratios.add(
            f"{name} / {peer}" + " (fastest)" * fastest,
            our_rate / rates[peer],
            at_least=TIMES_THE_PEER.get(name) if fastest else None,
            detail=f"{figure_of(1e3 / rates[peer])} ms a section; {entry.note}; within {entry.difference:.2%}",
        )
    if not rivals:
        pytest.skip("no peer can be timed")


@pytest.mark.parametrize("name", TIMES_THE_RELEASE)
def test_against_the_release(name, scaled, ratios, tmp_path):
    """Both sides read the same rows from a file."""
    case, rows, file = cases()[name], scaled(1e7), tmp_path / "rows.npz"
    np.savez(file, **draw(name, min(rows, DISTINCT_ROWS)))
    program = f"""
import functools, numpy as np, rckernels
rows = {{name: np.resize(each, {rows}) for name, each in np.load({str(file)!r}).items()}}
solve = functools.partial(rckernels.{case.analysis}, method={case.method!r}, **rows)
job = functools.partial(solve, out=solve())
"""
    now, then = against_release(program)
    detail = f"{rate(rows, now)} against {rate(rows, then)}"
    ratios.add(f"{name} / the release", then / now, at_least=TIMES_THE_RELEASE[name], detail=detail)


@pytest.mark.parametrize("name", RECTANGLE_OF)
def test_slower(name, load, side_by_side, ratios):
    ours, rectangle = load(name), load(RECTANGLE_OF[name])
    seconds, others = side_by_side(ours.kernel(available()), {"rectangle": rectangle.kernel(available())})
    ratios.add(f"{name} / {rectangle.name}", others["rectangle"] / seconds, at_least=1 / 3, unit="%")


def test_confined_lines_at_equal_accuracy(load, side_by_side, ratios):
    """`test_peers` lets the peer err by 0.5 %. Here it must come within 0.01 %, and we have one thread as it has."""
    label, entry = (
        "curvature-nonlinear / OpenSeesPy, within 0.01 %",
        peers.enter("OpenSeesPy", "curvature-nonlinear", 1e-4),
    )
    if not entry.work:
        return ratios.add(label, None, detail=entry.note)
    ours = load("curvature-nonlinear")
    seconds, others = side_by_side(ours.kernel(1), {"peer": entry.work})
    each = others["peer"] / entry.sections
    detail = f"{figure_of(1e3 * each)} ms a section; {entry.note}"
    return ratios.add(label, each * ours.rows / seconds, at_least=300, detail=detail)


@pytest.mark.parametrize("name", [name for name, case in cases().items() if case.analysis == "check"])
def test_two_axes(name, load, side_by_side, ratios):
    ours, one_axis = load(name), load("capacity-ec2")
    seconds, others = side_by_side(ours.kernel(available()), {"capacity": one_axis.kernel(available())})
    target = 1 / 25 if name == "check-ec2" else None
    ratios.add(
        f"{name} / capacity-ec2",
        others["capacity"] / seconds,
        at_least=target,
        unit="%",
        detail=rate(ours.rows, seconds),
    )


@pytest.mark.skipif(available() < 2, reason="needs two cores")
@pytest.mark.parametrize("name", COMPUTE_BOUND)
def test_threads(name, load, side_by_side, ratios):
    ours = load(name)
    seconds, others = side_by_side(ours.kernel(2), {"one thread": ours.kernel(1)})
    ratios.add(f"{name}, two threads / one", others["one thread"] / seconds, at_least=1.7)
