"""The largest spacing of the tension bars by ACI 318-19, 24.3.2. The edition of 2014 has the same rule."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from rckernels import quantities as q
from rckernels.analyses.crack import service
from rckernels.analyses.crack.service import Face, any_state, bending_state, check_face, face, quick_state, top_is_worse
from rckernels.declaration import Input, Output, Row, Shortcut, method
from rckernels.mechanics import aci as constants
from rckernels.mechanics.aci import concrete_modulus, constant, steel_modulus
from rckernels.mechanics.bar_layers import bar_diameter, bars_of
from rckernels.mechanics.biaxial import loads
from rckernels.mechanics.biaxial.loads import read_loads
from rckernels.mechanics.elastic import Elastic
from rckernels.mechanics.materials import concrete_strengths
from rckernels.mechanics.section import BAR_ROOM
from rckernels.mechanics.tee import Tee
from rckernels.quantities import INCH, PSI
from rckernels.simd import (
    Lanes,
    Mask,
    choose,
    given,
    maximum,
    minimum,
    otherwise,
    rarely,
    row_function,
    scratch,
    where,
)
from rckernels.status import reason, require

COVER_MISSING = reason(735, "cover is missing, or h and bar_diameter")
LOAD_MISSING = reason(736, "M or fy is missing")


@row_function
def _read(row: Row) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """The status, modular ratio, N and M."""
    status, N, _, M = read_loads(row, row.status)
    strength_status, fc, _, _ = concrete_strengths(row, status)
    modulus_status, Ec = concrete_modulus(row, strength_status, fc)
    n = otherwise(row.modular_ratio, steel_modulus(row) / Ec)
    return where(given(row.modular_ratio) | given(row.Ec), status, modulus_status), n, N, M


@row_function
def _largest_spacing(row: Row, fs: Lanes, cover: Lanes) -> Lanes:
    """Infinite for bars without tension."""
    ratio = constant(row, 280.0, 40000 * PSI) / fs
    by_cover = constant(row, 380.0, 15 * INCH) * ratio - 2.5 * cover
    return maximum(minimum(by_cover, constant(row, 300.0, 12 * INCH) * ratio), 0.0)


@row_function
def _judged(row: Row, status: Lanes, f: Face, stretched: Mask) -> tuple[Lanes, Lanes, Lanes]:
    """The status, largest spacing and utilisation of one face."""
    status = require(check_face(row, status, f, stretched), ~stretched | given(f.cover), COVER_MISSING)
    largest = where(stretched, _largest_spacing(row, f.sigma_s, f.cover), math.inf)
    return status, largest, f.spacing / largest


@row_function
def _report(row: Row, status: Lanes, s: Tee, n: Lanes, state: Elastic) -> tuple[Any, ...]:
    top = top_is_worse(s, state)
    f = face(row, s, n, state, top)
    status, largest, utilisation = _judged(row, status, f, f.near > 0.0)
    fs = f.sigma_s
    if rarely(f.far > 0.0):
        other = face(row, s, n, state, ~top)
        status, limit, share = _judged(row, status, other, (f.far > 0.0) & (other.As > 0.0))
        worse = where(given(share + utilisation), share - utilisation, largest - limit) > 0.0
        largest, utilisation = where(worse, limit, largest), where(worse, share, utilisation)
        fs = where(worse, other.sigma_s, fs)
    return status, largest, fs, utilisation


@row_function
def _without_load(row: Row) -> tuple[Any, ...]:
    """With fs = ⅔ fy (24.3.2.1), which needs no section."""
    top, fs = row.hogging == 1.0, row.fy * (2 / 3)
    diameter, spacing = bars_of(row, top)
    cover = otherwise(row.cover, where(top, row.d2, row.h - row.d) - 0.5 * diameter)
    status = require(require(row.status, given(fs), LOAD_MISSING), given(cover), COVER_MISSING)
    largest = _largest_spacing(row, fs, cover)
    return require(status, cover >= 0.0, service.BAR_OUTSIDE), largest, fs, spacing / largest


def _shortcut(name: str, inputs: tuple[Input, ...], state_of: Callable[..., Any]) -> Shortcut:
    @row_function
    def solve(row: Row) -> tuple[Any, ...]:
        status, n, N, M = _read(row)
        status, s, state = state_of(row, status, n, N, M)
        return _report(row, status, s, n, state)

    return Shortcut(name, (*inputs, q.aci_units), solve)


@method(
    "crack",
    "aci",
    source="ACI 318-19 and 318-14, 24.3.2",
    inputs=(
        *(each.or_else("needed with M") if each.key in ("b", "d", "As") else each for each in service.SECTION),
        replace(loads.M, fallback="N e; without any load the steel stress is ⅔ fy", usual=None),
        *service.LOADS[1:],
        bar_diameter.or_else("needed without cover"),
        *service.BARS,
        *q.STRENGTHS,
        q.Ec.or_else("from fc"),
        q.modular_ratio.or_else("Es / Ec"),
        constants.Es,
        q.fy.or_else("needed without a load"),
        q.aci_units,
        q.lightweight_factor,
        *service.REFUSED,
    ),
    outputs=(
        Output("bar_spacing_max", "length", "largest spacing of the tension bars", resistance=True, unbounded=True),
        service.STEEL_STRESS,
        Output(
            "crack_utilisation", "ratio", "bar_spacing / bar_spacing_max", True, needs=("bar_spacing",), unbounded=True
        ),
    ),
    one_of=(("M", "e", "N", "fy"), ("cover", "bar_diameter")),
    shortcuts=(_shortcut("bending", service.PLAIN, bending_state), _shortcut("tee", service.FLANGED, quick_state)),
)
def aci(row: Row) -> tuple[Any, ...]:
    """The spacing of the bars at the tension face that keeps cracks fine. The code gives no width.

    s ≤ 380 (280/fs) − 2.5 c and s ≤ 300 (280/fs) (table 24.3.2; 15, 12 and 40000 in inches and psi). fs is that of the
    cracked section under the service load, or ⅔ fy without one.
    """
    status, n, N, M = _read(row)
    status, s, state = any_state(row, status, scratch(BAR_ROOM), n, N, M)
    idle = (math.inf == row.M) & (row.e == math.inf) & (row.N == 0.0)  # an absent M or e is infinite
    return choose(idle, _without_load(row), _report(row, status, s, n, state))
