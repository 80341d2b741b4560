"""The failure plane whose forces lie on a line of loads.

Newton's method on the plane's direction and place finds nearly all of them in a few steps. The others are bracketed:
in each direction, one place makes the forces agree with the line except for a moment about the other axis, and that
moment changes sign between the directions a quarter turn to either side of the load's.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from rckernels.mechanics.biaxial.layout import Layout
from rckernels.mechanics.biaxial.surface import SQUASH, Aim, Load, Trial
from rckernels.mechanics.laws import Law
from rckernels.simd import (
    NAN,
    Lanes,
    Mask,
    any_,
    choose,
    full,
    given,
    minimum,
    rarely,
    row_function,
    row_routine,
    where,
)

_QUARTER_TURN = math.tan(math.pi / 8)
_MARCH = 0.25
"""The angle by which a search moves on while it has no bracket."""
_TOLERANCE = 1e-10
_LAST_STEP = 4e-6
"""After a step this small, the tangent gives the answer without another trial."""
_FREE_STEPS = 12
_MOST_STEPS = 2000


class Found(NamedTuple):
    """A failure plane, and how far along the line its forces lie. That `reach` is NaN if none was found."""

    turn: Lanes
    t: Lanes
    reach: Lanes


class Searches(NamedTuple):
    """The row functions for one law. Each takes a layout, a law, an aim, a direction and place to start from, and the
    rows that are active."""

    newton: Callable[[Layout, Law, Aim, Lanes, Lanes, Mask, int], Found]
    """Finds a plane near the start, or gives up after so many steps."""
    find: Callable[[Layout, Law, Aim, Lanes, Lanes, Mask], Found]
    """Finds a plane if there is one."""


@row_function
def _off_line(aim: Aim, load: Load) -> Lanes:
    """The miss in the plane of N and the load's moment. It is positive on the side of more compression."""
    return load.N * aim.bend - load.along * aim.push


@row_function
def _reach(aim: Aim, load: Load) -> Lanes:
    return load.N * aim.push + load.along * aim.bend


@row_function
def _held_upright(s: Layout, at: Trial) -> Trial:
    """The trial with no reason to turn in the rows that are `upright`."""
    load, by_place, by_turn, cos, sin = at
    load = Load(load.N, load.along, where(s.upright, 0.0, load.across))
    by_place = Load(by_place.N, by_place.along, where(s.upright, 0.0, by_place.across))
    return Trial(load, by_place, choose(s.upright, Load(full(0.0), full(0.0), cos), by_turn), cos, sin)


@row_function
def _newton_step(aim: Aim, at: Trial) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """The miss in the line's own plane, the steps in angle and place that end both misses, and their determinant."""
    miss, by_place, by_turn = _off_line(aim, at.load) - aim.N, _off_line(aim, at.by_place), _off_line(aim, at.by_turn)
    determinant = by_place * at.by_turn.across - by_turn * at.by_place.across
    per = 1.0 / determinant
    angle = (miss * at.by_place.across - at.load.across * by_place) * per
    return miss, angle, (at.load.across * by_turn - miss * at.by_turn.across) * per, determinant


@row_function
def _in_direction(aim: Aim, at: Trial) -> tuple[Lanes, Lanes, Lanes]:
    """The miss in N and the moment about the plane's own axis, its rate with the place, and the weight of N in it."""
    bend = where(aim.push == 0.0, 1.0, aim.bend * at.cos)
    excess = (at.load.N - aim.N) * bend - (at.load.along * at.cos + at.load.across * at.sin) * aim.push
    return excess, at.by_place.N * bend - (at.by_place.along * at.cos + at.by_place.across * at.sin) * aim.push, bend


@row_function
def turned(turn: Lanes, angle: Lanes) -> Lanes:
    """The direction about this angle further clockwise."""
    return turn + 0.25 * angle * (1.0 + turn * turn)


@row_function
def _slack(load: Load) -> Lanes:
    return _TOLERANCE * (abs(load.N) + abs(load.along))


