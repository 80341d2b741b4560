"""A slow reference for `beam`: the stiffness method, with every placing of the live load solved in turn.

There is a node wherever a support, a load, a mid-span or the station is, so each element carries one linear load and
its end forces are exact. `beam` is a dict of the kernel's inputs for one row, without the absent ones.
"""

import itertools

import numpy as np
from numpy.polynomial.polynomial import polyder, polyval


def numbers(beam, name):
    return [k for k in range(1, 100) if f"{name}{k}" in beam]


def stiffness(length):
    a, b, c = 12 / length**3, 6 / length**2, 2 / length
    return np.array([[a, b, -a, b], [b, 2 * c, -b, c], [-a, -b, a, -b], [b, c, -b, 2 * c]])


class Model:
    """In kN and m. A load case is a column: the dead load, each span's live load, each live load on a support."""

    def __init__(self, beam):
        self.supports = np.cumsum([0] + [beam[f"L{k}"] for k in numbers(beam, "L")]) / 1e3
        self.middles = (self.supports[1:] + self.supports[:-1]) / 2
        places = [value / 1e3 for name, value in beam.items() if name.startswith(("P_at", "w_from", "w_to", "station"))]
        self.x = np.unique(np.round([*self.supports, *self.middles, *places], 9))
        self.span_of = np.searchsorted(self.supports, (self.x[1:] + self.x[:-1]) / 2) - 1
        ends = [(beam.get("left_end", "pinned"), 0), (beam.get("right_end", "pinned"), len(self.x) - 1)]
        self.held = [2 * self.node(x) for x in self.supports if ("free", self.node(x)) not in ends]
        self.held += [2 * node + 1 for kind, node in ends if kind == "fixed"]
        self._load(beam)

    def node(self, x):
        return int(np.abs(self.x - x).argmin())

    def _load(self, beam):
        spans, points = len(self.middles), numbers(beam, "P")
        self.line = np.zeros((len(self.span_of), 2, 1 + spans + len(points)))
        self.point = np.zeros((len(self.x), 1 + spans + len(points)))
        for e, span in enumerate(self.span_of):
            self.line[e, :, 0] += beam.get(f"g{span + 1}", beam.get("g", 0))
            self.line[e, :, 1 + span] += beam.get(f"q{span + 1}", beam.get("q", 0))
            for k in numbers(beam, "w"):
                extent = beam[f"w_from{k}"] / 1e3, beam[f"w_to{k}"] / 1e3
                if extent[0] < self.x[e : e + 2].mean() < extent[1]:
                    values = np.interp(self.x[e : e + 2], extent, [beam[f"w{k}"], beam.get(f"w_end{k}", beam[f"w{k}"])])
                    self.line[e, :, 1 + span if beam.get(f"w_kind{k}") == "live" else 0] += values
        for own, k in enumerate(points, 1 + spans):
            node = self.node(beam[f"P_at{k}"] / 1e3)
            case = own if 2 * node in self.held else 1 + self.span_of[min(node, len(self.span_of) - 1)]
            self.point[node, case if beam.get(f"P_kind{k}") == "live" else 0] += beam[f"P{k}"]

    def solve(self):
        """For every placing (last axis): each element's moment polynomial, and the reaction at each node."""
        live = [c for c in range(1, self.point.shape[1]) if self.line[..., c].any() or self.point[:, c].any()]
        placings = np.zeros((self.point.shape[1], 2 ** len(live)))
        placings[0], placings[live] = 1, np.array(list(itertools.product((0, 1), repeat=len(live)))).T
        line, size = self.line @ placings, 2 * len(self.x)
        K, F, clamped = np.zeros((size, size)), np.zeros((size, placings.shape[1])), []
        F[::2] -= self.point @ placings
        for e, h in enumerate(np.diff(self.x)):
            shape = np.array([[21, 9], [3 * h, 2 * h], [9, 21], [-2 * h, -3 * h]]) * h / 60
            clamped.append(shape @ line[e])
            K[2 * e : 2 * e + 4, 2 * e : 2 * e + 4] += stiffness(h)
            F[2 * e : 2 * e + 4] -= clamped[e]
        free, u = np.setdiff1d(np.arange(size), self.held), np.zeros_like(F)
        u[free] = np.linalg.solve(K[np.ix_(free, free)], F[free])
        moments = []
        for e, h in enumerate(np.diff(self.x)):
            V, couple, _, _ = stiffness(h) @ u[2 * e : 2 * e + 4] + clamped[e]
            moments.append([-couple, V, -line[e, 0] / 2, (line[e, 0] - line[e, 1]) / (6 * h)])
        return np.array(moments), (K @ u - F)[::2]


def extremes(curve, length):
    """Values of polynomials up to cubics (one a column) from 0 to `length`, among which are their extremes."""
    c, b, a = np.vstack([polyder(curve), 0 * curve[0]])[:3]
    with np.errstate(all="ignore"):
        root = np.sqrt(b * b - 4 * a * c)
        turns = np.array([0 * a, 0 * a + length, -c / b, (root - b) / (2 * a), (-root - b) / (2 * a)])
    return polyval(np.clip(np.nan_to_num(turns), 0, length), curve, tensor=False)


def envelopes(beam):
    """The kernel's outputs by name, but for `x_span`."""
    model = Model(beam)
    M, R = model.solve()
    V, lengths = M[:, 1:] * np.array([1, 2, 3])[:, None], np.diff(model.x)

    def in_spans(curves):
        found = np.array([extremes(curve, length) for curve, length in zip(curves, lengths, strict=True)])
        return [found[model.span_of == span] for span in range(len(model.middles))]

    def at(curves, x):
        node = model.node(x)
        sides = [(e, t) for e, t in ((node - 1, lengths[node - 1]), (node, 0)) if 0 <= e < len(lengths)]
        return np.array([polyval(t, curves[e]) for e, t in sides])

    found = {
        "M_span": in_spans(M),
        "V_span": in_spans(V),
        "M_support": [at(M, x) for x in model.supports],
        "R": [R[model.node(x)] for x in model.supports],
    }
    out = {f"{name}_{f.__name__}": np.array([f(v) for v in found[name]]) for name in found for f in (np.min, np.max)}
    if "station" in beam:
        for name, curves in (("M", M), ("V", V)):
            values = at(curves, beam["station"] / 1e3)
            out |= {f"{name}_station_min": values.min(), f"{name}_station_max": values.max()}
    return out | {
        "M_mid_min": np.array([at(M, x).min() for x in model.middles]),
        "M_max": out["M_span_max"].max(),
        "M_min": out["M_span_min"].min(),
        "V_max": max(out["V_span_max"].max(), -out["V_span_min"].min()),
    }
