"""The vocabulary that kernels are written in.

A row function is written as if for one section, but each of its values is a `Lanes`: the numbers of `LANES` rows
side by side in SIMD registers. Arithmetic and comparisons work as usual and mix with plain numbers. A comparison gives
a `Mask`, which combines with `&`, `|` and `~` and chooses with `where`. Python's `if` and `while` take only
`any_(mask)` or `all_(mask)`, so a kernel cannot fall back to scalar code unnoticed.

A row's result must not depend on its neighbours. So `if any_(mask)` may only skip work that `where(mask, ...)` would
discard, and an iteration freezes each row as it converges. A variable that will hold `Lanes` or a `Mask`
starts as one: `full(0.0)`, `everywhere(True)`.
"""

from rckernels.simd.elementary import atan2, cbrt, cos, exp, log, power, series, sin
from rckernels.simd.lanes import (
    LANES,
    NAN,
    Lanes,
    Mask,
    all_,
    any_,
    ceil,
    choose,
    clip,
    everywhere,
    extended,
    floor,
    full,
    given,
    maximum,
    minimum,
    otherwise,
    rarely,
    row_function,
    row_routine,
    sqrt,
    where,
)
from rckernels.simd.memory import Items, gather, item, put, recall, remember, scratch

__all__ = [
    "LANES",
    "NAN",
    "Items",
    "Lanes",
    "Mask",
    "all_",
    "any_",
    "atan2",
    "cbrt",
    "ceil",
    "choose",
    "clip",
    "cos",
    "everywhere",
    "exp",
    "extended",
    "floor",
    "full",
    "gather",
    "given",
    "item",
    "log",
    "maximum",
    "minimum",
    "otherwise",
    "power",
    "put",
    "rarely",
    "recall",
    "remember",
    "row_function",
    "row_routine",
    "scratch",
    "series",
    "sin",
    "sqrt",
    "where",
]
