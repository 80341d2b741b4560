"""structuralcodes bends about its y axis with z up and tension positive, so its N, M and curvature are minus ours."""

import numpy as np
import pytest

import rckernels

pytest.importorskip("structuralcodes")
from shapely import Polygon
from structuralcodes.geometry import SurfaceGeometry, add_reinforcement
from structuralcodes.materials.basic import GenericMaterial
from structuralcodes.materials.constitutive_laws import ElasticPlastic, ParabolaRectangle
from structuralcodes.sections import BeamSection

STEEL = {"d": 540, "As": 1800, "d2": 50, "As2": 600, "d3": 300, "As3": 400}
COMMON = {"h": 600, "fc": 30, "fy": 435, "eps_su": 0.02} | STEEL
SECTIONS = {"rectangle": COMMON | {"b": 300}, "tee": COMMON | {"b": 900, "bw": 300, "hf": 120}}
EACH = pytest.mark.parametrize("row", SECTIONS.values(), ids=SECTIONS)


def peer(row):
    b, h, bw, hf = row["b"], row["h"], row.get("bw", row["b"]), row.get("hf", 100)
    centroid = (bw * h**2 + (b - bw) * hf**2) / (2 * (bw * h + (b - bw) * hf))
    right = [(bw / 2, h), (bw / 2, hf), (b / 2, hf), (b / 2, 0)]
    outline = Polygon([(y, centroid - depth) for y, depth in right + [(-y, depth) for y, depth in right[::-1]]])
    concrete = GenericMaterial(2400, ParabolaRectangle(row["fc"], eps_0=-0.002, eps_u=-0.0035))
    steel = GenericMaterial(7850, ElasticPlastic(200000, row["fy"], eps_su=row["eps_su"]))
    geometry = SurfaceGeometry(outline.simplify(0), concrete, concrete=True)
    for k in ("", "2", "3"):
        geometry = add_reinforcement(geometry, (0, centroid - row[f"d{k}"]), np.sqrt(4 * row[f"As{k}"] / np.pi), steel)
    return BeamSection(geometry, integrator="marin").section_calculator


@EACH
def test_interaction_points_are_its_bending_strengths(row):
    """It has no pivot for a wholly compressed section, so only the points with x inside the section compare."""
    r, calculator = rckernels.interaction(points=15, **row), peer(row)
    for k in (1, 2, 3, 4, 10, 11, 12, 13):
        strength = calculator.calculate_bending_strength(theta=0 if k < 7 else np.pi, n=-1e3 * r.N_u[k], tol=1e-3)
        assert r.M_u[k] == pytest.approx(-strength.m_y / 1e6, rel=1e-7)


@EACH
@pytest.mark.parametrize("N", [0, 800])
def test_the_moment_curvature_line_is_the_same_without_concrete_in_tension(row, N):
    r = rckernels.curvature(points=8, N=N, fct_fl=0, **row)
    # Its steel carries nothing past the strain limit, which misleads its iteration at the last point.
    line = peer(row | {"eps_su": 1.0}).calculate_moment_curvature(n=-1e3 * N, chi=-r.kappa[1:], tol=1e-3)
    np.testing.assert_allclose(r.M_kappa[1:], -line.m_y / 1e6, rtol=1e-7)
