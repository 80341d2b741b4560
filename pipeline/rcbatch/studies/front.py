"""`rcbatch.study`"""

import os
from collections.abc import Mapping
from typing import Any

import polars as pl

from rcbatch.errors import InputError, worded_for_study
from rcbatch.studies import room
from rcbatch.studies.execution import Execution
from rcbatch.studies.saving import save
from rcbatch.studies.spec import Study, load_study


@worded_for_study()
def study(
    study: str | os.PathLike[str] | Mapping[str, Any],
    /,
    *,
    table: object = None,
    output: str | os.PathLike[str] | None = None,
    scheduler: str | None = None,
) -> Any:
    """Run a study, given as the path of a TOML file or as a dict of the same shape, and return a Polars DataFrame.

    `table` replaces the path in `[table]`, and may be a table in memory. `scheduler` is the address of a Dask
    scheduler, or "local". `output` is a file, or a folder from which an interrupted run resumes. If a study with an
    output gives all its rows, or all feasible ones, they may exceed the memory: they come back as a LazyFrame.

    An unusable study raises `InputError`.
    """
    if not isinstance(output, str | os.PathLike | None):
        raise InputError(f"output must be a path, not a {type(output).__name__}")
    loaded = load_study(study, table)
    if loaded.compare is not None:
        return compare(loaded, output, scheduler)
    execution = Execution(loaded, scheduler)
    result: pl.DataFrame | pl.LazyFrame
    if output is None:
        room.check_memory(execution)
        result = pl.concat(execution.frames(), rechunk=False)
    else:
        written = save(execution, os.fspath(output))
        result = written.collect() if execution.pile else written
    execution.report()
    return result


def compare(study: Study, output: Any, scheduler: str | None) -> pl.DataFrame:
    from rcbatch.evaluation import compare_study

    if scheduler is not None:
        raise InputError("a study with [compare] runs on one machine, so it takes no scheduler")
    return compare_study(study, output)
