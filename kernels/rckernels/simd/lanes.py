"""`Lanes` and `Mask`, Numba types for LLVM vectors, and their arithmetic."""

import math
import operator
from collections import namedtuple
from collections.abc import Callable
from functools import cache
from typing import Any, TypeAlias, TypeVar

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.typeconv import Conversion
from numba.extending import (
    intrinsic,
    lower_builtin,
    lower_cast,
    models,
    register_jitable,
    register_model,
    type_callable,
)

LANES = 16
"""Rows per step: two AVX-512 registers. Most kernels wait on chains of dependent instructions, and two chains run side
by side. With more, they spend what they gain on spilling registers and on waiting for the slowest row."""

NAN = math.nan

Lanes: TypeAlias = Any
Mask: TypeAlias = Any
Function = TypeVar("Function", bound=Callable[..., Any])

DOUBLES = ir.VectorType(ir.DoubleType(), LANES)
BITS = ir.VectorType(ir.IntType(1), LANES)


def row_function(function: Function) -> Function:
    """Mark a function of `Lanes` for inlining into the kernels that call it. Nothing is compiled until then."""
    return register_jitable(forceinline=True, error_model="numpy", no_cfunc_wrapper=True, _nrt=False)(function)


def row_routine(function: Function) -> Function:
    """`row_function` for a long function that a kernel calls from several places. It is compiled once, not inlined."""
    return register_jitable(error_model="numpy", no_cfunc_wrapper=True, _nrt=False)(function)


class _Vector(types.Type):
    """A vector type to which the scalars of the class `scalar` convert by being repeated."""

    scalar: Any

    def can_convert_from(self, context: Any, other: Any) -> Any:
        return Conversion.safe if isinstance(other, self.scalar) else None

    def unify(self, context: Any, other: Any) -> Any:
        return self if isinstance(other, self.scalar) else None


class LanesType(_Vector):
    scalar = (types.Float, types.Integer)


class MaskType(_Vector):
    scalar = types.Boolean


lanes = LanesType("lanes")
mask = MaskType("mask")
register_model(LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, DOUBLES))
register_model(MaskType)(lambda manager, kind: models.PrimitiveModel(manager, kind, BITS))


def repeat(builder: Any, value: Any) -> Any:
    """The LLVM vector with `value` in every lane."""
    empty = ir.Constant(ir.VectorType(value.type, LANES), None)
    first = builder.insert_element(empty, value, ir.Constant(ir.IntType(32), 0))
    return builder.shuffle_vector(first, empty, ir.Constant(ir.VectorType(ir.IntType(32), LANES), None))


@lower_cast(types.Float, LanesType)
@lower_cast(types.Integer, LanesType)
@lower_cast(types.IntegerLiteral, LanesType)
def _number_to_lanes(context: Any, builder: Any, source: Any, target: Any, value: Any) -> Any:
    return repeat(builder, context.cast(builder, value, source, types.float64))


@lower_cast(types.Boolean, MaskType)
@lower_cast(types.BooleanLiteral, MaskType)
def _boolean_to_mask(context: Any, builder: Any, source: Any, target: Any, value: Any) -> Any:
    return repeat(builder, context.cast(builder, value, source, types.boolean))


def define(function: Any, signature: Any, emit: Callable[..., Any], *, scalars: bool = True) -> None:
    """Teach Numba that `function` with `signature` is the instructions of `emit(builder, *arguments)`.

    With `scalars` false, a call whose arguments are all plain numbers keeps its ordinary meaning.
    """

    def match(*actual: Any) -> Any:
        fits = len(actual) == len(signature.args) and all(
            kind == wanted or isinstance(kind, getattr(wanted, "scalar", type(wanted)))
            for kind, wanted in zip(actual, signature.args, strict=True)
        )
        return signature if fits and (scalars or any(isinstance(kind, _Vector) for kind in actual)) else None

    typers = {1: lambda a: match(a), 2: lambda a, b: match(a, b), 3: lambda a, b, c: match(a, b, c)}
    type_callable(function)(lambda context: typers[len(signature.args)])
    lower_builtin(function, *signature.args)(lambda context, builder, _, arguments: emit(builder, *arguments))


