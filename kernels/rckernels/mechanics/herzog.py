"""Herzog's failure state (IABSE Reports 6, 1970), shared by his capacity and his deflection."""

from rckernels import quantities as q
from rckernels.mechanics.tee import NO_TENSION_STEEL, NO_TOP_STEEL, Tee
from rckernels.simd import Lanes, row_function
from rckernels.status import reason, require

OVER_REINFORCED = reason(80, "As is beyond the range of Herzog's (17)")
ZONE_IN_WEB = reason(81, "x below hf is outside this method's scope")


@row_function
def herzog_failure(status: Lanes, s: Tee, fc: Lanes, fy: Lanes) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """The status, the moment, the neutral axis and the steel stress at failure.

    σB = fy (1.28 − fy/50000 − 0.45 μ fy/fc) in kp/cm² (17); y = μ d σB/fc (18); M = As σB (d − y/2) (19); x = 4y/3.
    It holds while x < d and more steel still gives more force.
    """
    status = require(status, s.As > 0.0, NO_TENSION_STEEL)
    status = require(status, s.As2 == 0.0, NO_TOP_STEEL)
    omega = s.As * fy / (s.b * s.d * fc)
    hardened = 1.28 - fy * (1 / (50000 * q.KG_CM2))
    gain = hardened - 0.45 * omega
    y = omega * gain * s.d
    x = y * (4 / 3)
    status = require(status, (x < s.d) & (0.9 * omega < hardened), OVER_REINFORCED)
    status = require(status, (s.hf == 0.0) | (x <= s.hf), ZONE_IN_WEB)
    return status, s.As * fy * gain * (s.d - 0.5 * y), x, fy * gain
