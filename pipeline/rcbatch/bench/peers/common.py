"""What the peers' models share. They work in N and mm, with the origin at mid-depth.

A peer's module has:

    TASKS    for each analysis that it can do, `solve(section, method, setup)`
    SETUPS   the set-ups to try, fastest first, as {words: setup}
    CANNOT   for each case that it cannot do, the reason

and `solve` builds the model of one section and returns, in MPa, kN and kNm:

    stress        (sigma_c, sigma_s)
    capacity      M_u
    check         (utilisation, M_u, M_lat_u), from `search.check`
    interaction   `points` pairs (N, M) round the whole diagram
    curvature     `points` pairs (kappa, M) up to `kappa_u`, without concrete in tension
"""

from collections.abc import Callable
from typing import NamedTuple

from numpy.typing import ArrayLike

ES = 200000.0
EPS_C2 = 0.002
EPS_CU = {"ec2": 0.0035, "aci": 0.003}
UNLIMITED = 1.0
"""A steel strain that no section reaches, for peers that need a limit."""
UNWRITTEN = "no model of this case is written for it"


class Section(NamedTuple):
    """One row of a case: a rectangle with two layers of bars, perhaps side bars or stirrups, and fc up to 50 MPa."""

    b: float
    h: float
    d: float
    As: float
    d2: float
    As2: float
    N: float = 0.0
    M: float = 0.0
    modular_ratio: float = 15.0
    fc: float = 0.0
    fy: float = 0.0
    points: float = 0
    kappa_u: float = 0.0
    """Our failure curvature, which spares a peer the search for the end of its line."""
    M_lat: float = 0.0
    As_side: float = 0.0
    side_layers: float = 0
    bar_count: float = 0
    bar2_count: float = 0
    side_distance: float = 0.0
    fu: float = 0.0
    eps_hardening: float = 0.0
    stirrup_diameter: float = 0.0
    spacing: float = 0.0
    stirrup_cover: float = 0.0
    stirrup_legs: float = 0.0
    stirrup_legs_lat: float = 0.0

    @property
    def bars(self) -> tuple[tuple[float, float], ...]:
        """Their height above mid-depth, and their area."""
        return (self.h / 2 - self.d, self.As), (self.h / 2 - self.d2, self.As2)

    @property
    def placed_bars(self) -> list[tuple[float, float, float]]:
        """Every single bar: how far it lies to the right of the middle and above it, and its area."""
        levels, reach = int(self.side_layers), self.b / 2 - self.side_distance
        layers = [(self.d, self.As, int(self.bar_count)), (self.d2, self.As2, int(self.bar2_count))]
        layers += [
            (self.d2 + (self.d - self.d2) * (k + 1) / (levels + 1), self.As_side / levels, 2) for k in range(levels)
        ]
        return [
            (reach * (2 * k / (count - 1) - 1), self.h / 2 - depth, area / count)
            for depth, area, count in layers
            for k in range(count)
        ]


Solve = Callable[[Section, str, object], ArrayLike]


def beta1(fc: float) -> float:
    return min(0.85, max(0.65, 0.85 - 0.05 * (fc - 28) / 7))


def aci_ramp(fc: float, half_width: float) -> tuple[list[float], list[float]]:
    """Strains and stresses of ACI's block, negative in compression, for a solver that needs a continuous law.

    The step becomes a ramp about the same strain, which leaves the force as it is.
    """
    edge = -EPS_CU["aci"] * (1 - beta1(fc))
    return [-UNLIMITED, edge - half_width, edge + half_width, UNLIMITED], [-0.85 * fc, -0.85 * fc, 0.0, 0.0]
