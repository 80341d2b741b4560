"""The coefficients of the published design tables, from the equations behind them.

These are a few hundred values, so they are plain NumPy and need no compiling. Any consistent units will do.
"""

from typing import Any, NamedTuple

import numpy as np

from rckernels import registry

Values = np.ndarray | float


class Rectangle(NamedTuple):
    """Frauenfelder's (2), (3), (8) and (14): x/d, z/d, M/(σc b d²), M/(σs b d²) and As/(b d)."""

    xi: np.ndarray
    rho: np.ndarray
    K1: np.ndarray
    K2: np.ndarray
    mu: np.ndarray


def rectangle(n: Values, gamma: np.ndarray) -> Rectangle:
    """A cracked rectangle with bottom steel alone, at the stress ratio γ = σs/σc."""
    xi = n / (n + gamma)
    rho = 1 - xi / 3
    return Rectangle(xi, rho, rho * xi / 2, rho * xi / (2 * gamma), xi / (2 * gamma))


def _positive(values: np.ndarray) -> np.ndarray:
    return np.where(values > 1e-12, values, np.nan)


def top_steel_factor(n: Values, gamma: np.ndarray, alpha: Values) -> np.ndarray:
    """K3 of Frauenfelder's (12), for α = d2/d. NaN where the top steel is not compressed."""
    return rectangle(n, gamma).K1 / _positive(n - alpha * (n + gamma))


def symmetric_width_ratio(n: Values, gamma: np.ndarray, alpha: Values) -> np.ndarray:
    """β of Frauenfelder's (23): how much more moment equal top steel allows. NaN where it cannot be equal."""
    plain = rectangle(n, gamma)
    return 1 + plain.mu * (1 - alpha) / _positive(top_steel_factor(n, gamma, alpha) - plain.K2)


def geyer(n: float, sigma_c: np.ndarray, sigma_s: Values, share: Values) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """x/d, r in d = r √(M/b), and As/(b d), with top steel `share` · As at the depth x/3.

    The top steel has the stress ⅔ n σc and the concrete's lever arm. NaN where it would outweigh the bottom steel.
    Without top steel these are Riepert's (4), (5) and (7).
    """
    plain = rectangle(n, sigma_s / sigma_c)
    ratio = plain.mu / _positive(1 - 2 / 3 * n * share * sigma_c / sigma_s)
    return plain.xi, 1 / np.sqrt(ratio * plain.rho * sigma_s), ratio


def ehlers(n: float, gamma: np.ndarray, K: np.ndarray, alpha: float) -> tuple[np.ndarray, np.ndarray]:
    """As2/(b d) and (As + N/σs)/(b d) for K = Me/(σc b d²): Frauenfelder's (11) and (13).

    NaN where no top steel is needed, or it is not compressed.
    """
    plain = rectangle(n, gamma)
    excess = _positive(K / plain.K1 - 1) / (1 - alpha)
    top = top_steel_factor(n, gamma, alpha) * excess
    return top, np.where(np.isnan(top), np.nan, plain.mu + plain.K2 * excess)


def round_bars(diameter: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The mass in kg/m at 7850 kg/m³, the perimeter in mm and the area in mm² of a bar."""
    area = np.pi / 4 * diameter**2
    return 7850e-6 * area, np.pi * diameter, area


def continuous_beam(spans: int, places: tuple[float, ...]) -> dict[str, tuple[float, float]]:
    """The coefficients of equal spans with unit loads at these fractions of each, or without any, a uniform one.

    Each quantity has its value with all spans loaded, and with the worst choice of loaded spans. A span's least
    moment is taken at the section of its greatest.
    """
    beam, length = registry.analysis("beam"), 1000.0
    lengths: dict[str, Any] = {f"L{k + 1}": length for k in range(spans)}

    def loads(kind: str) -> dict[str, Any]:
        if not places:
            return {"g" if kind == "dead" else "q": 1.0}
        positions = [(k + place) * length for k in range(spans) for place in places]
        return {
            f"{name}{number}": value
            for number, position in enumerate(positions, 1)
            for name, value in (("P", 1.0), ("P_at", position), ("P_kind", kind))
        }

    full, worst = (beam(**lengths, **loads(kind)) for kind in ("dead", "live"))
    relieved = beam(**lengths, **loads("live"), station=worst.x_span).M_station_min
    found = {}
    for k in range(spans):
        found[f"max_M{k + 1}"] = full.M_span_max[k], worst.M_span_max[k]
        found[f"min_M{k + 1}"] = full.M_span_max[k], relieved[k]
    for k, support in enumerate("ABCDEFGHIJK"[: spans + 1]):
        found[support] = full.R_max[k], worst.R_max[k]
        if 0 < k < spans:
            found[f"M_{support}"] = full.M_support_min[k], worst.M_support_min[k]
            found[f"{support}_l"] = full.V_span_min[k - 1], worst.V_span_min[k - 1]
            found[f"{support}_r"] = full.V_span_max[k], worst.V_span_max[k]
    return found
