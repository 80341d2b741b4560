"""What all moment-curvature lines give."""

from rckernels import quantities as q
from rckernels.declaration import Output, Row
from rckernels.simd import Lanes, put, row_function

LINE = (
    Output("kappa", "curvature", "curvature, positive in sagging", per="points"),
    Output("M_kappa", "moment", "moment at that curvature", per="points"),
)
YIELD = (
    Output("kappa_y", "curvature", "curvature at first yield", optional=True),
    Output(
        "M_y", "moment", "moment at first yield of the tension steel; null if it fails first", True, resistance=True
    ),
)
KAPPA_U = Output("kappa_u", "curvature", "curvature at failure")
DUCTILITY = Output("ductility", None, "kappa_u / kappa_y", optional=True)


@row_function
def write_point(row: Row, k: int, kappa: Lanes, M: Lanes) -> None:
    """Adding zero turns -0.0 into 0.0."""
    put(row.kappa, k, kappa + 0.0)
    put(row.M_kappa, k, M * (1 / q.KNM) + 0.0)
