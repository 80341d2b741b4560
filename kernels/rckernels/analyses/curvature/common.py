"""What all moment-curvature lines give."""

from rckernels import quantities as q
from rckernels.declaration import Output, Row
from rckernels.simd import Lanes, put, row_function

LINE = (
    Output("kappa", "curvature", "curvature, positive in sagging", per="points"),
    Output("M_kappa", "moment", "moment at that curvature", per="points"),
)


@row_function
def write_point(row: Row, k: int, kappa: Lanes, M: Lanes) -> None:
    """Adding zero turns -0.0 into 0.0."""
    put(row.kappa, k, kappa + 0.0)
    put(row.M_kappa, k, M * (1 / q.KNM) + 0.0)
