"""The exact envelope of a span under a train of moving loads, and under live load on one side of a section.

The train is stopped wherever it can be worst, and then counts as dead load. On one leg of its journey (t from 0 to 1),
take a gap of a piece between two axles (u from the piece's start). There the train's moment is α(t) + β(t) u, with
cubics α and β, and a placing of the standing loads adds a cubic S(u). An extreme lies

    at an end of the leg;
    on an edge of the gap, where u is linear in t, and so M and V are polynomials in t;
    or inside, where β′ = 0 for V, and S′ + β = 0 and α′ + β′ u = 0 for M: without u, a polynomial of degree 7.
"""

from typing import NamedTuple

from rckernels.analyses.beam.bounds import Bounds, joined, plus
from rckernels.analyses.beam.envelope import (
    Envelope,
    Forces,
    Piece,
    Side,
    further,
    named_sections,
    nothing_yet,
    piece_at,
    ways,
    with_piece,
)
from rckernels.analyses.beam.loads import Load, Span
from rckernels.analyses.beam.spans import Beam
from rckernels.analyses.beam.train import Leg, at_left_end, axle, first_leg, next_leg, shear_influence
from rckernels.declaration import Row
from rckernels.mechanics.zeros import find_zeros
from rckernels.simd import (
    NAN,
    Lanes,
    any_,
    choose,
    clip,
    full,
    given,
    recall,
    row_function,
    row_routine,
    scratch,
    where,
)
from rckernels.simd.polynomials import (
    MOST_TERMS,
    Polynomial,
    added,
    composed,
    derivative,
    integral,
    padded,
    product,
    value,
)


class Standing(NamedTuple):
    """The standing loads of a piece. `ahead` is the shear at u of the span's live load to the right of u alone, and
    NaN without `partial_live`."""

    piece: Piece
    left: Side
    right: Side
    ahead: Polynomial


class Gap(NamedTuple):
    """A part of a piece with no axle in it, on one leg: u at its two edges, and α and β, all as polynomials in t."""

    first: Polynomial
    last: Polynomial
    alpha: Polynomial
    beta: Polynomial


@row_function
def _moved(load: Load, u: Lanes) -> Load:
    return Load(load.P, load.w + load.slope * u, load.slope)


@row_function
def _part(on: Standing, first: Lanes, last: Lanes, train: Forces) -> Standing:
    """The part between two values of u, with the train's α and β in its dead load. If one is NaN, so are its forces."""
    p = on.piece
    dead, live = Forces(p.dead.M + train.M, p.dead.V + train.V), further(p.live, p.live_load, first)
    loads = _moved(p.dead_load, first), _moved(p.live_load, first)
    piece = Piece(p.x + first, last - first, further(dead, p.dead_load, first), live, loads[0], loads[1])
    return Standing(piece, on.left, on.right, composed(on.ahead, (first, 1.0)))


@row_function
def _shear(at: Forces, load: Load) -> Polynomial:
    return at.V, -load.w, -0.5 * load.slope


@row_routine
def _own_shear(on: Standing, placing: int) -> Polynomial:
    """The shear at u of the span's dead load, with none of its live load, all, that ahead of u, or that behind u."""
    whole, ahead = ((0.0, 0.0), (1.0, 0.0), (0.0, 1.0), (1.0, -1.0))[placing]
    shear = added(
        _shear(on.piece.dead, on.piece.dead_load), product(_shear(on.piece.live, on.piece.live_load), (whole,))
    )
    nothing = integral((0.0, 0.0, 0.0, 0.0, 0.0))  # as many terms as `on.ahead`, which may be NaN
    return added(shear, product(on.ahead, (ahead,)) if placing > 1 else nothing)


@row_function
def _placings(on: Standing) -> int:
    """How many of `_own_shear` any row has."""
    return 4 if any_(given(on.ahead[0])) else 2


@row_routine
def _with_standing(found: Envelope, on: Standing) -> Envelope:
    """The envelope with every section of the piece in it, under every placing of the live load."""
    found, room = with_piece(found, on.piece, on.left, on.right), scratch(MOST_TERMS)
    for placing in range(2, _placings(on)):
        shear = composed(_own_shear(on, placing), (0.0, on.piece.length))
        for k in range(-2, find_zeros(padded(derivative(shear)), 4, room)):
            V = value(shear, recall(room, k) if k >= 0 else full(k + 2.0))
            bounds = plus(plus(Bounds(V, V), on.left.unit.V, on.left.moment), on.right.unit.V, on.right.moment)
            found = Envelope(found.M, found.x, joined(found.V, bounds))
    return found


@row_routine
def _stopped(found: Envelope, on: Standing, gap: Gap, t: Lanes) -> Envelope:
    """The envelope with the train at t in it."""
    first = clip(value(gap.first, t), 0.0, on.piece.length)
    last = clip(value(gap.last, t), first, on.piece.length)
    return _with_standing(found, _part(on, first, last, Forces(value(gap.alpha, t), value(gap.beta, t))))


@row_routine
def _stopped_at_zeros(found: Envelope, on: Standing, gap: Gap, p: Polynomial, degree: int) -> Envelope:
    room = scratch(MOST_TERMS)
    for k in range(find_zeros(p, degree, room)):
        if any_(given(recall(room, k))):
            found = _stopped(found, on, gap, recall(room, k))
    return found


