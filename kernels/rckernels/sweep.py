"""The compiled loop around a method's row function: load `LANES` rows, check them, solve, store.

For each run of rows (see `broadcasting.py`) the loop finds its columns in a table of 64-bit words, which `addresses.py`
fills in this order:

    the address of a list of checks, and their number; the number is negated if the checks may never be skipped
    for each input      a column (address, step), or for a numbered input (address of its columns, their number)
    the status column   (address, step)
    for each output     a column, or for one with several values a row (address, their number); address 0 skips it

A check is six words: a column, its lowest and highest value, whether it may be NaN, and its first status code. The
list is gone through only in a step where a quick look at the inputs has found a fault.
"""

import math
from collections import namedtuple
from collections.abc import Callable, Collection
from types import FunctionType
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from rckernels.declaration import Input, Method, Shortcut
from rckernels.simd import LANES, Items, Lanes, any_, full, given, rarely, row_function, where
from rckernels.simd.lanes import BITS, DOUBLES, call_llvm, lanes, mask, repeat
from rckernels.simd.memory import (
    COLUMN_BYTES,
    WORD,
    column_at,
    locate,
    number_at,
    prefetch,
    read_input,
    word_at,
    write,
)
from rckernels.status import NO_FINITE_RESULT, OK

Kernel = Callable[[int, int, int, int, int], None]

CHECK_BYTES = 48
FAULTS = MISSING, NOT_FINITE, NOT_ABOVE_ZERO, ABOVE_ZERO = range(4)
"""What is wrong with an input: the last two are values outside its range."""
NO_LABEL = 255

_ITEMS = types.NamedUniTuple(types.int64, 3, Items)


@row_function
def _check_inputs(table: int, first: int) -> Lanes:
    status = full(OK)
    for k in range(abs(word_at(table + 8))):
        check = word_at(table) + k * CHECK_BYTES
        value = column_at(check, first)
        empty = ~given(value) & (word_at(check + 32) == 0)
        faulty = empty | (value < number_at(check + 16)) | (value > number_at(check + 24))
        if any_(faulty):
            fault = where(abs(value) == math.inf, NOT_FINITE, where(value > 0.0, ABOVE_ZERO, NOT_ABOVE_ZERO))
            status = where(faulty & (status == OK), word_at(check + 40) + where(empty, MISSING, fault), status)
    return status


def _slot(builder: Any, table: Any, position: int) -> Any:
    return builder.add(table, WORD(COLUMN_BYTES * (1 + position)))


def _constant(builder: Any, value: float) -> Any:
    return repeat(builder, ir.DoubleType()(value))


def _sound_if_absent(each: Input) -> bool:
    return each.optional if math.isnan(each.absent) else each.limits.low <= each.absent <= each.limits.high


