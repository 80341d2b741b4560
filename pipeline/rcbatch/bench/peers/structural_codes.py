"""structuralcodes, with its fibre integrator or its exact one (Marin's), and tolerances no finer than needed.

Tension is positive and z points up, so its N, M and curvature are minus ours.
"""

import math

import numpy as np
from structuralcodes.core.base import ConstitutiveLaw
from structuralcodes.geometry import CompoundGeometry, PointGeometry, RectangularGeometry
from structuralcodes.materials.basic import GenericMaterial
from structuralcodes.materials.constitutive_laws import Elastic, ElasticPlastic, ParabolaRectangle, UserDefined
from structuralcodes.sections import BeamSection, BeamSectionCalculator

from rcbatch.bench.peers import search
from rcbatch.bench.peers.common import EPS_CU, ES, UNLIMITED, UNWRITTEN, Section, aci_ramp

Setup = dict[str, str | float]

SETUPS: dict[str, Setup] = {
    **{f"fibres, mesh size {size}": {"integrator": "fiber", "mesh_size": size} for size in (0.02, 0.01, 0.005, 0.002)},
    "Marin's integration": {"integrator": "marin"},
}
CANNOT = {"curvature-nonlinear": UNWRITTEN}


def _laws(s: Section, method: str) -> tuple[ConstitutiveLaw, ConstitutiveLaw]:
    if method == "cracked":
        return UserDefined([-1, 0, 1], [-ES / s.modular_ratio, 0, 0]), Elastic(ES)
    steel = ElasticPlastic(ES, s.fy, eps_su=UNLIMITED)
    if method == "ec2":
        return ParabolaRectangle(s.fc), steel
    return UserDefined(*aci_ramp(s.fc, 1e-4), eps_u=(-EPS_CU[method], 100.0)), steel


def _calculator(s: Section, method: str, setup: Setup) -> BeamSectionCalculator:
    concrete, steel = (GenericMaterial(0.0, law) for law in _laws(s, method))
    places = s.placed_bars if s.bar_count else [(0.0, *bar) for bar in s.bars]
    bars = [PointGeometry((y, z), math.sqrt(4 * area / math.pi), steel) for y, z, area in places]
    geometry = CompoundGeometry([RectangularGeometry(s.b, s.h, concrete, concrete=True), *bars])
    return BeamSection(geometry, **setup).section_calculator


def _meshed(s: Section, method: str, setup: Setup) -> BeamSectionCalculator:
    """For the calculations that, left to themselves, would mesh at the default size."""
    calculator = _calculator(s, method, setup)
    if "mesh_size" in setup:
        calculator.integration_data = calculator.integrator.triangulate(calculator.section.geometry, setup["mesh_size"])
    return calculator


def _slack(s: Section) -> float:
    """On the axial force, in N."""
    return 5e-4 * s.fc * s.b * s.h


def stress(s: Section, method: str, setup: Setup) -> tuple[float, float]:
    calculator = _meshed(s, method, setup)
    plane = calculator.calculate_strain_profile(-1e3 * s.N, -1e6 * s.M, 0.0, tol=1e-6)
    top = plane.eps_a + plane.chi_y * s.h / 2
    return -top * ES / s.modular_ratio, ES * (top - plane.chi_y * s.d)


def capacity(s: Section, method: str, setup: Setup) -> float:
    return -1e-6 * _calculator(s, method, setup).calculate_bending_strength(n=-1e3 * s.N, tol=_slack(s)).m_y


def check(s: Section, method: str, setup: Setup) -> tuple[float, float, float]:
    calculator = _meshed(s, method, setup)

    def forces(centre: float, per_x: float, per_y: float) -> tuple[float, float, float]:
        found = calculator.integrate_strain_profile([-centre, -per_y, per_x])
        return -found.n, found.m_z, -found.m_y

    return search.check(s, forces)


def interaction(s: Section, method: str, setup: Setup) -> np.ndarray:
    """Its six fields of strain planes share the points, and the second branch repeats all but one of them."""
    branch = (int(s.points) + 1) // 2
    fields = {"num_1": 1, "num_2": 1, "num_3": branch - 14, "num_4": 7, "num_5": 2, "num_6": 3}
    domain = _calculator(s, method, setup).calculate_nm_interaction_domain(**fields, complete_domain=True)
    return domain.forces[:, :2] * [-1e-3, -1e-6]


def curvature(s: Section, method: str, setup: Setup) -> np.ndarray:
    """The line stops just short of failure, past which its concrete carries nothing."""
    kappa = np.linspace(0, 0.99 * s.kappa_u, int(s.points) + 1)[1:]
    line = _calculator(s, method, setup).calculate_moment_curvature(n=-1e3 * s.N, chi=-kappa, tol=_slack(s))
    return np.column_stack([-line.chi_y, -1e-6 * line.m_y])


TASKS = {"stress": stress, "capacity": capacity, "check": check, "interaction": interaction, "curvature": curvature}