@row_routine
def _with_gap(found: Envelope, on: Standing, gap: Gap) -> Envelope:
    """The envelope with the train in it at each t that the head of this file lists."""
    for t in (0.0, 1.0):
        found = _stopped(found, on, gap, full(t))
    alpha_t, beta_t = derivative(gap.alpha), derivative(gap.beta)
    found = _stopped_at_zeros(found, on, gap, padded(beta_t), _degree(beta_t))
    for edge in (gap.first, gap.last):  # the sections that stay in place
        fixed = added(alpha_t, product(beta_t, (where(edge[1] == 0.0, edge[0], NAN),)))
        found = _stopped_at_zeros(found, on, gap, padded(fixed), _degree(fixed))
    if not any_(on.piece.length > 0.0):
        return found

    extent = where(on.piece.length > 0.0, 1.0, NAN)
    for placing in range(_placings(on)):
        shear = product(_own_shear(on, placing), (extent,))
        for edge in (gap.first, gap.last):
            riding = added(derivative(composed(shear, _riding(edge))), beta_t)
            found = _stopped_at_zeros(found, on, gap, padded(riding), _degree(riding))
        for i in range(ways(on.left) if placing < 2 else 0):
            for j in range(ways(on.right)):
                sides = on.left.moment[i] * on.left.unit.V + on.right.moment[j] * on.right.unit.V
                V = added(gap.beta, (shear[0] + sides,))  # at u = 0
                edge = _riding(gap.first)  # the gap before an axle meets this one under it
                V_edge = added(V, composed((0.0, shear[1], shear[2]), edge))
                under = added(added(alpha_t, product(beta_t, edge)), product(V_edge, (edge[1],)))
                found = _stopped_at_zeros(found, on, gap, padded(under), _degree(under))
                inside = product(added(product(V, beta_t), product(alpha_t, (-shear[1],))), beta_t)
                inside = added(inside, product(product(alpha_t, alpha_t), (shear[2],)))
                found = _stopped_at_zeros(found, on, gap, inside, _degree(inside))
    return found


@row_function
def _degree(p: Polynomial) -> int:
    return len(p) - 1


@row_function
def _riding(edge: Polynomial) -> Polynomial:
    """The edge if it is an axle, else NaN."""
    return edge[0], where(edge[1] == 0.0, NAN, edge[1])


@row_function
def _gap(row: Row, span: Span, piece: Piece, leg: Leg, after: int, M: Polynomial, V: Polynomial) -> Gap:
    """The gap that follows an axle on the piece, or for −1 its start; NaN if that axle is elsewhere.

    M and V are the train's at the left end of the span.
    """
    start, first = piece.x, (full(0.0), full(0.0))
    end, last = piece.x + piece.length, (piece.length, full(0.0))
    if after >= 0:
        _, middle, place = axle(row, after, leg, span)
        start, first = where((middle > start) & (middle < end), middle, NAN), added(place, (-piece.x,))
    alpha, beta = added(M, product(V, (piece.x,))), V
    for k in range(row.P_k.size):
        P, middle, place = axle(row, k, leg, span)
        u, passed = added(place, (-piece.x,)), where(middle <= start, P, 0.0)
        alpha, beta = added(alpha, product(u, (passed,))), added(beta, (-passed,))
        nearer = (middle > start) & (middle < end)
        end, last = where(nearer, middle, end), choose(nearer, u, last)
    return Gap(first, last, alpha, product(beta, (where(given(start), 1.0, NAN),)))


@row_routine
def _with_journey(found: Envelope, row: Row, beam: Beam, k: int, span: Span, on: Standing) -> Envelope:
    """The envelope with a piece of the k-th span in it, with the train off the beam and anywhere on it."""
    found, start = _with_standing(found, on), span.start + on.piece.x
    marks = start, start + on.piece.length
    for heading in (1.0, -1.0):
        leg = first_leg(row, beam, heading, marks)
        while any_(given(leg.stop + on.piece.dead.V)):
            M, V = at_left_end(row, beam, k, leg)
            for after in range(-1, row.P_k.size):
                gap = _gap(row, span, on.piece, leg, after, M, V)
                if any_(given(gap.beta[0])):
                    found = _with_gap(found, on, gap)
            leg = next_leg(row, beam, leg, marks)
    return found


@row_routine
def span_under_train(
    row: Row, beam: Beam, k: int, span: Span, dead: Forces, live: Forces, left: Side, right: Side
) -> tuple[Envelope, Lanes, Envelope]:
    """As `span_envelope`, for the k-th span of a beam that may have moving loads or `partial_live`."""
    whole = middle = station = Envelope(nothing_yet(), full(0.0), nothing_yet())
    x, none = full(0.0), Forces(full(0.0), full(0.0))
    influence = composed(shear_influence(beam, k, span), (0.0, 1.0 / span.length))
    ahead = where(row.partial_live == 1.0, live.V, NAN)
    for _ in range(1 + row.P_k.size + 2 * row.w_k.size):
        if not any_(x < span.length):
            break
        piece, x = piece_at(row, span, x, dead, live)
        load, unit = piece.live_load, composed(influence, (piece.x, 1.0))
        passed = integral(product((-load.w, -load.slope), unit))
        on = Standing(piece, left, right, added(passed, (ahead - load.P * unit[0],)))
        to_middle, to_station = named_sections(row, span, piece, x)
        for first, last in ((full(0.0), piece.length), (to_middle, to_middle), (to_station, to_station)):
            # The three envelopes take turns in one call, since each call that is written out is compiled anew.
            whole, middle, station = (
                middle,
                station,
                _with_journey(whole, row, beam, k, span, _part(on, first, last, none)),
            )
        dead, live = further(piece.dead, piece.dead_load, piece.length), further(piece.live, load, piece.length)
        ahead = value(on.ahead, piece.length)
    return whole, middle.M.low, station
