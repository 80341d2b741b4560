"""Logarithm, exponential and circular functions of `Lanes`, good to a few units in the last place.

LLVM has no vector form of these, so each reduces its argument and sums a power series.
"""

import math
from typing import Any

from llvmlite import ir
from numba.extending import intrinsic

from rckernels.simd.lanes import (
    DOUBLES,
    LANES,
    NAN,
    Lanes,
    add,
    clip,
    floor,
    lanes,
    maximum,
    minimum,
    primitive,
    repeat,
    row_function,
    sqrt,
    where,
)

_WORDS = ir.VectorType(ir.IntType(64), LANES)
_INTEGERS = ir.VectorType(ir.IntType(32), LANES)

# ln 2 in two parts; the first has trailing zero bits, so that its whole multiples are exact.
_LN2_HEAD = 0.693147180369123816490
_LN2_TAIL = 1.90821492927058770002e-10

_EXP = tuple(1 / math.factorial(k) for k in range(14))
_ATANH = tuple(1 / (2 * k + 1) for k in range(11))
_ATAN = tuple((-1) ** k / (2 * k + 1) for k in range(11))
_SIN = tuple((-1) ** k / math.factorial(2 * k + 1) for k in range(11))


def _word(builder: Any, value: int) -> Any:
    return repeat(builder, ir.IntType(64)(value))


@primitive(lanes(lanes))
def _binary_exponent(builder: Any, value: Any) -> Any:
    biased = builder.lshr(builder.bitcast(value, _WORDS), _word(builder, 52))
    return builder.sitofp(builder.trunc(builder.sub(biased, _word(builder, 1023)), _INTEGERS), DOUBLES)


@primitive(lanes(lanes))
def _power_of_two(builder: Any, exponent: Any) -> Any:
    # Adding 2^52 leaves a whole number in the low bits of the double.
    biased = builder.fadd(exponent, repeat(builder, ir.DoubleType()(2.0**52 + 1023)))
    return builder.bitcast(builder.shl(builder.bitcast(biased, _WORDS), _word(builder, 52)), DOUBLES)


@primitive(lanes(lanes))
def _rough_inverse_cube_root(builder: Any, value: Any) -> Any:
    """Within 4 %: read as a whole number, the upper half of a double is nearly linear in its logarithm."""
    upper = builder.lshr(builder.bitcast(value, _WORDS), _word(builder, 32))
    third = builder.lshr(builder.mul(upper, _word(builder, 2**32 // 3)), _word(builder, 32))
    return builder.bitcast(builder.shl(builder.sub(_word(builder, 0x553EF0FF), third), _word(builder, 32)), DOUBLES)


@intrinsic
def series(typing: Any, x: Any, coefficients: Any) -> Any:
    """Estrin's scheme, whose products need not wait for each other. The constant term comes first."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        terms = [repeat(builder, builder.extract_value(arguments[1], k)) for k in range(len(coefficients))]
        first, powers = terms.pop(0), arguments[0]
        while len(terms) > 1:
            pairs = zip(terms[::2], terms[1::2], strict=False)
            terms = [add(builder, low, builder.fmul(high, powers)) for low, high in pairs] + terms[
                len(terms) // 2 * 2 :
            ]
            powers = builder.fmul(powers, powers)
        return add(builder, first, builder.fmul(terms[0], arguments[0]))

    return lanes(lanes, coefficients), emit


@row_function
def exp(x: Lanes) -> Lanes:
    """e to the power x; 0 below -708."""
    k = floor(clip(x, -708.0, 709.0) * (1 / math.log(2)) + 0.5)
    value = series(x - k * _LN2_HEAD - k * _LN2_TAIL, _EXP) * _power_of_two(k)
    return where(x < -708.0, 0.0, where(x > 709.0, math.inf, value))


@row_function
def log(x: Lanes) -> Lanes:
    """The natural logarithm, for x between 1e-300 and 1e300; minus infinity from there to 0, NaN below."""
    k = _binary_exponent(x * math.sqrt(2))
    m = x * _power_of_two(-k)
    s = (m - 1.0) / (m + 1.0)
    value = k * _LN2_HEAD + (2.0 * s * series(s * s, _ATANH) + k * _LN2_TAIL)
    return where(x > 1e300, math.inf, where(x >= 1e-300, value, where(x >= 0.0, -math.inf, NAN)))


@row_function
def power(x: Lanes, y: Lanes) -> Lanes:
    """x to the power y, for x ≥ 0. Write a whole power as `x**2`."""
    return exp(y * log(x))


@row_function
def cbrt(x: Lanes) -> Lanes:
    """If y is near x^(-1/3), that is y (1 - e)^(-1/3) with e = 1 - x y³. Two such steps need no division."""
    size = abs(x)
    y = _rough_inverse_cube_root(size)
    y *= series(1.0 - size * y * (y * y), (1.0, 1 / 3, 2 / 9, 14 / 81, 35 / 243))
    root = x * y * y * series(1.0 - size * y * (y * y), (1.0, 2 / 3, 5 / 9, 40 / 81))
    return where(size == math.inf, x, root)


@row_function
def sin(x: Lanes) -> Lanes:
    """The sine, for angles of a few turns."""
    half_turns = floor(x * (1 / math.pi) + 0.5)
    r = x - half_turns * math.pi
    value = r * series(r * r, _SIN)
    return where(half_turns == 2.0 * floor(0.5 * half_turns), value, -value)


@row_function
def cos(x: Lanes) -> Lanes:
    return sin(x + 0.5 * math.pi)


@row_function
def atan2(y: Lanes, x: Lanes) -> Lanes:
    """The angle of the point (x, y), which must not be the origin."""
    rise, run = minimum(abs(x), abs(y)), maximum(abs(y), abs(x))
    for _ in range(2):  # each pass halves the angle
        run += sqrt(run * run + rise * rise)
    t = rise / run
    angle = 4.0 * t * series(t * t, _ATAN)
    angle = where(abs(y) > abs(x), 0.5 * math.pi - angle, angle)
    angle = where(x < 0.0, math.pi - angle, angle)
    return where(y < 0.0, -angle, angle)
