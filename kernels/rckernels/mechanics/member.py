"""Checks that the analyses of a whole member, deflection and shear, share."""

from rckernels.declaration import Row
from rckernels.simd import Lanes, Mask, row_function
from rckernels.status import reason, require

A_BEYOND_MIDSPAN = reason(501, "a exceeds half the span")
UNKNOWN_EDITION = reason(505, "aci_edition is not 2014 or 2019")


@row_function
def is_2014(row: Row, status: Lanes) -> tuple[Lanes, Mask]:
    """The status, and the rows that follow ACI 318-14."""
    older = row.aci_edition == 2014.0
    return require(status, older | (row.aci_edition == 2019.0), UNKNOWN_EDITION), older
