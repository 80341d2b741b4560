"""The compiled loop around a method's row function: load `LANES` rows, check them, solve, store.

The loop finds its columns in a table of 64-bit words, which `call.py` fills in this order:

    the address of a list of checks, and their number
    for each input      a column (address, step), or for a numbered input (address of its columns, their number)
    the status column   (address, step)
    for each output     a column, or for one with several values a row (address, their number); address 0 skips it

A check is six words: a column, its lowest and highest value, whether it may be NaN, and its first status code.
"""

import math
from collections import namedtuple
from collections.abc import Callable
from types import FunctionType
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from rckernels.declaration import Method
from rckernels.simd import LANES, Items, Lanes, any_, full, given, row_function, where
from rckernels.simd.lanes import DOUBLES, lanes, repeat
from rckernels.simd.memory import COLUMN_BYTES, WORD, column_at, locate, number_at, read, word_at, write
from rckernels.status import NO_FINITE_RESULT, OK

CHECK_BYTES = 48
MISSING, NOT_FINITE, OUT_OF_RANGE = range(3)
NO_LABEL = 255

_ITEMS = types.NamedUniTuple(types.int64, 3, Items)


@row_function
def _check_inputs(table: int, first: int) -> Lanes:
    status = full(OK)
    for k in range(word_at(table + 8)):
        check = word_at(table) + k * CHECK_BYTES
        value = column_at(check, first)
        empty = ~given(value) & (word_at(check + 32) == 0)
        faulty = empty | (value < number_at(check + 16)) | (value > number_at(check + 24))
        if any_(faulty):
            fault = where(empty, MISSING, where(abs(value) == math.inf, NOT_FINITE, OUT_OF_RANGE))
            status = where(faulty & (status == OK), word_at(check + 40) + fault, status)
    return status


def _slot(builder: Any, table: Any, position: int) -> Any:
    return builder.add(table, WORD(COLUMN_BYTES * (1 + position)))


def _loader(method: Method) -> Any:
    """The intrinsic that gathers the `Row` of a step."""
    fields = [(each.name + "_k" * bool(each.group), k, bool(each.group)) for k, each in enumerate(method.inputs)]
    fields += [(each.name, len(fields) + 1 + k, True) for k, each in enumerate(method.outputs) if each.per]
    record = namedtuple("Row", ["status", *(name for name, _, _ in fields)])  # type: ignore[misc]
    row_type = types.BaseTuple.from_types([lanes, *(_ITEMS if many else lanes for _, _, many in fields)], record)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        table, first, status = arguments
        values = [status]
        for _, position, many in fields:
            slot = _slot(builder, table, position)
            if many:
                words = [read(builder, slot, WORD, 8), read(builder, slot, WORD), first]
                values.append(context.make_tuple(builder, _ITEMS, words))
            else:
                values.append(read(builder, locate(builder, slot, first), DOUBLES))
        return context.make_tuple(builder, row_type, values)

    return intrinsic(lambda typing, table, first, status: (row_type(types.int64, types.int64, lanes), emit))


def _storer(method: Method) -> Any:
    """The intrinsic that refuses results that are not finite, blanks the rows that are not ok, and writes them."""
    singles = [(len(method.inputs) + 1 + k, each) for k, each in enumerate(method.outputs) if not each.per]

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        table, first, results = arguments

        def constant(value: float) -> Any:
            return repeat(builder, ir.DoubleType()(value))

        def store(position: int, value: Any, bits: int = 0) -> None:
            slot = _slot(builder, table, position)
            with builder.if_then(builder.icmp_unsigned("!=", read(builder, slot, WORD), WORD(0)), likely=True):
                if bits:
                    whole = builder.fptosi(value, ir.VectorType(ir.IntType(32), LANES))
                    value = builder.trunc(whole, ir.VectorType(ir.IntType(bits), LANES))
                write(builder, locate(builder, slot, first), value, align=1)

        pairs = zip(cgutils.unpack_tuple(builder, results), signature.args[2], strict=True)
        status, *values = (context.cast(builder, value, kind, lanes) for value, kind in pairs)
        good = solved = builder.fcmp_ordered("==", status, constant(OK))
        for (_, output), value in zip(singles, values, strict=True):
            compare = builder.fcmp_unordered if output.optional else builder.fcmp_ordered
            good = builder.and_(good, compare("<", value, constant(math.inf)))
            good = builder.and_(good, compare(">", value, constant(-math.inf)))
        refusal = builder.select(solved, constant(NO_FINITE_RESULT), status)
        store(len(method.inputs), builder.select(good, constant(OK), refusal), bits=16)
        for (position, output), value in zip(singles, values, strict=True):
            if output.labels:
                known = builder.and_(good, builder.fcmp_ordered("==", value, value))
                store(position, builder.select(known, value, constant(NO_LABEL)), bits=8)
            else:  # adding zero turns -0.0 into 0.0
                store(position, builder.select(good, builder.fadd(value, constant(0.0)), constant(math.nan)))

    return intrinsic(lambda typing, table, first, results: (types.void(types.int64, types.int64, results), emit))


def _sweep(table: int, start: int, stop: int) -> None:
    for row in range(start, stop, LANES):
        first = row if row + LANES <= stop else stop - LANES  # the last step overlaps the one before it
        store(table, first, solve(load(table, first, _check_inputs(table, first))))  # type: ignore[name-defined]  # noqa: F821


def sweep_of(method: Method) -> Callable[[int, int, int], None]:
    """The loop over the rows `start` to `stop`, at least `LANES` of them, ready for Numba.

    The method's parts are bound as globals of a copy of `_sweep`, because Numba cannot cache a closure over them.
    """
    parts = {"load": _loader(method), "solve": method.solve, "store": _storer(method)}
    return FunctionType(_sweep.__code__, globals() | parts)