def primitive(signature: Any) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Turn a function that emits LLVM instructions into one that row functions can call."""

    def register(emit: Callable[..., Any]) -> Callable[..., Any]:
        def compiled_only(*arguments: Any) -> Any:
            raise TypeError(f"{emit.__name__} works only inside a kernel")

        compiled_only.__name__ = compiled_only.__qualname__ = emit.__name__
        compiled_only.__doc__ = emit.__doc__
        define(compiled_only, signature, emit)
        return compiled_only

    return register


def call_llvm(builder: Any, name: str, *arguments: Any, suffix: str = "") -> Any:
    kind = ir.FunctionType(DOUBLES, [argument.type for argument in arguments])
    return builder.call(
        cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{LANES}f64{suffix}"), arguments
    )


def _is_product(value: Any) -> bool:
    return getattr(value, "opname", "") == "fmul"


def add(builder: Any, a: Any, b: Any) -> Any:
    """A sum, fused with a product that is written in it.

    Left to the optimiser, fusing would differ between copies of the same code, and a row's last digit would depend
    on its neighbours. No other liberty is taken: NaN and infinity keep their meaning.
    """
    if _is_product(b):
        return call_llvm(builder, "fmuladd", *b.operands, a)
    return call_llvm(builder, "fmuladd", *a.operands, b) if _is_product(a) else builder.fadd(a, b)


def _subtract(builder: Any, a: Any, b: Any) -> Any:
    if _is_product(b):
        return call_llvm(builder, "fmuladd", builder.fneg(b.operands[0]), b.operands[1], a)
    return add(builder, a, builder.fneg(b))


def _define_operators() -> None:
    def comparison(symbol: str) -> Callable[..., Any]:
        return lambda builder, a, b: builder.fcmp_ordered(symbol, a, b)

    def plain(name: str) -> Callable[..., Any]:
        return lambda builder, a, b: getattr(builder, name)(a, b)

    def both_forms(name: str, signature: Any, emit: Callable[..., Any]) -> None:
        define(getattr(operator, name), signature, emit, scalars=False)
        define(getattr(operator, "i" + name.rstrip("_")), signature, emit, scalars=False)

    for name, emit in {"add": add, "sub": _subtract, "mul": plain("fmul"), "truediv": plain("fdiv")}.items():
        both_forms(name, lanes(lanes, lanes), emit)
    for name in ("and_", "or_", "xor"):
        both_forms(name, mask(mask, mask), plain(name))
    for name, symbol in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "=="}.items():
        define(getattr(operator, name), mask(lanes, lanes), comparison(symbol), scalars=False)
    for function, signature, instructions in (
        (operator.ne, mask(lanes, lanes), lambda builder, a, b: builder.fcmp_unordered("!=", a, b)),
        (operator.neg, lanes(lanes), lambda builder, a: builder.fneg(a)),
        (operator.invert, mask(mask), lambda builder, a: builder.not_(a)),
        (abs, lanes(lanes), lambda builder, a: call_llvm(builder, "fabs", a)),
        (
            operator.pow,
            lanes(lanes, types.int32),
            lambda builder, a, n: call_llvm(builder, "powi", a, n, suffix=".i32"),
        ),
    ):
        define(function, signature, instructions, scalars=False)


_define_operators()


@primitive(lanes(mask, lanes, lanes))
def where(builder: Any, condition: Any, yes: Any, no: Any) -> Any:
    """`yes` in the rows where `condition` holds and `no` in the others. Both are computed."""
    return builder.select(condition, yes, no)


@intrinsic
def choose(typing: Any, condition: Any, yes: Any, no: Any) -> Any:
    """`where` for two tuples of `Lanes`."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pairs = zip(*(cgutils.unpack_tuple(builder, each) for each in arguments[1:]), strict=True)
        return context.make_tuple(builder, yes, [builder.select(arguments[0], *pair) for pair in pairs])

    return yes(mask, yes, yes), emit


