"""Timing several pieces of work side by side."""

import math
from collections.abc import Callable, Collection, Mapping
from time import perf_counter
from typing import TypeVar

Key = TypeVar("Key")
Work = Callable[[], object]


class Stopwatch:
    """Runs its work when called, and keeps the shortest time that one run has taken."""

    def __init__(self, work: Work, least: float = 0.0) -> None:
        """Work that takes less than `least` seconds is repeated for that long, and its mean time counts."""
        self.work, self.least, self.best = work, least, math.inf

    def __call__(self) -> None:
        start, runs = perf_counter(), 0
        while True:
            self.work()
            elapsed, runs = perf_counter() - start, runs + 1
            if elapsed >= self.least:
                break
        self.best = min(self.best, elapsed / runs)


def take_turns(watches: Collection[Stopwatch]) -> None:
    """Run each once, but spare one that took seconds and ten times as long as another: that is no noise."""
    for watch in watches:
        if watch.best == math.inf or watch.best <= max(2.0, 10 * min(each.best for each in watches)):
            watch()


def race(contenders: Mapping[Key, Work], rounds: int, least: float = 0.0) -> dict[Key, float]:
    """The best time of each, in seconds. They take turns, so a busy spell of the machine slows them all alike."""
    watches = {key: Stopwatch(work, least) for key, work in contenders.items()}
    for _ in range(rounds):
        take_turns(watches.values())
    return {key: watch.best for key, watch in watches.items()}
