"""Tables that are already in memory: Polars, Arrow, pandas, a dict of columns, or a list of records."""

import dataclasses
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import numpy as np
import polars as pl

from rcbatch.errors import InputError, reason_of
from rcbatch.files.names import unique_names
from rcbatch.files.pandas_index import aligned, labels_of
from rcbatch.files.query import coalesced, streamed
from rcbatch.files.table import Table

if TYPE_CHECKING:
    import pyarrow as pa

NAME = "the table"


def frame_table(frame: pl.DataFrame, name: str = NAME) -> Table:
    """A Polars frame as a table of one batch, without a copy."""
    frame = _renamed(frame, unique_names(name, frame.columns))
    return Table(name, frame.schema, frame.height, lambda: iter([frame]))


def open_object(source: Any) -> Table:
    if isinstance(source, pl.DataFrame):
        return frame_table(source)
    with _readable(NAME):
        if isinstance(source, pl.LazyFrame):
            return _lazy_table(source)
        if isinstance(source, Mapping):
            return _from_columns(aligned(list(source.items())))
        if isinstance(source, list | tuple):
            return _from_records(source)
        if isinstance(source, np.ndarray) and source.dtype.names:
            return _from_columns([(name, source[name]) for name in source.dtype.names])
        if _is(source, "pandas", "DataFrame"):
            return _from_columns([*labels_of(source.index, source.columns), *source.items()])
        if _is(source, "pyarrow.dataset", "Dataset"):
            return _arrow_table(source.schema, source.count_rows(), source.to_batches)
        if _is(source, "pyarrow.dataset", "Scanner"):
            source = source.to_table()
        elif _is(source, "pyarrow", "RecordBatchReader"):
            source = source.read_all()
        if _is(source, "pyarrow", "Table") or _is(source, "pyarrow", "RecordBatch"):
            return frame_table(_from_arrow(source, _arrow_names(source.schema)))
        if hasattr(source, "__arrow_c_stream__") and not type(source).__name__.endswith(("Series", "Array")):
            return frame_table(pl.DataFrame(source))
    raise InputError(
        f"a {type(source).__name__} is not a table; give a path, a Polars, Arrow or pandas table, "
        "a dict of columns or a list of records"
    )


def _is(source: object, module: str, kind: str) -> bool:
    """`isinstance`, without importing a library that the caller does not use."""
    return module in sys.modules and isinstance(source, getattr(sys.modules[module], kind))


