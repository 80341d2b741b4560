"""The linear-elastic section under N and M, with or without concrete in tension.

Steel counts n-fold. A state is the stress that concrete would have at each depth: `top − slope · y`, compression
positive.
"""

from typing import NamedTuple

from rckernels.mechanics.roots import root_finder
from rckernels.mechanics.section import Section, bar, upside_down
from rckernels.mechanics.shape import Zone, gross, zone
from rckernels.simd import NAN, Lanes, Mask, any_, choose, clip, everywhere, full, maximum, minimum, row_function, where


class Part(NamedTuple):
    """A transformed area, the depth of its centroid, and its inertia about that."""

    area: Lanes
    centroid: Lanes
    inertia: Lanes


class Elastic(NamedTuple):
    """A state: the stress plane, and the inertia and lever arm of the section that is at work in it."""

    top: Lanes
    slope: Lanes
    inertia: Lanes
    z: Lanes


@row_function
def steel_part(s: Section, n: Lanes) -> Part:
    """All the bars, n-fold."""
    area = first = inertia = full(0.0)
    origin, _ = bar(s, 0)  # so that a single layer has its own depth and no inertia, exactly
    for k in range(s.levels):
        depth, As = bar(s, k)
        area += As
        first += As * (depth - origin)
    centroid = minimum(origin + first / maximum(area, 1e-300), s.shape.h)  # rounding must not push it outside
    for k in range(s.levels):
        depth, As = bar(s, k)
        inertia += As * (depth - centroid) ** 2
    return Part(n * area, centroid, n * inertia)


@row_function
def whole_part(s: Section, steel: Part, n: Lanes) -> Part:
    """The uncracked transformed section."""
    concrete, centroid, inertia = gross(s.shape)
    bars, own = steel.area, steel.inertia
    if any_(s.displace):
        net = where(s.displace, 1.0 - 1.0 / n, 1.0)
        bars, own = net * bars, net * own
    area, apart = concrete + bars, steel.centroid - centroid
    share = bars / area
    return Part(area, centroid + share * apart, inertia + own + concrete * share * apart**2)


@row_function
def linear(part: Part, N: Lanes, M_top: Lanes) -> Elastic:
    """σ = N/A ± M/W (Riepert 36, 37). `M_top` is the sagging moment about the top face."""
    slope = (M_top + N * part.centroid) / part.inertia
    return Elastic(N / part.area + slope * part.centroid, slope, part.inertia, full(NAN))


@row_function
def _bars_about(s: Section, n: Lanes, x: Lanes, cracked: bool) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """The first and second moments about x of the bars above it, then of those below."""
    above = above2 = below = below2 = full(0.0)
    net = where(s.displace, n - 1.0, n)
    for k in range(s.levels):
        depth, As = bar(s, k)
        up, down = maximum(x - depth, 0.0), maximum(depth - x, 0.0)
        above += As * up
        above2 += As * up * up
        below += As * down
        below2 += As * down * down
    lower = n if cracked else net
    return net * above, net * above2, lower * below, lower * below2


@row_function
def _lever_arm(above: Lanes, above2: Lanes, below: Lanes, below2: Lanes) -> Lanes:
    """The distance between the resultants of all compression and all tension; NaN if there is only one."""
    return where((above > 0.0) & (below > 0.0), (above2 * below + below2 * above) / (above * below), NAN)


@row_function
def uncracked_arm(s: Section, n: Lanes, state: Elastic) -> tuple[Lanes, Lanes]:
    """The lever arm of an uncracked state, and the force in its concrete tension wedge."""
    h = s.shape.h
    x = clip(state.top / state.slope, 0.0, h)
    upper, lower = zone(s.shape, x), zone(upside_down(s, everywhere(True)).shape, h - x)
    above, above2, below, below2 = _bars_about(s, n, x, False)
    z = _lever_arm(upper.first + above, upper.second + above2, lower.first + below, lower.second + below2)
    return z, where(state.slope > 0.0, state.slope * lower.first, -state.slope * upper.first)


@row_function
def _transformed(s: Section, steel: Part, x: Lanes) -> Zone:
    """The concrete above x together with all the steel."""
    width, area, first, second = zone(s.shape, x)
    arm = x - steel.centroid
    area += steel.area
    first += steel.area * arm
    second += steel.area * arm * arm + steel.inertia
    if any_(s.displace):
        for k in range(s.levels):
            depth, As = bar(s, k)
            hole = where(s.displace & (depth < x), As, 0.0)
            area -= hole
            first -= hole * (x - depth)
            second -= hole * (x - depth) ** 2
    return Zone(width, area, first, second)


