"""Records of numbers in a `scratch`, of which each row can fetch another.

A row's record lies in one piece, so that fetching takes a few loads and shuffles, and not a gather for each number.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from rckernels.simd.lanes import DOUBLES, LANES, lanes
from rckernels.simd.memory import WORD, read, write

RECORD = 16
"""The numbers in a record, and the places of a `scratch` that it takes. A multiple of `LANES`."""
_VECTOR_BYTES = 8 * LANES


def _transposed(builder: Any, vectors: list[Any]) -> list[Any]:
    """Swap the off-diagonal blocks of size 1, 2, 4 and so on."""
    for size in (1 << k for k in range(LANES.bit_length() - 1)):
        lower = [LANES + k - size if k & size else k for k in range(LANES)]
        picks = [ir.Constant(ir.VectorType(ir.IntType(32), LANES), [k + by for k in lower]) for by in (0, size)]
        vectors = [
            builder.shuffle_vector(vectors[k & ~size], vectors[k | size], picks[bool(k & size)]) for k in range(LANES)
        ]
    return vectors


def _address(builder: Any, room: Any, place: Any, lane: int) -> Any:
    return builder.add(builder.add(room, WORD(8 * RECORD * lane)), builder.mul(place, WORD(RECORD * _VECTOR_BYTES)))


@intrinsic
def keep_record(typing: Any, room: Any, place: Any, values: Any) -> Any:
    """Keep a tuple of up to `RECORD` `Lanes` as the record at this place, which is the same for all rows."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        fields = cgutils.unpack_tuple(builder, arguments[2])
        fields += [ir.Constant(DOUBLES, None)] * (RECORD - len(fields))
        for piece in range(RECORD // LANES):
            for lane, part in enumerate(_transposed(builder, fields[piece * LANES :][:LANES])):
                start = _address(builder, arguments[0], arguments[1], lane)
                write(builder, builder.add(start, WORD(piece * _VECTOR_BYTES)), part)

    return types.void(types.int64, types.int64, values), emit


@intrinsic
def fetch_record(typing: Any, room: Any, places: Any) -> Any:
    """For each row, the `RECORD` numbers at its own place. Every row must name a place that has been kept."""
    record = types.UniTuple(lanes, RECORD)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        whole = builder.fptosi(arguments[1], ir.VectorType(WORD, LANES))
        places = (builder.extract_element(whole, ir.IntType(32)(lane)) for lane in range(LANES))
        starts = [_address(builder, arguments[0], place, lane) for lane, place in enumerate(places)]
        pieces = ([read(builder, start, DOUBLES, at) for start in starts] for at in range(0, 8 * RECORD, _VECTOR_BYTES))
        return context.make_tuple(builder, record, [field for each in pieces for field in _transposed(builder, each)])

    return record(types.int64, lanes), emit
