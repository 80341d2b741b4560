"""A slow reference for `stress` and `capacity`, written from the publications. It shares no code with the kernels.

It integrates stresses numerically and finds every unknown by bisection, in plain NumPy over all rows at once. `rows`
is a dict of the kernels' own inputs (arrays of one length, or scalars; NaN for an absent value), which must be valid.

    import reference

    reference.stress(rows, "cracked")["sigma_c"]     # the kernels' outputs by name; NaN where there is no solution
    reference.capacity(rows, "ec2")["M_u"]           # also "top" and "kappa", the strain plane at failure

The forces of any section under any strain plane and law:

    section = reference.Section.of(rows)             # section.flipped() is the same upside down
    law = reference.ec2_law(rows)                    # or aci_law(rows), elastic_law(Ec, Es), or a Law of your own
    N, M = reference.forces(section, law, top, kappa)

The strain at the depth y is `top - kappa * y`, positive in compression, with `kappa` in 1/mm and of either sign. N is
in kN and M in kNm about the centroid of the gross concrete. `top` and `kappa` hold one value a row; for curves, repeat
the rows with `take(rows, np.repeat(np.arange(count), points))`. `bisect` solves for one unknown a row.

`reference.samples` draws seeded rows of every kind, and `reference.checks` measures a result's lack of equilibrium.
"""

from reference.elastic import stress
from reference.laws import Law, aci_law, ec2_law, elastic_law
from reference.section import Section, forces
from reference.tools import bisect, take
from reference.ultimate import axial_limits, capacity, failure_plane

__all__ = [
    "Law",
    "Section",
    "aci_law",
    "axial_limits",
    "bisect",
    "capacity",
    "ec2_law",
    "elastic_law",
    "failure_plane",
    "forces",
    "stress",
    "take",
]
