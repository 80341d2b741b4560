"""The shear stress V / (bw d) that the concrete of a web carries, and the least stirrups, by the two codes.

`rho` is the tension steel over bw d, and `axial` is N over the gross area.
"""

from rckernels.declaration import Row
from rckernels.mechanics.aci import ROOT_PSI, constant
from rckernels.mechanics.laws import factored
from rckernels.quantities import INCH, PSI
from rckernels.simd import Lanes, Mask, any_, cbrt, clip, full, maximum, minimum, row_function, sqrt, where


@row_function
def ec2_strut_strength(fc: Lanes, fcd: Lanes) -> Lanes:
    """ν fcd, by (6.6N)."""
    return 0.6 * (1.0 - 0.004 * fc) * fcd


@row_function
def ec2_concrete_stress(row: Row, d: Lanes, rho: Lanes, fc: Lanes, fcd: Lanes, axial: Lanes) -> Lanes:
    """EN 1992-1-1:2004, (6.2), within (6.3N) and (6.5)."""
    C_Rd, k = factored(full(0.18), row.gamma_c), minimum(1.0 + sqrt(200.0 / d), 2.0)
    v = k * maximum(C_Rd * cbrt(100.0 * minimum(rho, 0.02) * fc), 0.035 * sqrt(k) * sqrt(fc))
    return clip(v + 0.15 * minimum(axial, 0.2 * fcd), 0.0, 0.5 * ec2_strut_strength(fc, fcd))


@row_function
def aci_concrete_stresses(row: Row, older: Mask, d: Lanes, rho: Lanes, fc: Lanes, axial: Lanes) -> tuple[Lanes, Lanes]:
    """vc without and with the least stirrups: by table 22.5.5.1 of ACI 318-19, or for the `older` rows by 318-14."""
    light, root = row.lightweight_factor, sqrt(fc)
    # The factors on √fc, named after their inch-pound values.
    two, five = constant(row, 0.17, 2 * ROOT_PSI), constant(row, 0.42, 5 * ROOT_PSI)
    by_steel = constant(row, 0.66, 8 * ROOT_PSI) * cbrt(rho)
    held, root = light * minimum(root, constant(row, 8.3, 100 * ROOT_PSI)), light * root
    size = sqrt(minimum(2.0 / (1.0 + constant(row, 0.004, 1 / 254) * d), 1.0))
    by_force = minimum(axial * (1 / 6), 0.05 * fc)
    bare = clip(size * by_steel * held + by_force, 0.0, five * held)
    tied = clip(maximum(by_steel, two) * root + by_force, 0.0, five * root)
    if any_(older):
        gain = constant(row, 1 / 14, 1 / (2000 * PSI)) * where(axial > 0.0, 1.0, 4.0)
        factor = two * maximum(1.0 + gain * axial, 0.0)
        bare, tied = where(older, factor * held, bare), where(older, factor * root, tied)
    return bare, tied


@row_function
def aci_stirrup_strength(row: Row, fyw: Lanes) -> Lanes:
    """As much of the stirrups' yield strength as counts for shear (table 20.2.2.4 (a))."""
    return minimum(constant(row, 420.0, 60000 * PSI), fyw)


@row_function
def aci_least_stirrup_stress(row: Row, fc: Lanes) -> Lanes:
    """Av,min fyt / (bw s) of table 9.6.3.4."""
    return maximum(constant(row, 0.062, 0.75 * ROOT_PSI) * sqrt(fc), constant(row, 0.35, 50 * PSI))


@row_function
def aci_is_shallow(row: Row, bw: Lanes, hf: Lanes) -> Mask:
    """The beams of table 9.6.3.1, which need stirrups only above φVc. A tee (`hf` > 0) counts as cast with its slab."""
    integral = (hf > 0.0) & (row.h <= minimum(maximum(2.5 * hf, 0.5 * bw), constant(row, 600.0, 24 * INCH)))
    return (row.h <= constant(row, 250.0, 10 * INCH)) | integral


@row_function
def aci_stirrups_from(row: Row, older: Mask, fc: Lanes, bare: Lanes) -> Lanes:
    """The stress, before φ, above which other beams need the least stirrups (9.6.3.1). `bare` is vc without them."""
    return where(older, 0.5 * bare, constant(row, 0.083, ROOT_PSI) * row.lightweight_factor * sqrt(fc))
