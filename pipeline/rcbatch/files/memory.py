"""Tables that are already in memory: Polars, Arrow, pandas, or a dict of columns."""

import sys
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import polars as pl

from rcbatch.errors import InputError
from rcbatch.files.columnar import lazy_batches
from rcbatch.files.names import unique_names
from rcbatch.files.table import Table

NAME = "the table"


def frame_table(frame: pl.DataFrame, name: str = NAME) -> Table:
    """A Polars frame as a table of one batch, without a copy."""
    frame = _renamed(frame, unique_names(name, frame.columns))
    return Table(name, frame.schema, frame.height, lambda: iter([frame]))


def open_object(source: Any) -> Table:
    if isinstance(source, pl.DataFrame):
        return frame_table(source)
    if isinstance(source, pl.LazyFrame):
        return _lazy_table(source)
    if isinstance(source, Mapping):
        return _from_columns(list(source.items()))
    if "pandas" in sys.modules and isinstance(source, sys.modules["pandas"].DataFrame):
        # A named index holds the user's own data, such as the names of the sections.
        named = [(level, source.index.get_level_values(level)) for level in source.index.names if level is not None]
        return _from_columns([item for item in named if item[0] not in source.columns] + list(source.items()))
    if hasattr(source, "column_names") and hasattr(source, "__arrow_c_stream__"):
        source = source.rename_columns(unique_names(NAME, source.column_names))
        return frame_table(pl.DataFrame(pl.from_arrow(source, rechunk=False)))
    if hasattr(source, "__arrow_c_stream__") and not isinstance(source, pl.Series):
        return frame_table(pl.DataFrame(source))
    raise InputError(
        f"a {type(source).__name__} is not a table; give a path, a Polars, Arrow or pandas table, or a dict of columns"
    )


def _renamed(frame: pl.DataFrame, names: list[str]) -> pl.DataFrame:
    if names != frame.columns:
        frame = frame.clone()
        frame.columns = names
    return frame


def _lazy_table(query: pl.LazyFrame) -> Table:
    found = query.collect_schema()
    names = unique_names(NAME, found.names())

    def read() -> Iterator[pl.DataFrame]:
        return (_renamed(batch, names) for batch in lazy_batches(query))

    return Table(NAME, pl.Schema(zip(names, found.dtypes(), strict=True)), None, read)


def _from_columns(items: list[tuple[Any, Any]]) -> Table:
    """A table of columns and scalars. A scalar holds for every row, and scalars alone make one row."""
    names = unique_names(NAME, [str(name) for name, _ in items])
    given = dict(zip(names, (values for _, values in items), strict=True))
    columns = {name: _series(name, values) for name, values in given.items() if not _is_scalar(values)}
    first = next(iter(columns), None)
    height = 1 if first is None else len(columns[first])
    for name, values in given.items():
        if name not in columns:
            columns[name] = _series(name, [values.item() if hasattr(values, "item") else values]).new_from_index(
                0, height
            )
        elif len(columns[name]) != height:
            raise InputError(f"column '{name}' has {len(columns[name]):,} values, but '{first}' has {height:,}")
    return frame_table(pl.DataFrame({name: columns[name] for name in names}))


def _is_scalar(values: Any) -> bool:
    return isinstance(values, str | bytes) or not hasattr(values, "__iter__") or getattr(values, "ndim", 1) == 0


def _series(name: str, values: Any) -> pl.Series:
    if getattr(values, "ndim", 1) != 1 or isinstance(values, Mapping | set):
        raise InputError(f"column '{name}' must be a single value or a flat sequence of values")
    if type(values).__module__.startswith("pandas"):
        kind = type(values.dtype).__name__
        if kind == "SparseDtype":
            return _series(name, sys.modules["pandas"].Series(values.to_numpy()))
        if kind in ("PeriodDtype", "IntervalDtype"):  # Polars would keep only their inner numbers
            values = values.astype("string")
        if values.dtype != object:
            return pl.Series(name, values, nan_to_null=True)
        values = values.to_numpy(na_value=None)
    if isinstance(values, np.ma.MaskedArray):
        return _series(name, values.data).set(pl.Series(np.ma.getmaskarray(values)), None)
    if isinstance(values, pl.Series | range) or type(values).__module__.startswith("pyarrow"):
        return pl.Series(name, values)
    if isinstance(values, np.ndarray) and values.dtype != object:
        return pl.Series(name, values.astype(values.dtype.newbyteorder("="), copy=False))
    return _from_objects(name, list(values))


def _from_objects(name: str, values: list[Any]) -> pl.Series:
    """A column from Python objects. Numbers mixed with anything else become text, so that no cell is lost."""
    kinds = set(map(type, values)) - {type(None)}
    try:
        if len(kinds) <= 1:
            return pl.Series(name, values)
        if all(issubclass(kind, int | float | np.integer | np.floating) for kind in kinds):
            return pl.Series(name, [None if value is None else float(value) for value in values], pl.Float64)
    except (TypeError, ValueError, OverflowError, pl.exceptions.PolarsError):
        pass
    return pl.Series(name, [None if value is None else str(value) for value in values], pl.String)