def extended(*names: str) -> Callable[[Any, Any], Any]:
    """Make `extend(named_tuple, values)`, which gives the tuple further fields of these names."""
    named = cache(lambda fields: namedtuple("Extended", fields + names))  # type: ignore[misc]

    def extend(typing: Any, first: Any, more: Any) -> Any:
        kind = types.BaseTuple.from_types([*first, *more], named(first.fields))  # type: ignore[attr-defined]

        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return context.make_tuple(
                builder, kind, [it for each in arguments for it in cgutils.unpack_tuple(builder, each)]
            )

        return kind(first, more), emit

    return intrinsic(extend)  # type: ignore[no-any-return]


@primitive(lanes(lanes))
def full(builder: Any, value: Any) -> Any:
    """A plain number in every row."""
    return value


@primitive(mask(mask))
def everywhere(builder: Any, value: Any) -> Any:
    """A plain True or False in every row."""
    return value


@primitive(lanes(lanes, lanes))
def minimum(builder: Any, a: Any, b: Any) -> Any:
    """The smaller of two values; `b` if either is NaN."""
    return builder.select(builder.fcmp_ordered("<", a, b), a, b)


@primitive(lanes(lanes, lanes))
def maximum(builder: Any, a: Any, b: Any) -> Any:
    """The larger of two values; `b` if either is NaN."""
    return builder.select(builder.fcmp_ordered(">", a, b), a, b)


@primitive(lanes(lanes))
def sqrt(builder: Any, value: Any) -> Any:
    return call_llvm(builder, "sqrt", value)


@primitive(lanes(lanes))
def floor(builder: Any, value: Any) -> Any:
    return call_llvm(builder, "floor", value)


@primitive(lanes(lanes))
def ceil(builder: Any, value: Any) -> Any:
    return call_llvm(builder, "ceil", value)


@primitive(mask(lanes))
def given(builder: Any, value: Any) -> Any:
    """The rows that hold a value. An absent optional input is NaN."""
    return builder.fcmp_ordered("==", value, value)


@primitive(lanes(lanes, lanes))
def otherwise(builder: Any, value: Any, fallback: Any) -> Any:
    """`value` where it is given, else `fallback`."""
    return builder.select(builder.fcmp_ordered("==", value, value), value, fallback)


@primitive(types.boolean(mask))
def any_(builder: Any, condition: Any) -> Any:
    """Whether `condition` holds in any row of this step."""
    return builder.icmp_unsigned("!=", builder.bitcast(condition, ir.IntType(LANES)), ir.IntType(LANES)(0))


@primitive(types.boolean(mask))
def rarely(builder: Any, condition: Any) -> Any:
    """`any_` for a case off the fast path. The compiler then keeps its registers and its divisions for the others."""
    found = builder.icmp_unsigned("!=", builder.bitcast(condition, ir.IntType(LANES)), ir.IntType(LANES)(0))
    expect = cgutils.get_or_insert_function(
        builder.module, ir.FunctionType(found.type, [found.type] * 2), "llvm.expect.i1"
    )
    return builder.call(expect, [found, cgutils.false_bit])


@primitive(types.boolean(mask))
def all_(builder: Any, condition: Any) -> Any:
    """Whether `condition` holds in every row of this step."""
    return builder.icmp_unsigned("==", builder.bitcast(condition, ir.IntType(LANES)), ir.IntType(LANES)(-1))


@primitive(lanes(lanes, lanes, lanes))
def clip(builder: Any, value: Any, low: Any, high: Any) -> Any:
    """`value` held between `low` and `high`. NaN stays NaN."""
    raised = builder.select(builder.fcmp_ordered(">", low, value), low, value)
    return builder.select(builder.fcmp_ordered("<", high, raised), high, raised)
