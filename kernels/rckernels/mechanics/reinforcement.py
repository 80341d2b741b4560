"""A section whose steel may still be unknown, and the sums over its bars."""

from dataclasses import replace

from rckernels import quantities as q
from rckernels.declaration import Input, Row
from rckernels.mechanics.section import D_MISSING, Section, bar, read_section, steel_area
from rckernels.simd import Lanes, full, row_function, where
from rckernels.status import OK

_As = replace(q.As, default=0.0, optional=True).usually(0.0, unless=("As_ring",))


def section_without(*refused: Input) -> tuple[Input, ...]:
    """The inputs of `read_open_section`, for a method that refuses some of them."""
    forms = {each.key: each.out_of_scope() for each in refused} | {"As": _As, "d": q.d.or_else("needed with As")}
    return tuple(forms.get(each.key, each) for each in q.SECTION)


@row_function
def read_open_section(row: Row, room: int) -> tuple[Lanes, Section]:
    """As `read_section`, but a table without `As` has no bars, and then needs no `d`."""
    status, s = read_section(row, room)
    return where((status == D_MISSING) & (steel_area(s) == 0.0), OK, status), s


@row_function
def steel_moments(s: Section) -> tuple[Lanes, Lanes, Lanes]:
    """The area of all bars, and its first and second moments about the centroid of the concrete."""
    area = first = second = full(0.0)
    for k in range(s.levels):
        depth, As = bar(s, k)
        area += As
        first += As * (depth - s.centroid)
        second += As * (depth - s.centroid) ** 2
    return area, first, second
