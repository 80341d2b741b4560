"""One section with a second reinforcement, by the design laws: failure planes from their definition, and a search
over all of them."""

import numpy as np
from scipy.optimize import brentq

from reference.nonlinear import Specimen, second_law


class Designed(Specimen):
    """For fc up to 50 MPa. `method` is `ec2`, `aci`, or `cracked` with n = 15."""

    def __init__(self, row, method):
        super().__init__(row | {"concrete_law": "hognestad"})
        fc, fy, gamma = row["fc"], row.get("fy", 1), row.get("gamma_s", 1)
        self.method, self.eps_su = method, row.get("eps_su", np.inf) if self.areas.size else np.inf
        self.eps_cu, self.eps_c2 = (0.003, 0.003) if method == "aci" else (0.0035, 0.002)
        self.tendon, self.eps_pu = second_law(row, gamma)
        self.steel = lambda e: np.minimum(2e5 * e, fy / gamma)
        self.fc, self.beta = fc, np.clip(0.85 - 0.05 * (fc - 28) / 7, 0.65, 0.85)
        self.use(lambda e: fc * (1 - (1 - np.minimum(e / 0.002, 1)) ** 2), [0.002])
        if method == "cracked":
            initial, least = row.get("sigma_p0", 0), -np.inf if "fpy" in row else 0
            self.steel, self.tendon = lambda e: 2e5 * e, lambda e: np.maximum(initial + row["Ep"] * e, least)
            self.use(lambda e: 2e5 / 15 * e, [])

    def use(self, law, kinks):
        self.cover = self.core = law
        self.parts = [(1, law, kinks, *part[3:]) for part in self.parts]

    def forces(self, top, kappa):
        if self.method == "aci":
            edge = max((1 - self.beta) * top, 0)
            self.use(lambda e: 0.85 * self.fc * (e > edge), [edge])
        N, M = super().forces(top, kappa)
        if self.method in ("ec2", "aci") and self.dp < self.h / 1000:  # a plate strains as the concrete just beneath
            more = self.Ap * (self.tendon(kappa * self.dp - top) - self.tendon(kappa * self.h / 1000 - top))
            return N + more, M + more * (self.centroid - self.dp)
        return N, M

    def plane(self, angle):
        """The plane in this direction, from uniform tension at -π/2 to uniform compression at π/2, scaled until it
        reaches its first limit."""
        top, kappa = np.sin(angle), max(np.cos(angle), 0) / self.h
        pivot = (1 - self.eps_c2 / self.eps_cu) * self.h
        used = [top / self.eps_cu, (top - kappa * pivot) / self.eps_c2, 1e-9]
        used += [(kappa * self.depths.max(initial=0) - top) / self.eps_su]
        used += [(kappa * max(self.dp, self.h / 1000) - top) / self.eps_pu]
        return top / max(used), kappa / max(used)

    def crossings(self, miss):
        """The N, M, top strain and curvature of all failure states at which `miss(N, M)` is zero."""
        angles = np.pi / 2 * np.linspace(-1, 1, 121) ** 3

        def at(angle):
            return miss(*self.forces(*self.plane(angle)))

        signs = np.sign([at(each) for each in angles])
        roots = [brentq(at, angles[k], angles[k + 1], xtol=1e-15) for k in np.flatnonzero(signs[1:] != signs[:-1])]
        return [(*self.forces(*self.plane(each)), *self.plane(each)) for each in roots]

    def failure(self):
        """At the row's N; None if that is too large."""
        found = self.crossings(lambda N, M: N - self.N)
        return found[0] if found else None


def utilisation(row, method, N, M):
    """The load in kN and kNm over the nearest failure state on its ray, with either face compressed."""
    ratios = []
    for hogging, sign in enumerate((1, -1)):
        s = Designed(row | {"hogging": hogging}, method)
        load = np.array([1e3 * N * s.h, 1e6 * sign * M])
        for state in s.crossings(lambda N, M, s=s, load=load: N * s.h * load[1] - M * load[0]):
            ratios.append(load @ load / (load @ [state[0] * s.h, state[1]]))
    return max(ratios)
