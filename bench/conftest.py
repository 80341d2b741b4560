"""What the suites share: their scale, timing side by side, and the table of ratios that ends a run."""

import os
from dataclasses import dataclass, field

import pytest

from rcbatch.bench import machine
from rcbatch.bench.report import figure_of
from rcbatch.bench.timing import Stopwatch, take_turns

SCALE = float(os.environ.get("RCBATCH_BENCH_SCALE", "1"))
_LINES = pytest.StashKey[list]()


@dataclass
class Ratios:
    lines: list = field(default_factory=list)

    def add(self, label, value, *, at_least=None, at_most=None, unit="×", detail=""):
        """A line of the closing table. A missed target is shown and fails nothing.

        With the unit "%", the value and its target are fractions. A value of None is one that could not be measured.
        """

        def shown(number):
            return f"{figure_of(number * (100 if unit == '%' else 1))} {unit}"

        bounds = [f"{sign} {shown(bound)}" for sign, bound in (("≥", at_least), ("≤", at_most)) if bound is not None]
        if value is None:
            self.lines.append((label, "-", ", ".join(bounds), "", detail))
            return
        met = (at_least is None or value >= at_least) and (at_most is None or value <= at_most)
        self.lines.append((label, shown(value), ", ".join(bounds), ("met" if met else "MISSED") * bool(bounds), detail))


@pytest.fixture(scope="session")
def ratios(pytestconfig):
    """`ratios.add("study / bare kernel", 0.62, at_least=0.5, unit="%", detail="...")`"""
    return Ratios(pytestconfig.stash.setdefault(_LINES, []))


@pytest.fixture(scope="session")
def scaled():
    """A number of rows, times RCBATCH_BENCH_SCALE."""
    return lambda rows: max(1000, round(rows * SCALE))


@pytest.fixture
def side_by_side(benchmark, request):
    """`side_by_side(work, {name: other work})` gives the best seconds of `work`, and of each other by its name.

    They take turns, once in every round. pytest-benchmark records `work`, with the others' times as extra information.
    """

    def run(work, others, rounds=3):
        ours, watches = Stopwatch(work), {name: Stopwatch(each) for name, each in others.items()}
        benchmark.group = request.node.originalname
        benchmark.pedantic(ours, setup=lambda: take_turns(watches.values()), rounds=rounds)
        seconds = {name: watch.best for name, watch in watches.items()}
        benchmark.extra_info.update(seconds)
        return ours.best, seconds

    return run


@pytest.hookimpl(wrapper=True)
def pytest_terminal_summary(terminalreporter, config):
    """The table comes after pytest-benchmark's own."""
    result = yield
    if lines := config.stash.get(_LINES, []):
        terminalreporter.section("ratios against their targets")
        scale = [f"Sizes are scaled by {SCALE:g}; the targets hold at full size."] * (SCALE != 1)
        terminalreporter.write_line("\n".join([*machine.in_words(), *scale, ""]))
        table = [("", "measured", "target", "", ""), *lines]
        widths = [max(len(line[k]) for line in table) for k in range(4)]
        for label, value, target, verdict, detail in table:
            cells = (label.ljust(widths[0]), value.rjust(widths[1]), target.rjust(widths[2]), verdict.ljust(widths[3]))
            terminalreporter.write_line("  ".join((*cells, detail)).rstrip(), red=verdict == "MISSED")
    return result
