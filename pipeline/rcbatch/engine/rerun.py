"""A source that is itself a result: which columns a new run replaces, and which earlier reasons still stand."""

from collections.abc import Callable, Collection
from typing import NamedTuple

import numpy as np
import polars as pl

from rcbatch.engine.chunk import Values
from rcbatch.engine.matching import Candidate
from rcbatch.engine.status import ALL_OK, Status
from rckernels import registry


class Earlier(NamedTuple):
    """`replaced` are the headers that go. `witnesses` are results that stay, null where their analysis refused."""

    replaced: frozenset[str] = frozenset()
    witnesses: tuple[str, ...] = ()


def earlier_run(columns: Collection[Candidate], results: Collection[str], used: Callable[[str], bool]) -> Earlier:
    """A source is a result if it has a `status` and the outputs of some method; a user's own `x` is not enough."""
    headers = {each.name: each.header for each in columns if not each.stray}
    if not results or headers.get("status") != "status":
        return Earlier()
    found = len(headers.keys() & results) >= min(2, len(results))
    stale: set[str] = set()
    witnesses = []
    for method in (each for name in registry.NAMES for each in registry.analysis(name).methods.values()):
        outputs = [each for each in method.results(()) if not each.per]
        if outputs and all(each.name in headers for each in outputs):
            found = True
            main = next((each.name for each in outputs if not each.optional), None)
            if main in results and all(each.name in results for each in outputs[:2]):
                stale.update(each.name for each in outputs)  # another method of the same analysis
            elif main and main not in results:
                witnesses.append(headers[main])
    if not found:
        return Earlier()
    replaced = (
        each
        for each in columns
        if not each.stray and (each.name in {*results, "status"} or (each.name in stale and not used(each.header)))
    )
    return Earlier(frozenset(each.header for each in replaced), tuple(witnesses))


def earlier_status(earlier: Earlier, values: Values) -> Status:
    """The source's own reasons, in the rows that another analysis has refused."""
    if not earlier.witnesses:
        return ALL_OK
    columns = values.chunk.columns
    cells = columns["status"].cells.cast(pl.String).alias("status")
    refused = np.logical_or.reduce([columns[header].cells.is_null().to_numpy() for header in earlier.witnesses])
    refused &= (cells != "ok").fill_null(False).to_numpy()
    reasons = cells.filter(refused)
    words = reasons.unique().sort()
    codes = np.zeros(len(cells), dtype=np.uint32)
    codes[refused] = reasons.rank("dense").to_numpy()
    return Status.of(values.laid_out("status", codes), dict(enumerate(["ok", *words])))