@row_function
def _axis_residual(x: Lanes, problem: tuple[Section, Part, Lanes, Lanes]) -> tuple[Lanes, Lanes]:
    """f = Mx·S − N·I, all about the neutral axis; for a rectangle, Riepert's cubic (IX) times N.

    Its derivatives are Mx·A − N·S and Mx·width. The pair returned gives Halley's step.
    """
    s, steel, N, M_top = problem
    part = _transformed(s, steel, x)
    moment = M_top + N * x
    f, slope = moment * part.first - N * part.second, moment * part.area - N * part.first
    return f * abs(slope), slope * slope - 0.5 * f * moment * part.width


_find_axis = root_finder(_axis_residual)


@row_function
def _partly_compressed(s: Section, steel: Part, n: Lanes, N: Lanes, M_top: Lanes, active: Mask) -> Elastic:
    """The state with concrete compressed from the top down to some x inside the section. NaN if there is none.

    f is convex wherever the load bends the section the right way about x, which gives the bracket.
    """
    h, load = s.shape.h, -M_top / N
    low, high = where(N > 0.0, maximum(load, 0.0), 0.0), where(N < 0.0, minimum(load, h), h)
    # Halley's step triples the digits only where f is smooth: not across a flange's edge or a displacing bar.
    tolerance = where(s.displace, 1e-11, where(s.shape.flanged, 1e-7, 1e-5))
    x = _find_axis((s, steel, N, M_top), high, low, high, active, tolerance)
    x = clip(x, 0.0, h)
    part = _transformed(s, steel, x)
    slope = (M_top + N * x) / part.second
    concrete = zone(s.shape, x)
    above, above2, below, below2 = _bars_about(s, n, x, True)
    above += concrete.first
    balanced = abs(slope * (above - below) - N) <= 1e-9 * slope * (above + below)
    balanced &= (below > 0.0) | (x > 1e-7 * h)  # without a tie, a load on the very edge balances only by rounding
    z = _lever_arm(above, above2 + concrete.second, below, below2)
    return Elastic(where(balanced, slope * x, NAN), slope, part.second - part.first**2 / part.area, z)


@row_function
def cracked(s: Section, n: Lanes, N: Lanes, M_top: Lanes, active: Mask) -> Elastic:
    """The state with no concrete in tension. Its `top` is NaN where there is no equilibrium."""
    h, steel = s.shape.h, steel_part(s, n)
    state = linear(whole_part(s, steel, n), N, M_top)

    # A tension leaves the concrete unstressed while it acts between the resultants that the steel alone has with
    # zero strain at the top face and at the bottom face.
    about_steel = M_top + N * steel.centroid
    pull = N * steel.inertia * (1.0 + 1e-14)
    noise = 1e-14 * abs(N) * h
    top_closed = steel.area * steel.centroid * (about_steel - noise) + pull > 0.0
    bottom_closed = steel.area * (h - steel.centroid) * (about_steel + noise) - pull < 0.0
    pushed = N > 0.0
    sagging = (pushed & (state.top < state.slope * h)) | (~pushed & top_closed)
    hogging = (pushed & (state.top < 0.0)) | (~pushed & bottom_closed)
    pulled = ~(pushed | sagging | hogging)
    if any_(pulled):
        spread = steel.inertia > 1e-20 * steel.area * h * h
        slope = where(spread, about_steel / steel.inertia, 0.0)
        # A single layer takes no moment. That decides where it lies on a face, with no concrete beyond it to help.
        carried = (steel.area > 0.0) & (spread | (abs(about_steel) <= 1e-9 * abs(N) * h))
        top = where(carried, N / steel.area + slope * steel.centroid, NAN)
        state = choose(pulled, Elastic(top, slope, steel.inertia, state.z), state)

    if any_(hogging):
        s, M_top = upside_down(s, hogging), where(hogging, -M_top - N * h, M_top)
        steel = Part(steel.area, where(hogging, h - steel.centroid, steel.centroid), steel.inertia)
    split = _partly_compressed(s, steel, n, N, M_top, active & (sagging | hogging))
    top, slope = where(hogging, split.top - split.slope * h, split.top), where(hogging, -split.slope, split.slope)
    return choose(sagging | hogging, Elastic(top, slope, split.inertia, split.z), state)
