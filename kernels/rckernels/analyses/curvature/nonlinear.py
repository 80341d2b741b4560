"""The moment-curvature line with the materials as they are, through its peak and down to failure."""

from typing import Any

from rckernels import quantities as q
from rckernels.analyses.capacity.common import CONCRETE, MODES, RUPTURE, STEEL
from rckernels.analyses.curvature.common import DUCTILITY, KAPPA_U, LINE, YIELD, write_point
from rckernels.analyses.interaction.methods import POINTS
from rckernels.declaration import Output, Row, method
from rckernels.mechanics.nonlinear.body import INPUTS, NEEDS, SOURCE, Body, read_body
from rckernels.mechanics.nonlinear.loading import ROOM, Line, follow, has_yielded, state_at
from rckernels.simd import Lanes, any_, choose, clip, floor, full, given, row_function, scratch, sqrt, where
from rckernels.status import NO_EQUILIBRIUM, OK, require

OUTPUTS = (
    *LINE,
    *YIELD,
    Output("kappa_peak", "curvature", "curvature at the peak moment"),
    Output("M_u", "moment", "peak moment, as in capacity", resistance=True),
    KAPPA_U,
    Output("M_end", "moment", "moment that is left at failure", resistance=True),
    DUCTILITY,
    Output("mode", None, "the concrete fails after the steel yields, or before that, or a bar tears", labels=MODES),
)


@row_function
def _trace(row: Row, status: Lanes, b: Body, line: Line, sign: Lanes) -> Lanes:
    """Write the points: equal steps of curvature between the start, first yield, the peak and the end.

    The early steps are the shorter ones. Each top strain is guessed from the slopes at the two points before.
    """
    last, point, end = row.kappa.size - 1, line.start, line.end
    in_order = line.yielding.kappa < line.peak.kappa
    first = choose(in_order, line.yielding, line.peak)
    second = choose(line.yielding.kappa > line.peak.kappa, line.yielding, line.peak)
    at_first = clip(floor(last * sqrt(first.kappa / end.kappa) + 0.5), 1.0, last - 2.0)
    at_first = where((first.kappa > 0.0) & (first.kappa < second.kappa), at_first, 0.0)
    at_second = clip(floor(last * sqrt(second.kappa / end.kappa) + 0.5), at_first + 1.0, last - 1.0)
    at_second = where((second.kappa > 0.0) & (second.kappa < end.kappa), at_second, 0.0)

    step = slope_before = full(0.0)
    write_point(row, 0, step, sign * point.M)
    for k in range(1, last):
        fresh = (at_first == k - 1) | (at_second == k - 1) | (k == 1)
        if any_(fresh):
            goal = where(k <= at_first, first.kappa, where(k <= at_second, second.kappa, end.kappa))
            steps = where(k <= at_first, at_first, where(k <= at_second, at_second, last)) - (k - 1)
            step = where(fresh, (goal - point.kappa) / steps, step)
        marked, slope = (at_first == k) | (at_second == k), clip(point.K1 / point.K0, 0.0, b.section.shape.h)
        guess = point.top + step * (slope + where(fresh, 0.0, clip(0.5 * (slope - slope_before), -slope, 0.1 * slope)))
        found = state_at(b, line, point.kappa + step, guess, (status == OK) & ~marked)
        point, slope_before = choose(marked, choose(at_first == k, first, second), found), slope
        status = require(status, given(point.M), NO_EQUILIBRIUM)
        write_point(row, k, sign * point.kappa, sign * point.M)
    write_point(row, last, sign * end.kappa, sign * end.M)
    return status


@method("curvature", "nonlinear", source=SOURCE, inputs=(*INPUTS, POINTS), outputs=OUTPUTS, one_of=NEEDS)
def nonlinear(row: Row) -> tuple[Any, ...]:
    """Softening or confined concrete and hardening steel, from no curvature through the peak moment to failure.

    The line ends when the concrete or its core crushes, a bar breaks, or the section can no longer carry N. Concrete
    carries no tension, bars do not buckle, and the laws hold no memory of unloading.
    """
    room = scratch(ROOM)
    status, b = read_body(row, room)
    status, line = follow(status, b, room)
    sign = where(b.section.flipped, -1.0, 1.0)
    status = _trace(row, status, b, line, sign)
    to_kNm = sign * (1 / q.KNM)
    return (
        status,
        sign * line.yielding.kappa,
        to_kNm * line.yielding.M,
        sign * line.peak.kappa,
        to_kNm * line.peak.M,
        sign * line.end.kappa,
        to_kNm * line.end.M,
        line.end.kappa / line.yielding.kappa,
        where(line.torn, RUPTURE, where(given(line.yielding.M) | has_yielded(b, line.end), STEEL, CONCRETE)),
    )
