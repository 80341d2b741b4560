"""Writing the results of each span and support, in kN and kNm. Those that a beam does not have are NaN."""

from rckernels.analyses.beam.bounds import Bounds, both, magnitude, only
from rckernels.analyses.beam.columns import FREE
from rckernels.analyses.beam.envelope import Envelope
from rckernels.analyses.beam.loads import Span, on_support
from rckernels.declaration import Row
from rckernels.quantities import KN, KNM
from rckernels.simd import NAN, Items, Lanes, Mask, full, put, row_function, where
from rckernels.status import NO_FINITE_RESULT, require

NOISE = 1e-13
"""Of the greatest value in a span: anything less is the rounding error of a zero."""
LARGEST = 1e100
"""Forces beyond this could overflow in the search for extremes."""


@row_function
def _result(bounds: Bounds, size: Lanes, unit: float, rows: Mask) -> Bounds:
    """The bounds in the output's unit and without rounding noise; NaN outside `rows`."""
    low = where(abs(bounds.low) <= NOISE * size, 0.0, bounds.low * (1.0 / unit))
    high = where(abs(bounds.high) <= NOISE * size, 0.0, bounds.high * (1.0 / unit))
    return only(rows, Bounds(low, high), NAN)


@row_function
def _put_bounds(lows: Items, highs: Items, k: int, bounds: Bounds) -> None:
    put(lows, k, bounds.low)
    put(highs, k, bounds.high)


@row_function
def report_span(
    row: Row, status: Lanes, k: int, span: Span, found: tuple[Envelope, Lanes, Envelope]
) -> tuple[Lanes, Bounds, Bounds, Bounds, Bounds]:
    """Write what `span_envelope` found. Gives the status, then moment and shear in the span and at the station."""
    whole, middle, station = found
    present, M_size, V_size = span.length > 0.0, magnitude(whole.M), magnitude(whole.V)
    status = require(status, ~present | (abs(M_size) + abs(V_size) < LARGEST), NO_FINITE_RESULT)
    M, V = _result(whole.M, M_size, KNM, present), _result(whole.V, V_size, KN, present)
    _put_bounds(row.M_span_min, row.M_span_max, k, M)
    _put_bounds(row.V_span_min, row.V_span_max, k, V)
    put(row.M_mid_min, k, _result(Bounds(middle, middle), M_size, KNM, present).low)
    put(row.x_span, k, where(present, span.start + whole.x, NAN))
    return status, M, V, _result(station.M, M_size, KNM, present), _result(station.V, V_size, KN, present)


@row_function
def report_support(
    row: Row, status: Lanes, k: int, count: Lanes, position: Lanes, slack: Lanes, M: Bounds, R: Bounds
) -> Lanes:
    """Write the k-th support of a beam of `count` spans. `R` comes from the spans; loads on the support add to it."""
    free = ((row.left_end == FREE) & (k == 0)) | ((row.right_end == FREE) & (count == k))
    R = only(~free, both(R, on_support(row, position, slack)), 0.0)
    _put_bounds(row.M_support_min, row.M_support_max, k, _result(M, full(0.0), KNM, count >= k))
    _put_bounds(row.R_min, row.R_max, k, _result(R, full(0.0), KN, count >= k))
    size = abs(R.low) + abs(R.high) + abs(M.low) + abs(M.high)
    return require(status, (count < k) | (size < LARGEST), NO_FINITE_RESULT)


@row_function
def report_absent(row: Row, first: int) -> None:
    """Blank the spans from `first` on, and the supports at their right ends."""
    for k in range(first, row.L_k.size):
        for of_span in (row.M_span_max, row.x_span, row.M_span_min, row.M_mid_min, row.V_span_max, row.V_span_min):
            put(of_span, k, full(NAN))
        for of_support in (row.M_support_min, row.M_support_max, row.R_max, row.R_min):
            put(of_support, k + 1, full(NAN))