def searches(trial: Callable[[Layout, Law, Aim, Lanes, Lanes], Trial]) -> Searches:
    @row_routine
    def newton(s: Layout, law: Law, aim: Aim, turn: Lanes, t: Lanes, active: Mask, steps: int) -> Found:
        """On a sheet that the line enters from outside, the step is reversed, which leads to one that it leaves."""
        reach, stride, before = full(NAN), full(0.4), full(math.inf)
        for _ in range(steps):
            at = _held_upright(s, trial(s, law, aim, turn, t))
            miss, angle, step, determinant = _newton_step(aim, at)
            error, room = abs(miss) + abs(at.load.across), minimum(abs(t), SQUASH - t)
            close = abs(angle) + abs(step) < _LAST_STEP * room
            arrived = active & (close | (error <= _slack(at.load)))
            if any_(arrived):
                distance = _reach(aim, at.load)
                distance += where(close, step * _reach(aim, at.by_place) + angle * _reach(aim, at.by_turn), 0.0)
                # A ray has no load behind its start, and a level line enters the surface before it leaves.
                reach = where(arrived & (where(aim.push == 0.0, determinant, distance) > 0.0), distance, reach)
                turn, t = where(arrived & close, turned(turn, angle), turn), where(arrived & close, t + step, t)
                active &= ~arrived
                if not any_(active):
                    break
            stride, before = where(error < before, minimum(1.5 * stride, 0.4), 0.5 * stride), error
            end = 0.7 * where(step * determinant > 0.0, SQUASH - t, t - aim.first)
            wild = active & ~((determinant > 0.0) & (abs(angle) <= stride) & (abs(step) <= minimum(stride, end)))
            if rarely(wild):
                share = minimum(minimum(stride / abs(angle), minimum(stride, end) / abs(step)), 1.0)
                share = where(wild, where(determinant < 0.0, -share, share), 1.0)
                flat = wild & ~(abs(angle) + abs(step) < 1e6)
                away = where(miss > 0.0, -minimum(stride, 0.7 * (t - aim.first)), minimum(stride, 0.7 * (SQUASH - t)))
                angle, step = where(flat, 0.0, share * angle), where(flat, away, share * step)
            turn, t = where(active, turned(turn, angle), turn), where(active, t + step, t)
        return Found(turn, t, reach)

    @row_function
    def bracketed(s: Layout, law: Law, aim: Aim, t: Lanes, active: Mask) -> Found:
        """A level line (one at a given N) may pass beside the surface, or cut it more than a quarter turn away. Until
        the miss across it has had both signs, the direction therefore moves on in short steps, and once that miss
        grows again, closes in on its least value."""
        level, turn, reach = aim.push == 0.0, full(0.0), full(NAN)
        left, right = where(level, NAN, -_QUARTER_TURN), where(level, NAN, _QUARTER_TURN)
        low, high, steps, turns = aim.first, full(SQUASH), full(0.0), full(0.0)
        had_left = had_right = ~level
        for _ in range(_MOST_STEPS):
            at = _held_upright(s, trial(s, law, aim, turn, t))
            load, slack, distance = at.load, _slack(at.load), _reach(aim, at.load)
            miss, angle, step, determinant = _newton_step(aim, at)
            error, ahead = abs(miss) + abs(load.across), level | (distance > 0.0)

            # The place, in this direction.
            excess, slope, weight = _in_direction(aim, at)
            short = where(load.N * aim.push < 0.0, -aim.push, excess) < 0.0
            low, high, nearer = where(short, t, low), where(short, high, t), t - excess / slope
            settled = ((abs(excess) <= 0.01 * slack * weight) & ahead) | (high - low <= 4e-16 * abs(t) + 1e-17)
            nearer = where((nearer > low) & (nearer < high) & (steps < _FREE_STEPS), nearer, 0.5 * (low + high))

            # Once that has settled, the next direction.
            clockwise = load.across < 0.0
            had_left, had_right = had_left | (settled & clockwise), had_right | (settled & ~clockwise)
            astride = had_left & had_right
            clockwise ^= ~astride & (determinant < 0.0) & ((left < right) | (abs(turn) > _QUARTER_TURN))
            left, right = where(settled & clockwise, turn, left), where(settled & ~clockwise, turn, right)
            bounded, better = left < right, turned(turn, angle)
            trusted = (better > left) & (better < right) & (turns < _FREE_STEPS)
            trusted |= ~bounded & (determinant > 0.0) & (abs(angle) < _MARCH) & (turns < 3 * _FREE_STEPS)
            onward = where(bounded, 0.5 * (left + right), turned(turn, where(clockwise, _MARCH, -_MARCH)))

            narrow = right - left <= where(astride, 2e-16 * abs(turn) + 1e-18, 1e-7)
            spent = settled & (s.upright | narrow | (~bounded & (abs(turn) > 1.0)))
            arrived = active & ahead & (error <= where(spent, 100.0, 1.0) * slack)
            reach = where(arrived, distance, reach)
            active &= ~arrived & ~spent
            if not any_(active):
                break
            guess = where(trusted & (t + step > aim.first) & (t + step < SQUASH), t + step, t)
            turn = where(active & settled, where(trusted, better, onward), turn)
            t = where(active, where(settled, guess, nearer), t)
            low, high = where(settled, aim.first, low), where(settled, SQUASH, high)
            steps, turns = where(settled, 0.0, steps + 1.0), where(settled, turns + 1.0, turns)
        return Found(turn, t, reach)

    @row_routine
    def find(s: Layout, law: Law, aim: Aim, turn: Lanes, t: Lanes, active: Mask) -> Found:
        found = newton(s, law, aim, turn, t, active, _FREE_STEPS)
        lost = active & ~given(found.reach)
        if rarely(lost):
            found = choose(lost, bracketed(s, law, aim, t, lost), found)
        return found

    return Searches(newton, find)
