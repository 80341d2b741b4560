"""`rcbatch.study`"""

from typing import Any

import polars as pl

from rcbatch.files import write_frames
from rcbatch.studies.execution import Execution
from rcbatch.studies.spec import load_study


def study(source: Any, *, table: Any = None, output: Any = None, scheduler: str | None = None) -> pl.DataFrame:
    loaded = load_study(source, table)
    if loaded.compare is not None:
        from rcbatch.evaluation import compare_study

        return compare_study(loaded, output)
    execution = Execution(loaded, scheduler)
    frame = pl.concat(execution.frames(), rechunk=False)
    if output is not None:
        write_frames([frame], output)
    execution.report()
    return frame