def _screener(method: Method, absent: Collection[str]) -> Any:
    """The intrinsic that finds the rows whose inputs need checking, and fetches the inputs of a later step."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        table, first = arguments
        sound = cgutils.alloca_once(builder, BITS)
        builder.store(repeat(builder, cgutils.true_bit), sound)

        def screen(slot: Any, each: Input) -> None:
            address = locate(builder, slot, first)
            value = read_input(builder, address, DOUBLES)
            prefetch(builder, address)
            compare = builder.fcmp_unordered if each.optional else builder.fcmp_ordered
            good = builder.and_(builder.load(sound), compare(">=", value, _constant(builder, each.limits.low)))
            builder.store(builder.and_(good, compare("<=", value, _constant(builder, each.limits.high))), sound)

        for position, each in enumerate(method.inputs):
            if not each.group and each.key not in absent:
                slot = _slot(builder, table, position)
                if each.required or (absent and _sound_if_absent(each)):
                    screen(slot, each)  # without a branch, the row function shares the load
                else:
                    with builder.if_then(builder.icmp_unsigned("!=", read_input(builder, slot, WORD, 8), WORD(0))):
                        screen(slot, each)
        skippable = builder.icmp_signed(">=", read_input(builder, table, WORD, 8), WORD(0))
        return builder.select(skippable, builder.not_(builder.load(sound)), repeat(builder, cgutils.true_bit))

    return intrinsic(lambda typing, table, first: (mask(types.int64, types.int64), emit))


def _loader(method: Method, absent: Collection[str]) -> Any:
    """The intrinsic that gathers the `Row` of a step."""
    several = [(len(method.inputs) + 1 + k, each) for k, each in enumerate(method.outputs) if each.per]
    kinds = {"status": lanes} | {each.key: _ITEMS if each.group else lanes for each in method.inputs}
    kinds |= {each.name: _ITEMS for _, each in several}
    row_type = types.BaseTuple.from_types(list(kinds.values()), namedtuple("Row", list(kinds)))  # type: ignore[misc]

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        table, first, status = arguments

        def items(position: int, empty: bool = False) -> Any:
            slot = _slot(builder, table, position)
            size = WORD(0) if empty else read_input(builder, slot, WORD, 8)
            return context.make_tuple(builder, _ITEMS, [size, read_input(builder, slot, WORD), first])

        def load(position: int, each: Input) -> Any:
            if each.group:
                return items(position, each.key in absent)
            if each.key in absent:
                return _constant(builder, each.absent)
            return read_input(builder, locate(builder, _slot(builder, table, position), first), DOUBLES)

        values = [load(*each) for each in enumerate(method.inputs)] + [items(position) for position, _ in several]
        return context.make_tuple(builder, row_type, [status, *values])

    return intrinsic(lambda typing, table, first, status: (row_type(types.int64, types.int64, lanes), emit))


def _storer(method: Method) -> Any:
    """The intrinsic that refuses results that are not finite, blanks the rows that are not ok, and writes them."""
    singles = [(len(method.inputs) + 1 + k, each) for k, each in enumerate(method.outputs) if not each.per]

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        table, first, results = arguments
        zero, infinity = _constant(builder, 0.0), _constant(builder, math.inf)

        def store(position: int, value: Any, bits: int = 64) -> None:
            start = read_input(builder, _slot(builder, table, position), WORD)
            with builder.if_then(builder.icmp_unsigned("!=", start, WORD(0)), likely=True):
                address = builder.add(start, builder.mul(first, WORD(bits // 8)))
                if bits < 64:
                    whole = builder.fptosi(value, ir.VectorType(ir.IntType(32), LANES))
                    value = builder.trunc(whole, ir.VectorType(ir.IntType(bits), LANES))
                else:
                    prefetch(builder, address)
                write(builder, address, value, align=1)

        pairs = zip(cgutils.unpack_tuple(builder, results), signature.args[2], strict=True)
        status, *values = (context.cast(builder, value, kind, lanes) for value, kind in pairs)
        good = solved = builder.fcmp_ordered("==", status, zero)
        for (_, output), value in zip(singles, values, strict=True):
            if not output.labels:
                compare = builder.fcmp_unordered if output.optional else builder.fcmp_ordered
                size = builder.fneg(value) if output.unbounded else call_llvm(builder, "fabs", value)
                good = builder.and_(good, compare("!=", size, infinity))
        refusal = builder.select(solved, _constant(builder, NO_FINITE_RESULT), status)
        store(len(method.inputs), builder.select(good, zero, refusal), bits=16)
        blank = builder.select(good, zero, _constant(builder, math.nan))
        for (position, output), value in zip(singles, values, strict=True):
            value = builder.fadd(value, blank)  # which also turns -0.0 into 0.0
            if output.labels:
                none = _constant(builder, NO_LABEL)
                store(position, builder.select(builder.fcmp_ordered("<", value, none), value, none), bits=8)
            else:
                store(position, value)

    return intrinsic(lambda typing, table, first, results: (types.void(types.int64, types.int64, results), emit))


screen: Any
load: Any
solve: Any
store: Any


def _sweep(tables: int, table_bytes: int, run_length: int, start: int, stop: int) -> None:
    run = start // run_length
    while start < stop:
        table, end = tables + run * table_bytes, (run + 1) * run_length
        end = end if end < stop else stop
        while start < end:
            first = start if start + LANES <= end else end - LANES  # the last step overlaps the one before it
            status = _check_inputs(table, first) if rarely(screen(table, first)) else full(OK)  # noqa: F821
            store(table, first, solve(load(table, first, status)))  # noqa: F821
            start = first + LANES
        run += 1


def sweep_of(method: Method, shortcut: Shortcut | None = None) -> Kernel:
    """The loop over the rows `start` to `stop`, at least `LANES` of them in each run, ready for Numba.

    The method's parts are bound as globals of a copy of `_sweep`, because Numba cannot cache a closure over them.
    """
    absent = {each.key for each in method.inputs if shortcut and not shortcut.takes([each])}
    parts = {"screen": _screener(method, absent), "load": _loader(method, absent), "store": _storer(method)}
    return FunctionType(_sweep.__code__, globals() | parts | {"solve": (shortcut and shortcut.solve) or method.solve})
