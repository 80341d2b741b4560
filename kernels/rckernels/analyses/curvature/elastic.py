"""The moment-curvature line of a linear-elastic section: the states of `stress` as the moment grows to M."""

import math
from typing import Any

from rckernels import quantities as q
from rckernels.analyses.curvature.common import LINE, write_point
from rckernels.analyses.interaction.methods import POINTS
from rckernels.declaration import Row, method
from rckernels.mechanics import elastic
from rckernels.mechanics.loads import read_load
from rckernels.mechanics.materials import modular_ratio
from rckernels.mechanics.section import BAR_ROOM, Section, read_section
from rckernels.mechanics.tee import H_MISSING
from rckernels.simd import Lanes, given, otherwise, row_function, scratch, where
from rckernels.status import NO_EQUILIBRIUM, OK, require

INPUTS = (
    *q.SECTION,
    q.M.or_else("N e"),
    q.N,
    q.e.or_else("M is used"),
    q.modular_ratio,
    q.Es,
    q.Ec.or_else("Es / modular_ratio"),
    q.hogging.out_of_scope(),
    POINTS,
)
NEEDS = (*q.SECTION_NEEDS, ("M", "e"))


@row_function
def _read(row: Row, room: int) -> tuple[Lanes, Section, Lanes, Lanes, Lanes, Lanes]:
    """The status, section, N, M, modular ratio and 1 / Ec."""
    status, s = read_section(row, room)
    status, N, M = read_load(row, status, True)
    n = modular_ratio(row)
    return status, s, N, M, n, otherwise(1.0 / row.Ec, n / row.Es)


@method("curvature", "cracked", source="Riepert 1926, IV to VI and IX", inputs=INPUTS, outputs=LINE, one_of=NEEDS)
def cracked(row: Row) -> tuple[Any, ...]:
    """Linear materials and no concrete in tension, in equal steps of the moment from 0 to M.

    No strength enters, so the line has no cracking, yield or failure. It is straight unless there is an axial force.
    """
    status, s, N, M, n, per_Ec = _read(row, scratch(BAR_ROOM))
    status = require(status, given(row.h) | s.shape.circle | ((N == 0.0) & (M >= 0.0)), H_MISSING)
    for k in range(row.kappa.size):
        moment = M * (k / (row.kappa.size - 1))
        unloaded = (N == 0.0) & (moment == 0.0)
        state = elastic.cracked(s, n, N, moment - N * s.centroid, (status == OK) & ~unloaded)
        kappa = where(unloaded, 0.0, state.slope * per_Ec)
        status = require(status, (unloaded | given(state.top)) & (abs(kappa) < math.inf), NO_EQUILIBRIUM)
        write_point(row, k, kappa, moment)
    return (status,)


@method(
    "curvature",
    "uncracked",
    source="Riepert 1926, IX (34) to (37)",
    inputs=INPUTS,
    outputs=LINE,
    one_of=(*NEEDS, ("h", "diameter")),
)
def uncracked(row: Row) -> tuple[Any, ...]:
    """The straight line of the whole transformed section, in equal steps of the moment from 0 to M.

    Valid until the concrete cracks, which is not checked.
    """
    status, s, N, M, n, per_Ec = _read(row, scratch(BAR_ROOM))
    status = require(status, given(row.h) | s.shape.circle, H_MISSING)
    part = elastic.whole_part(s, elastic.steel_part(s, n), n)
    for k in range(row.kappa.size):
        moment = M * (k / (row.kappa.size - 1))
        kappa = elastic.linear(part, N, moment - N * s.centroid).slope * per_Ec
        status = require(status, abs(kappa) < math.inf, NO_EQUILIBRIUM)
        write_point(row, k, kappa, moment)
    return (status,)
