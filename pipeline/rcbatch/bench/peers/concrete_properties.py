"""concreteproperties, with one lumped bar a layer. The bars overlap the concrete, so that they do not displace it."""

import math

from concreteproperties import stress_strain_profile as laws
from concreteproperties.concrete_section import ConcreteSection
from concreteproperties.material import Concrete, SteelBar
from sectionproperties.pre.geometry import CompoundGeometry, Geometry
from sectionproperties.pre.library import rectangular_section

from rcbatch.bench.peers.common import EPS_C2, EPS_CU, ES, UNLIMITED, UNWRITTEN, Section, beta1

SETUPS = {f"polygons, any parabola in {pieces} pieces": pieces for pieces in (4, 6, 10)}
CANNOT = {
    "stress-cracked": "its cracked stresses keep the neutral axis of pure bending, whatever N is",
    "curvature-nonlinear": UNWRITTEN,
}


def _model(s: Section, method: str, pieces: int) -> ConcreteSection:
    fc, fy = s.fc or 30.0, s.fy or 500.0  # it needs strengths even for elastic stresses
    service = laws.ConcreteLinearNoTension(ES / s.modular_ratio)
    if method == "ec2":
        ultimate = laws.EurocodeParabolicUltimate(fc, EPS_C2, EPS_CU[method], 2, pieces)
        # It looks for failure at Gauss points. One more kink puts some of them close to the face.
        strains = [*ultimate.strains[:-1], 0.98 * EPS_CU[method], EPS_CU[method]]
        service = laws.ConcreteServiceProfile(strains, [*ultimate.stresses, fc], EPS_CU[method])
        service.elastic_modulus = 2 * fc / EPS_C2
    else:
        ultimate = laws.RectangularStressBlock(fc, 0.85, beta1(fc), EPS_CU["aci"])
    concrete = Concrete(
        "concrete", 1.0, service, colour="grey", ultimate_stress_strain_profile=ultimate, flexural_tensile_strength=1.0
    )
    steel = SteelBar(
        "steel",
        1.0,
        laws.SteelElasticPlastic(yield_strength=fy, elastic_modulus=ES, fracture_strain=UNLIMITED),
        "black",
    )
    parts = [rectangular_section(s.h, s.b, concrete).shift_section(-s.b / 2, -s.h / 2)]
    parts += [_bar(s, y, area, steel) for y, area in s.bars]
    return ConcreteSection(CompoundGeometry(parts), moment_centroid=(0.0, 0.0))


def _bar(s: Section, y: float, area: float, steel: SteelBar) -> Geometry:
    """A strip as wide as the section. A round bar of a layer's area could stick out and move the extreme fibre."""
    return rectangular_section(area / s.b, s.b, steel).shift_section(-s.b / 2, y - area / s.b / 2)


def stress(s: Section, method: str, pieces: int) -> tuple[float, float]:
    section = _model(s, method, pieces)
    found = section.calculate_cracked_stress(section.calculate_cracked_properties(), m=1e6 * s.M)
    return max(each.max() for each in found.concrete_stresses), -found.lumped_reinforcement_stresses[0]


def capacity(s: Section, method: str, pieces: int) -> float:
    return 1e-6 * _model(s, method, pieces).ultimate_bending_capacity(n=1e3 * s.N).m_x


def interaction(s: Section, method: str, pieces: int) -> list[tuple[float, float]]:
    """At equal steps of x within the section, from either face. It has no pivot for a wholly compressed section."""
    section, sagging = _model(s, method, pieces), int(s.points) // 2
    branches = (
        section.moment_interaction_diagram(theta, control_points=[], n_points=points, progress_bar=False)
        for theta, points in ((0.0, sagging), (math.pi, int(s.points) - sagging))
    )
    return [(1e-3 * point.n, 1e-6 * point.m_x) for branch in branches for point in branch.results]


def curvature(s: Section, method: str, pieces: int) -> list[tuple[float, float]]:
    """In equal steps, to which it adds the failure state."""
    step = s.kappa_u / (s.points - 1.5)
    line = _model(s, method, pieces).moment_curvature_analysis(
        n=1e3 * s.N, kappa_inc=step, kappa_mult=1, kappa_inc_max=step, progress_bar=False
    )
    return [(kappa, 1e-6 * moment) for kappa, moment in zip(line.kappa, line.m_x, strict=True)]


TASKS = {"stress": stress, "capacity": capacity, "interaction": interaction, "curvature": curvature}
