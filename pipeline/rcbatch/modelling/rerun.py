"""A source that is itself a result: which columns a new run replaces, and which earlier reasons still stand."""

import re
from collections.abc import Collection, Iterable
from typing import NamedTuple

import numpy as np
import polars as pl

from rcbatch import units
from rcbatch.chunks import Chunk, Values
from rcbatch.errors import InputError
from rcbatch.messages import Remarks
from rcbatch.modelling.headers import Header
from rcbatch.modelling.names import Names
from rcbatch.modelling.quantity import Origin, unit_label
from rcbatch.modelling.recipe import every_method, find_method
from rcbatch.modelling.status import ALL_OK, Status
from rckernels.interface import Method


class Earlier(NamedTuple):
    """`replaced` are the headers that go. `witnesses` are results that stay, null where their analysis refused.

    `twin` is the column that settles what a bare `n` means, and that may be only the earlier run's copy of it.
    """

    replaced: frozenset[str] = frozenset()
    witnesses: tuple[str, ...] = ()
    twin: str | None = None
    results: frozenset[str] = frozenset()
    """The headers of all that earlier runs gave."""


def _headers(names: Names) -> dict[str, str]:
    """The source's headers by name, if it has a `status`."""
    headers = {each.name: each.text for each in names.columns.values() if not each.stray}
    return headers if names.results and headers.get("status") == "status" else {}


def earlier_run(names: Names, used: Collection[Origin]) -> Earlier:
    """A source is a result if it has a `status` and the outputs of some method; a user's own `x` is not enough."""
    headers, results = _headers(names), names.results
    if not headers:
        return Earlier()
    found = 2 * len(headers.keys() & results) > len(results)
    stale: set[str] = set()
    witnesses, given = [], set[str]()
    for method in every_method():
        outputs = [each for each in method.results(()) if not each.per]
        if outputs and all(each.name in headers for each in outputs):
            found = True
            given.update(each.name for each in method.outputs)
            main = next((each.name for each in outputs if not each.optional), None)
            if main in results and all(each.name in results for each in outputs[:2]):
                stale.update(each.name for each in outputs)  # another method of the same analysis
                stale.update(_occasional(method, list(headers), outputs[0].name))
            elif main and main not in results:
                witnesses.append(headers[main])
    if not found:
        return Earlier()
    replaced = (
        each
        for each in names.columns.values()
        if not each.stray
        and (each.name in {*results, "status"} or (each.name in stale and Origin("column", each.text) not in used))
    )
    gone = frozenset(each.text for each in replaced)
    kept = {header for name, header in headers.items() if name.rstrip("0123456789") in given or name in given}
    return Earlier(gone, tuple(witnesses), _twin(names, headers), gone | kept)


def _occasional(method: Method, names: list[str], first: str) -> list[str]:
    """The method's outputs that depend on the inputs given. Before its `first` output, such a name is the user's."""
    pattern = "|".join(re.escape(each.name) + "[0-9]*" * bool(each.per) for each in method.outputs)
    return [name for name in names[names.index(first) :] if re.fullmatch(pattern, name)]


def _twin(names: Names, headers: dict[str, str]) -> str | None:
    for inputs in (each.origins for each in names.calculations):
        for name, other in (("N", "modular_ratio"), ("modular_ratio", "N")):
            if inputs.get(name) == Origin("column", "n"):
                return headers.get(other)
    return None


def check_n(twin: str, chunk: Chunk) -> None:
    """Refuse to read `n` as the modular ratio when an earlier run took it for N, or the reverse."""
    n, other = (chunk.numbers(chunk.columns[header].cells)[0] for header in ("n", twin))
    if n.count() and n.equals(other):
        raise InputError(
            f"'n' and '{twin}' hold the same numbers, so 'n' cannot be told from a copy; "
            "say which it is with --set N=n or --set modular_ratio=n"
        )


def refuse_curve(names: Names) -> None:
    """Each point of a curve would give the whole curve again."""
    if "point" in names.results and names.results.keys() <= _headers(names).keys():
        raise InputError(f"{names.source} already holds this curve, one row a point; use the table that it came from")


def check_system(names: Names, earlier: Earlier, remarks: Remarks) -> None:
    """Warn if the source's results were written in another unit system than its bare inputs are now read in."""
    written = systems_of(names.columns[header] for header in (*earlier.replaced, *earlier.witnesses))
    if written and names.system not in written:
        for feed in (feed for each in names.calculations for feed in each.feeds.values()):
            if feed.origin.kind == "column" and feed.unit and not feed.written:
                read = f"'{feed.name}' is read as {names.system}"
                return remarks.warn(f"{names.source} has {written[0]} results, but {read}; check --units")


def systems_of(results: Iterable[Header]) -> list[str]:
    """The unit systems that could have given the units in these headers."""
    shown = [each.unit for each in results if each.unit]
    return [each for each in units.SYSTEMS if any(unit.label == unit_label(each, unit.dimension) for unit in shown)]


def earlier_status(earlier: Earlier, values: Values) -> Status:
    """The source's own reasons, in the rows that another analysis has refused."""
    if not earlier.witnesses:
        return ALL_OK
    columns = values.chunk.columns
    cells = columns["status"].cells.cast(pl.String).alias("status")
    refused = np.logical_or.reduce([columns[header].cells.is_null().to_numpy() for header in earlier.witnesses])
    refused &= (cells != "ok").fill_null(False).to_numpy()
    return Status.in_words(values, "status", cells.set(pl.Series(~refused), None))


def units_of_result(headers: Iterable[str]) -> dict[str, str]:
    """The units that the headers of a result file do not show, by the declarations of the analyses that gave it."""
    columns = [Header.of(each) for each in headers]
    names = {each: re.sub("_(?:mean|sd|min|max)$", "", each.name) for each in columns if each.stray is None}
    present = {*names.values(), *(each.name for each in names)}
    given = [each for each in every_method() if any(it.name in present and len(it.name) > 1 for it in each.outputs)]
    dimensions: dict[str, str | None] = {}
    for method in given or [find_method("capacity", None)]:
        dimensions |= {
            each.name: each.dimension for each in method.inputs if not (each.group or each.unused or each.exact)
        }
        dimensions |= {each.name: each.dimension for each in method.outputs}
    declared = {header: dimensions.get(header.name) or dimensions.get(name) for header, name in names.items()}
    outputs = {each.name for method in given for each in method.outputs}
    system = next(iter(systems_of(each for each in names if {each.name, names[each]} & outputs)), "si")
    found = {each.text: unit_label(system, dimension) for each, dimension in declared.items() if each.unit is None}
    return {header: unit for header, unit in found.items() if unit}
