"""The laws of a confined section as lists of points, for the peers. They are worked out apart from the kernels."""

import math
from collections.abc import Callable

from rcbatch.bench.peers.common import ES, UNLIMITED, Section

Points = tuple[list[float], list[float]]
"""Strains and stresses, negative in compression."""

_PEAK, _SPALLED, _EPS_SU = 0.002, 0.006, 0.1
_TENSION = (1e-12, UNLIMITED)
"""Strains without stress. They begin a hair above zero, so that unloaded concrete has its stiffness."""


def inset(s: Section) -> float:
    """From a face to the core."""
    return s.stirrup_cover + s.stirrup_diameter / 2


def _popovics(fc: float, peak: float, Ec: float) -> Callable[[float], float]:
    r = Ec / (Ec - fc / peak)
    return lambda strain: fc * r * strain / peak / (r - 1 + (strain / peak) ** r)


def cover(s: Section, pieces: int) -> Points:
    stress = _popovics(s.fc, _PEAK, 5000 * math.sqrt(s.fc))
    strains = [2 * _PEAK * k / pieces for k in range(pieces, 0, -1)]
    stresses = [0.0, 0.0, *(-stress(e) for e in strains), 0.0, 0.0]
    return [-UNLIMITED, -_SPALLED, *(-e for e in strains), *_TENSION], stresses


def core(s: Section, pieces: int) -> Points:
    bc, dc, tie = s.b - 2 * inset(s), s.h - 2 * inset(s), s.stirrup_diameter
    arches = 2 * ((bc - tie) ** 2 / (s.stirrup_legs - 1) + (dc - tie) ** 2 / (s.stirrup_legs_lat - 1)) / 6
    effective = (bc * dc - arches) * (1 - (s.spacing - tie) / (2 * bc)) * (1 - (s.spacing - tie) / (2 * dc))
    leg = math.pi * tie**2 / 4 / s.spacing
    ratios = s.stirrup_legs * leg / bc, s.stirrup_legs_lat * leg / dc
    pressure = effective / (bc * dc - s.As - s.As2) * s.fy * math.sqrt(math.prod(ratios)) / s.fc
    fcc = s.fc * (2.254 * math.sqrt(1 + 7.94 * pressure) - 2 * pressure - 1.254)
    stress = _popovics(fcc, _PEAK * (1 + 5 * (fcc / s.fc - 1)), 5000 * math.sqrt(s.fc))
    last = 1.02 * (0.004 + 1.4 * sum(ratios) * s.fy * _EPS_SU / fcc)
    strains = [0.001 * ((1 + last / 0.001) ** (k / pieces) - 1) for k in range(pieces, 0, -1)]
    return [*(-e for e in strains), *_TENSION], [*(-stress(e) for e in strains), 0.0, 0.0]


def steel(s: Section, pieces: int) -> Points:
    shares = [k / (pieces // 2) for k in range(pieces // 2 + 1)]
    strains = [s.fy / ES, *(s.eps_hardening + (_EPS_SU - s.eps_hardening) * each for each in shares)]
    stresses = [s.fy, *(s.fu - (s.fu - s.fy) * (1 - each) ** 2 for each in shares)]
    return [*(-e for e in strains[::-1]), *strains], [*(-f for f in stresses[::-1]), *stresses]
