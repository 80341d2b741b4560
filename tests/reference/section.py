"""Any section as strips of concrete and levels of bars, and its forces by Gauss quadrature split at the kinks."""

from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import pairwise

import numpy as np

from reference.tools import column


@cache
def _rule(exact, points):
    """Points and weights on 0 to 1. The long rule crowds both ends, where a fractional power is not smooth."""
    t, w = np.polynomial.legendre.leggauss(points if exact else 28)
    t, w = (t[:, None] + 1) / 2, w[:, None] / 2
    return (t, w) if exact else (t**3 * (10 - 15 * t + 6 * t**2), w * 30 * t**2 * (1 - t) ** 2)


@dataclass
class Section:
    """`strips` are (top, bottom, width). `depths` and `areas` have one line a level of bars, and one column a row.

    `d` and `d2` are where stresses are reported: in a circle without them, the lowest and the highest bar of the ring.
    """

    h: np.ndarray
    strips: list
    circle: np.ndarray
    depths: np.ndarray
    areas: np.ndarray
    displace: np.ndarray
    d: np.ndarray
    d2: np.ndarray

    @classmethod
    def of(cls, rows):
        def get(name, default=np.nan):
            return column(rows, name, default)

        circle = ~np.isnan(get("diameter"))
        h, b = get("diameter", get("h", get("d"))), get("b", 0)
        hf, web_end = get("hf", 0), h - get("hf_bottom", 0)
        strips = [(0 * h, hf, b), (hf, web_end, get("bw", b)), (web_end, h, get("b_bottom", 0))]
        numbers = ["", *(name[2:] for name in rows if name.startswith("As") and name[2:].isdigit())]
        bars = [(get(f"d{k}", 0), get(f"As{k}", 0)) for k in numbers]
        levels, first = get("side_layers", 0), get("d2", h - get("d"))
        for k in range(1, int(levels.max()) + 1):
            depth = first + (get("d") - first) * k / (levels + 1)
            area = get("As_side", 0) / np.maximum(levels, 1)
            bars.append((np.where(k <= levels, depth, 0), np.where(k <= levels, area, 0)))
        ring, radius = get("ring_bars", 0), get("ring_diameter", 0) / 2
        step = 2 * np.pi / np.maximum(ring, 1)
        for k in range(int(ring.max())):
            area = get("As_ring", 0) / np.maximum(ring, 1)
            bars.append((h / 2 + radius * np.cos(k * step), np.where(k < ring, area, 0)))
        has_ring = get("As_ring", 0) > 0
        highest = np.where(has_ring, h / 2 + radius * np.cos(ring // 2 * step), np.nan)
        return cls(
            h,
            [strip for strip in strips if np.any((strip[1] - strip[0]) * strip[2] > 0)],
            circle,
            np.nan_to_num(np.array([depth for depth, _ in bars])),
            np.array([area for _, area in bars]),
            get("bars_displace", 0) != 0,
            get("d", np.where(has_ring, h / 2 + radius, np.nan)),
            np.where(get("As2", 0) > 0, get("d2"), highest),
        )

    def flipped(self, rows=True):
        """Upside down in these rows."""

        def turn(y):
            return np.where(rows, self.h - y, y)

        strips = [(np.minimum(turn(a), turn(b)), np.maximum(turn(a), turn(b)), width) for a, b, width in self.strips]
        return replace(self, strips=strips, depths=turn(self.depths), d=turn(self.d), d2=turn(self.d2))

    def fibres(self, start, end, exact=True):
        """The depths and areas of quadrature points for the concrete between two depths."""
        t, w = _rule(exact, 2)
        for top, bottom, width in self.strips:
            low, high = np.clip(start, top, bottom), np.clip(end, top, bottom)
            yield low + (high - low) * t, width * (high - low) * w
        if self.circle.any():
            t, w = _rule(exact, 16)
            low, high = (2 * np.arcsin(np.sqrt(np.clip(y / self.h, 0, 1))) for y in (start, end))
            angle = low + (high - low) * t
            yield self.h * np.sin(angle / 2) ** 2, self.circle * (self.h * np.sin(angle)) ** 2 / 2 * (high - low) * w

    @cached_property
    def area(self):
        return sum(area.sum(0) for _, area in self.fibres(0, self.h))

    @cached_property
    def centroid(self):
        return sum((y * area).sum(0) for y, area in self.fibres(0, self.h)) / self.area

    @cached_property
    def deepest(self):
        """The depth of the lowest bar; NaN without steel."""
        return np.where(self.areas.sum(0) > 0, np.where(self.areas > 0, self.depths, 0).max(0), np.nan)


def concrete_fibres(section, law, top, kappa):
    """The depths and areas of quadrature points for the concrete at work, split where the law has a kink."""
    slope = np.where(kappa == 0, 1e-300, kappa)
    with np.errstate(over="ignore"):
        cuts = [np.clip((top - strain) / slope, 0, section.h) for strain in (*law.kinks, np.inf)]
    for a, b in pairwise(cuts):
        yield from section.fibres(np.minimum(a, b), np.maximum(a, b), law.quadratic)


def fibre_forces(section, law, top, kappa):
    """The depths and forces (in N) of all fibres, the bars last."""
    largest = np.maximum(top, top - kappa * section.h)
    scale = law.eps_cu / np.where(largest > 0, largest, 1) if law.block else 1
    for y, area in concrete_fibres(section, law, scale * top, scale * kappa):
        yield y, area * law.concrete(scale * (top - kappa * y))
    strain = top - kappa * section.depths
    displaced = section.displace * law.concrete(scale * strain) if section.displace.any() else 0
    yield section.depths, section.areas * (law.steel(strain) - displaced)


def forces(section, law, top, kappa):
    """N in kN and M in kNm about the gross centroid, under the strain `top - kappa * y`."""
    N = M = 0
    for y, force in fibre_forces(section, law, top, kappa):
        N, M = N + force.sum(0), M + (force * (section.centroid - y)).sum(0)
    return N / 1e3, M / 1e6
