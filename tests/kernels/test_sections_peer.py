"""`stress` and `capacity` against structuralcodes, where the assumptions match.

Its bending strength has no pivot, so N stays low enough for the zero-strain line to lie in the section. Its steel needs
a strain limit, which is set out of reach unless the row has one. Its circle is a polygon.
"""

import numpy as np
import pytest

import rckernels

pytest.importorskip("structuralcodes")

from shapely import Polygon
from structuralcodes.geometry import SurfaceGeometry, add_reinforcement
from structuralcodes.materials.basic import GenericMaterial
from structuralcodes.materials.constitutive_laws import Elastic, ElasticPlastic, ParabolaRectangle, UserDefined
from structuralcodes.sections import BeamSection

RECTANGLE = {"b": 300.0, "h": 500.0, "d": 450.0, "As": 1500.0, "d2": 50.0, "As2": 600.0}
TEE = RECTANGLE | {"b": 900.0, "bw": 250.0, "hf": 70.0, "As": 3500.0}
I_SECTION = TEE | {"b_bottom": 500.0, "hf_bottom": 120.0, "d3": 400.0, "As3": 800.0, "As_side": 600.0, "side_layers": 3}
CIRCLE = {"diameter": 500.0, "As_ring": 3000.0, "ring_diameter": 400.0, "ring_bars": 7}
SECTIONS = pytest.mark.parametrize("row", [RECTANGLE, TEE, I_SECTION, CIRCLE], ids=["rectangle", "tee", "I", "circle"])


def outline_and_bars(row):
    """Corners as (across, depth), and bars as (depth, area)."""
    if "diameter" in row:
        turn, radius = np.linspace(0, 2 * np.pi, 360, endpoint=False), row["diameter"] / 2
        same_area = radius * np.sqrt(turn[1] / np.sin(turn[1]))
        ring = radius + row["ring_diameter"] / 2 * np.cos(2 * np.pi * np.arange(row["ring_bars"]) / row["ring_bars"])
        corners = np.column_stack([same_area * np.sin(turn), radius + same_area * np.cos(turn)])
        return corners, [(depth, row["As_ring"] / len(ring)) for depth in ring]
    b, h, bw, hf = row["b"], row["h"], row.get("bw", row["b"]), row.get("hf", 0)
    bb, web_end = row.get("b_bottom", bw), h - row.get("hf_bottom", 0)
    side = np.array(list(dict.fromkeys([(b, 0), (b, hf), (bw, hf), (bw, web_end), (bb, web_end), (bb, h)]))) * [0.5, 1]
    bars = [(row[f"d{k}"], row[f"As{k}"]) for k in ("", 2, 3) if f"As{k}" in row]
    levels = np.linspace(row["d2"], row["d"], row.get("side_layers", 0) + 2)[1:-1]
    return np.vstack([side, side[::-1] * [-1, 1]]), bars + [(depth, row["As_side"] / len(levels)) for depth in levels]


def peer(row, concrete, steel):
    """The peer's calculator with its origin at the centroid, and the depth of that."""
    corners, bars = outline_and_bars(row)
    centroid = Polygon(corners).centroid.y
    geometry = SurfaceGeometry(Polygon(corners * [1, -1] + [0, centroid]), GenericMaterial(2400, concrete))
    for depth, area in bars:
        geometry = add_reinforcement(
            geometry, (0, centroid - depth), np.sqrt(4 * area / np.pi), GenericMaterial(7850, steel)
        )
    return BeamSection(geometry).section_calculator, centroid


@SECTIONS
@pytest.mark.parametrize(
    ("N", "hogging", "eps_su"), [(0, 0, None), (-300, 0, None), (1500, 0, None), (800, 1, None), (-300, 0, 0.01)]
)
def test_ec2_capacity(row, N, hogging, eps_su):
    hardening = 50 / (eps_su - 0.0025) if eps_su else 0
    steel = ElasticPlastic(200000, 500, Eh=hardening, eps_su=eps_su or 1.0)
    calculator, _ = peer(row, ParabolaRectangle(30), steel)
    expected = calculator.calculate_bending_strength(theta=np.pi * hogging, n=-1e3 * N, tol=1e-4)
    r = rckernels.capacity(**row, fc=30.0, fy=500.0, fu=550.0, eps_su=eps_su, N=N, hogging=hogging)
    assert r.M_u == pytest.approx(-expected.m_y / 1e6, rel=2e-5 if row is CIRCLE else 1e-7)


@SECTIONS
@pytest.mark.parametrize("method", ["cracked", "uncracked"])
@pytest.mark.parametrize(("N", "M"), [(0, 100), (900, 150), (-200, 80), (300, -90)])
def test_elastic_stresses_give_the_loads_back(row, method, N, M):
    concrete = Elastic(25000) if method == "uncracked" else UserDefined([-1, 0, 1], [-25000, 0, 0])
    calculator, centroid = peer(row, concrete, Elastic(200000))
    r = rckernels.stress(method=method, **row, Ec=25000.0, N=N, M=M)
    kappa = float(r.sigma_s / 200000 / (row.get("d", 450) - r.x))
    forces = calculator.integrate_strain_profile([kappa * (centroid - float(r.x)), -kappa, 0])
    assert [-forces.n / 1e3, -forces.m_y / 1e6] == pytest.approx([N, M], abs=0.02 if row is CIRCLE else 1e-7)
