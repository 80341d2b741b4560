"""Open any source as a table: choose the reader, and refuse what none of them can use."""

import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from rcbatch.errors import InputError, nearest
from rcbatch.files.columnar import open_arrow, open_parquet, open_parts
from rcbatch.files.delimited import open_delimited
from rcbatch.files.forks import watch_fork
from rcbatch.files.memory import open_object
from rcbatch.files.numbers import Numbers
from rcbatch.files.table import ReadOptions, Table
from rcbatch.messages import note

Outcome = TypeVar("Outcome")

_COLUMNAR = {".parquet": open_parquet, ".arrow": open_arrow, ".ipc": open_arrow, ".feather": open_arrow}
_NO_OPTIONS = ReadOptions()


def open_table(source: object, options: ReadOptions = _NO_OPTIONS, *, draft: bool = False) -> Table:
    """A table from a local file, a folder of Parquet parts, a Polars, Arrow or pandas table, columns or records.

    With `draft`, a large text file is parsed only once. Such a table must be given to `working_through`.
    """
    watch_fork()
    if not isinstance(source, str | os.PathLike):
        return _with_options(open_object(source), options)
    name = os.fspath(source)
    try:
        return _open_path(name, options, draft)
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror or error}") from None


def working_through(table: Table, work: Callable[[Table], Outcome]) -> Outcome:
    """`work` on a table that may be a draft, and once more on the true table if the draft was wrong.

    `work` must read all rows, and leave nothing behind if it fails.
    """
    try:
        return work(table)
    except InputError:
        if not (revised := table.revise()):
            raise
    note(f"later rows of {table.name} change how its columns are read; starting again")
    return work(revised)


def _open_path(name: str, options: ReadOptions, draft: bool) -> Table:
    if not name or "\0" in name:
        raise InputError(f"{name!r} is not a file name")
    # An absolute path is one that no library takes for a URL.
    path = Path(os.path.expanduser(name)).absolute()
    if path.is_dir():
        return _with_options(open_parts(name, path), options)
    if not path.exists():
        if "://" in name:
            raise InputError(f"{name} is not a local file; download it first")
        raise InputError(f"{name} does not exist{_similar_file(path)}")
    if not path.is_file():
        raise InputError(f"{name} is not a regular file; save the table to one first")
    if not path.stat().st_size:
        raise InputError(f"{name} is empty")
    suffix = path.suffix.lower()
    if suffix in _COLUMNAR:
        return _with_options(_COLUMNAR[suffix](name, path), options)
    if suffix in (".csv", ".tsv", ".txt"):
        _refuse_options(name, options, "sheet")
        return open_delimited(name, path, options, draft)
    if suffix in (".xlsx", ".xlsm"):
        from rcbatch.files.workbook import open_workbook

        _refuse_options(name, options, "encoding", "delimiter")
        return open_workbook(name, path, options)
    raise InputError(f"cannot tell the format of {name}; save it as .csv, .tsv, .txt, .xlsx, .parquet or .arrow")


def _with_options(table: Table, options: ReadOptions) -> Table:
    """A table that has its own names and types: only the decimal mark of its text columns is left to say."""
    _refuse_options(table.name, options, "sheet", "encoding", "delimiter", "header_row")
    return replace(table, numbers=Numbers(dict.fromkeys(table.schema, options.decimal))) if options.decimal else table


def _refuse_options(name: str, options: ReadOptions, *unused: str) -> None:
    for option in unused:
        if getattr(options, option) is not None:
            raise InputError(f"--{option.replace('_', '-')} does not apply to {name}")


def _similar_file(path: Path) -> str:
    try:
        return nearest(path.name, os.listdir(path.parent)[:1000])
    except OSError:
        return ""
