"""Stress-strain laws for the ultimate state, by EN 1992-1-1:2004 and ACI 318. Compression is positive."""

import math
from typing import NamedTuple

from rckernels import quantities as q
from rckernels.declaration import Row
from rckernels.mechanics import aci
from rckernels.mechanics.materials import concrete_strengths, within_strain_limit
from rckernels.simd import (
    Lanes,
    clip,
    full,
    given,
    maximum,
    minimum,
    otherwise,
    power,
    rarely,
    row_function,
    where,
)
from rckernels.status import reason, require

FU_BELOW_FY = reason(60, "fu is below fy")
LIMIT_TOO_SMALL = reason(61, "eps_su is not above the yield and crushing strains")

_LIMITS = (q.eps_su, q.fu.or_else("no hardening; used only with eps_su"))
MATERIALS = (*q.STRENGTHS, q.fy, q.Es, *_LIMITS, *q.EC2_FACTORS)
"""The inputs of `ec2_law`."""
ACI_MATERIALS = (*q.STRENGTHS, q.fy, aci.Es, *_LIMITS, *q.FACTORS, q.aci_units)
"""The inputs of `aci_law`."""


class Steel(NamedTuple):
    """Elastic up to the design strength `fy`, then rising with the modulus `Eh` to the strain limit, if any.

    A brittle bar, such as one of FRP, has its limit at `fy`.
    """

    Es: Lanes
    fy: Lanes
    Eh: Lanes
    eps_su: Lanes


class Law(NamedTuple):
    """Concrete of design strength `fc` that crushes at `eps_cu` in bending and `eps_c2` under uniform strain.

    `form` is the exponent of the parabola for EC2, and β1 for ACI.
    """

    fc: Lanes
    eps_c2: Lanes
    eps_cu: Lanes
    form: Lanes
    steel: Steel


@row_function
def steel_stress(steel: Steel, strain: Lanes) -> tuple[Lanes, Lanes]:
    """The stress and the tangent modulus."""
    elastic = steel.Es * strain
    capped = clip(elastic, -steel.fy, steel.fy)
    if rarely(steel.Eh > 0.0):
        return capped + steel.Eh * (elastic - capped) / steel.Es, where(capped == elastic, steel.Es, steel.Eh)
    return capped, where(capped == elastic, steel.Es, 0.0)


@row_function
def factored(strength: Lanes, gamma: Lanes) -> Lanes:
    """strength / gamma, without the cost of dividing by 1."""
    return strength / gamma if rarely(gamma != 1.0) else strength


@row_function
def _steel(row: Row, status: Lanes, Es: Lanes, eps_cu: Lanes) -> tuple[Lanes, Steel]:
    fy, Eh, limited = factored(row.fy, row.gamma_s), full(0.0), given(row.eps_su)
    if rarely(limited):
        status = require(status, ~limited | ~(row.fu < row.fy), FU_BELOW_FY)
        hardens, at_yield = row.fu > row.fy, abs(row.eps_su * Es - fy) <= 0.01 * fy
        sound = where(hardens, maximum(fy / Es, eps_cu), where(at_yield, 0.0, eps_cu)) < row.eps_su
        status = require(status, ~limited | sound, LIMIT_TOO_SMALL)
        Eh = where(limited & hardens, (row.fu - row.fy) / row.gamma_s / (row.eps_su - fy / Es), 0.0)
        fy = within_strain_limit(row, fy, Es)
    return status, Steel(Es, fy, Eh, otherwise(row.eps_su, math.inf))


@row_function
def parabola_constants(fck: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """εc2, εcu2 and the exponent n of EC2 table 3.1, held at their C90 values above that."""
    eps_c2, eps_cu, exponent, high = full(0.002), full(0.0035), full(2.0), fck > 50.0
    if rarely(high):
        held = minimum(fck, 90.0)
        fade = (0.01 * (90.0 - held)) ** 4
        eps_cu = where(high, 0.0026 + 0.035 * fade, eps_cu)
        exponent = where(high, 1.4 + 23.4 * fade, exponent)
        eps_c2 = where(high, 0.002 + 0.000085 * power(held - 50.0, 0.53), eps_c2)
    return eps_c2, eps_cu, exponent


class Shares(NamedTuple):
    """Where EC2 concrete crushes, the parabola takes up the share `curved` of x and falls `short` of a full block by a
    share of x. What any part of it lacks has its centroid above that part's end, by the share `rise` of its length."""

    curved: Lanes
    short: Lanes
    rise: Lanes


@row_function
def _shares(eps_c2: Lanes, eps_cu: Lanes, n: Lanes) -> Shares:
    return Shares(eps_c2 / eps_cu, eps_c2 / (eps_cu * (n + 1.0)), 1.0 / (n + 2.0))


@row_function
def parabola_shares(law: Law) -> Shares:
    """Up to C50 they are constants, for which no division need be waited for."""
    if rarely(law.form != 2.0):
        return _shares(law.eps_c2, law.eps_cu, law.form)
    return _shares(full(0.002), full(0.0035), full(2.0))


@row_function
def ec2_law(row: Row, status: Lanes) -> tuple[Lanes, Law]:
    """The parabola-rectangle of 3.1.7: σ = fcd (1 − (1 − ε/εc2)ⁿ) up to εc2, with fcd = αcc fc / γc."""
    status, fck, _, _ = concrete_strengths(row, status)
    eps_c2, eps_cu, exponent = parabola_constants(fck)
    status, steel = _steel(row, status, row.Es, eps_cu)
    return status, Law(factored(row.alpha_cc * fck, row.gamma_c), eps_c2, eps_cu, exponent, steel)


@row_function
def aci_law(row: Row, status: Lanes) -> tuple[Lanes, Law]:
    """The block of 22.2.2.4: 0.85 fc over β1 x, with εcu = 0.003."""
    status, fc, _, _ = concrete_strengths(row, status)
    eps_cu = full(0.003)
    status, steel = _steel(row, status, aci.steel_modulus(row), eps_cu)
    beta_1 = aci.block_depth_factor(row, fc)
    return status, Law(factored(0.85 * row.alpha_cc * fc, row.gamma_c), eps_cu, eps_cu, beta_1, steel)


@row_function
def to_the_form(u: Lanes, exponent: Lanes) -> Lanes:
    """uⁿ for the parabola; a plain square up to C50."""
    if rarely(exponent != 2.0):
        return where(exponent == 2.0, u * u, power(u, exponent))
    return u * u