@contextmanager
def _readable(what: str) -> Iterator[None]:
    """Whatever a library raises about the user's object is a fault in the input."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except (Exception, pl.exceptions.PanicException) as error:
        raise InputError(f"cannot read {what} ({reason_of(error)})") from error


def _renamed(frame: pl.DataFrame, names: list[str]) -> pl.DataFrame:
    if names != frame.columns:
        frame = frame.clone()
        frame.columns = names
    return frame


def _lazy_table(query: pl.LazyFrame) -> Table:
    found = query.collect_schema()
    names = unique_names(NAME, found.names())

    def read() -> Iterator[pl.DataFrame]:
        with _readable(NAME):
            yield from (_renamed(batch, names) for batch in coalesced(streamed(query)))

    return Table(NAME, pl.Schema(zip(names, found.dtypes(), strict=True)), None, read)


def _arrow_table(schema: "pa.Schema", rows: int, batches: Callable[[], Iterable["pa.RecordBatch"]]) -> Table:
    names = _arrow_names(schema)

    def read() -> Iterator[pl.DataFrame]:
        with _readable(NAME):
            yield from coalesced(_from_arrow(batch, names) for batch in batches())

    return Table(NAME, _from_arrow(schema.empty_table(), names).schema, rows, read)


def _arrow_names(schema: "pa.Schema") -> list[str]:
    for column in schema:
        _check_arrow_type(column.name, column.type)
    return unique_names(NAME, schema.names)


def _from_arrow(table: "pa.Table | pa.RecordBatch", names: list[str]) -> pl.DataFrame:
    return pl.DataFrame(pl.from_arrow(table.rename_columns(names), rechunk=False))


def _check_arrow_type(name: str, kind: object) -> None:
    """Refuse beforehand what makes Polars panic, since a panic is printed even if it is caught."""
    if re.search(r"decimal256\(|run_end_encoded<|_union<|list_view<", str(kind)):
        raise InputError(f"column '{name}' has the Arrow type {kind}, which Polars lacks; cast or decode it first")


def _from_records(records: Sequence[Any]) -> Table:
    """A row for each dict, named tuple or dataclass. A key that a record lacks is an empty cell."""
    rows = []
    for number, record in enumerate(records, 1):
        if hasattr(record, "_asdict"):
            record = record._asdict()
        elif dataclasses.is_dataclass(record):
            record = {each.name: getattr(record, each.name) for each in dataclasses.fields(record)}
        if not isinstance(record, Mapping):
            raise InputError(f"a list is not a table unless it holds records such as dicts; item {number:,} is none")
        rows.append(record)
    if not rows:
        raise InputError("an empty list is not a table, since it names no columns")
    keys = dict.fromkeys(key for row in rows for key in row)
    return _from_columns([(key, [row.get(key) for row in rows]) for key in keys])


def _from_columns(items: list[tuple[object, object]]) -> Table:
    """A table of columns and scalars. A scalar holds for every row, and scalars alone make one row."""
    names = unique_names(NAME, [str(name) for name, _ in items])
    given = dict(zip(names, (values for _, values in items), strict=True))
    columns = {name: _series(name, values) for name, values in given.items() if not _is_scalar(values)}
    first = next(iter(columns), None)
    height = 1 if first is None else len(columns[first])
    for name, values in given.items():
        if name not in columns:
            columns[name] = _series(name, [_plain(values)]).new_from_index(0, height)
        elif len(columns[name]) != height:
            raise InputError(f"column '{name}' has {len(columns[name]):,} values, but '{first}' has {height:,}")
    return frame_table(pl.DataFrame({name: columns[name] for name in names}))


def _is_scalar(values: object) -> bool:
    return isinstance(values, str | bytes) or not hasattr(values, "__iter__") or getattr(values, "ndim", 1) == 0


def _plain(value: Any) -> Any:
    """A NumPy or Arrow scalar as Python's own. A Float32 gives the decimal that it shows."""
    if isinstance(value, np.ndarray):
        value = value[()]
    if isinstance(value, np.generic):
        return float(str(value)) if isinstance(value, np.floating) else value.item()
    return value.as_py() if hasattr(value, "as_py") else value


def _series(name: str, values: object) -> pl.Series:
    with _readable(f"column '{name}'"):
        return _converted(name, values)


def _converted(name: str, values: Any) -> pl.Series:
    if getattr(values, "ndim", 1) != 1 or isinstance(values, Mapping | set):
        raise InputError(f"column '{name}' must be a single value or a flat sequence of values")
    if type(values).__module__.startswith("pyarrow"):
        _check_arrow_type(name, values.type)
    if type(values).__module__.startswith("pandas"):
        _check_arrow_type(name, getattr(values.dtype, "pyarrow_dtype", ""))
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
        if kinds in ({list}, {tuple}, {dict}):  # Polars would cut the 2.5 in [[1], [2.5]] to fit the first cell
            import pyarrow as pa

            return pl.Series(name, pa.array(values))
        if len(kinds) <= 1:
            return pl.Series(name, values)
        if all(issubclass(kind, int | float | np.integer | np.floating) for kind in kinds):
            return pl.Series(name, [None if value is None else float(_plain(value)) for value in values], pl.Float64)
    except (TypeError, ValueError, OverflowError, pl.exceptions.PolarsError):
        pass
    return pl.Series(name, [None if value is None else str(value) for value in values], pl.String)
