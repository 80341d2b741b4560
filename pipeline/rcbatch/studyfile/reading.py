"""Reading a study from its TOML file, or from a dict of the same shape."""

import codecs
import math
import os
import re
import tomllib
from collections.abc import Mapping
from dataclasses import fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import polars as pl

from rcbatch import units
from rcbatch.errors import InputError
from rcbatch.files import Join, ReadOptions
from rcbatch.modelling import Step, find_method
from rcbatch.studies import keys
from rcbatch.studies.grid import read_grid
from rcbatch.studies.keys import refuse_unknown
from rcbatch.studies.optimisers import FEWEST_EVALUATIONS
from rcbatch.studies.sample import read_reliability, read_sample
from rcbatch.studies.space import MOST_ROWS, Axis
from rcbatch.studies.spec import Result, Search, Study, check_size
from rcbatch.studyfile.combinations import check_combinations

if TYPE_CHECKING:
    from rcbatch.evaluation.request import Request

LARGEST_FILE = 10_000_000
MOST_KEPT = 10_000_000
MOST_OBJECTIVES = 3
MOST_QUANTILES = 1000
EVALUATIONS, FRONT_EVALUATIONS = 100_000, 30_000
_BACKSLASHES = (
    "in double quotes a backslash is an escape, so write a path with / or in single quotes: 'C:\\data\\a.csv'"
)
_SECTIONS = (
    "title",
    "units",
    "table",
    "join",
    "grid",
    "sample",
    "set",
    "analysis",
    "search",
    "reliability",
    "result",
    "compare",
)
_READ_OPTIONS = tuple(each.name for each in fields(ReadOptions))


class StudyFile(NamedTuple):
    """A study, and what its `[compare]` block asks for if it has one."""

    study: Study
    compare: "Request | None"


def read_study(source: object, table: object = None, needs_rows: bool = True) -> StudyFile:
    """Check a study's keys and values. `table` replaces the path in `[table]`."""
    if isinstance(source, Mapping):
        written_out, folder, title = source, Path(), "study"
    elif isinstance(source, str | os.PathLike):
        path = Path(os.path.expanduser(source))
        written_out, folder, title = _read(os.fspath(source), path), path.parent, path.stem
    else:
        raise InputError(f"a study is the path of a TOML file or a dict, not a {type(source).__name__}")
    content = keys.section(_plain(refuse_unknown(written_out, _SECTIONS, "the study"), 0), "the study")

    options = refuse_unknown(content.get("table", {}), ("path", *_READ_OPTIONS), "[table]")
    written = options.pop("path", None)
    if "table" in content:
        content["table"] = options
        if table is None and written is None:
            raise InputError("[table] has no path; give one, or use --table FILE")
    if table is None and written is not None:
        table = _path(written, "[table] path", folder)
    joins = _joins(content, folder)
    if joins and table is None:
        raise InputError("[[join]] needs a [table] to join to")

    grid = read_grid(content["grid"], "search" in content) if "grid" in content else []
    reliability = read_reliability(content["reliability"]) if "reliability" in content else None
    sample = read_sample(content["sample"], reliability) if "sample" in content else None
    if table is None and not (grid or sample) and needs_rows:
        raise InputError("the study has no rows; give it a [grid], a [sample] or a [table]")
    compare = keys.section(content["compare"], "[compare]") if "compare" in content else None
    if compare is not None and (grid or sample):
        raise InputError("[compare] takes its rows from a [table] alone, not from a [grid] or a [sample]")
    result = _result(content.get("result", {}), compare is not None)
    study = Study(
        title=keys.text(content.get("title", title), "title"),
        units=keys.choice(content["units"], units.SYSTEMS, "units") if "units" in content else None,
        table=table,
        read_options=_read_options(options, "[table]"),
        joins=joins,
        grid=grid,
        sample=sample.with_twin() if sample and result.sensitivity else sample,
        reliability=reliability,
        search=_search(content["search"], grid, result) if "search" in content else None,
        formulas=keys.section(content.get("set", {}), "[set]"),
        steps=[] if reliability and not content.get("analysis") else _steps(content.get("analysis")),
        result=result,
        content=content,
    )
    check_combinations(study, needs_rows)
    if not study.search:
        check_size(math.prod(axis.size for axis in study.axes))
    if compare is None:
        return StudyFile(study, None)
    from rcbatch.evaluation.request import KEYS, block_request

    refuse_unknown(compare, KEYS, "[compare]")
    return StudyFile(
        study, block_request(compare, study.steps, study.formulas, study.units, study.result.where, study.title)
    )


def _read(name: str, path: Path) -> dict[str, object]:
    try:
        if not path.is_file():
            raise InputError(f"{name} {'is not a study file' if path.exists() else 'does not exist'}")
        if path.stat().st_size > LARGEST_FILE:
            raise InputError(f"{name} is too large for a study file, which may have {LARGEST_FILE:,} bytes")
        raw = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror or error}") from None
    try:
        text = raw.decode("utf-16" if raw[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) else "utf-8-sig")
    except UnicodeDecodeError:
        text = raw.decode("cp1252", errors="replace")
    try:
        return tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n"))
    except (ValueError, RecursionError) as error:
        escaped = re.search(r"\\|hex value|Unicode scalar", str(error)) and "\\" in text
        raise InputError(f"{name} is not a valid TOML file: {error}" + f"; {_BACKSLASHES}" * bool(escaped)) from None


def _plain(value: object, depth: int) -> object:
    """A copy in the types that TOML has, so that a dict may hold arrays, ranges and paths."""
    if depth > 10:
        raise InputError("the study's tables and lists are nested too deeply")
    if isinstance(value, Mapping):
        return {key: _plain(each, depth + 1) for key, each in value.items() if each is not None or depth > 1}
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, range) and len(value[: MOST_KEPT + 1]) > MOST_KEPT:
        raise InputError(f"{value} is too long for a list; give from, to and step")
    if isinstance(value, list | tuple | range | pl.Series):
        return [_plain(each, depth + 1) for each in value]
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def _read_options(options: dict[str, object], place: str) -> ReadOptions:
    try:
        return replace(ReadOptions(), **options)  # type: ignore[arg-type]  # it checks them
    except InputError as error:  # its messages begin with the command line's name for the key
        key, _, rest = str(error).partition(" ")
        raise InputError(f"{place} {key.strip('-').replace('-', '_')} {rest}") from None


def _path(written: object, place: str, folder: Path) -> str:
    name = keys.text(written, place)
    if not name.isprintable():
        raise InputError(f"{place} holds a control character; {_BACKSLASHES}")
    return name if "://" in name else str(folder / os.path.expanduser(name))


def _joins(content: dict[str, object], folder: Path) -> list[Join]:
    """Like that of the table, the paths are taken out of the content."""
    blocks, joins, kept = content.get("join", []), [], []
    for block in blocks if isinstance(blocks, list) else [blocks]:
        options = refuse_unknown(block, ("path", "table", "on", *_READ_OPTIONS), "[[join]]")
        source = (
            _path(options.pop("path"), "[[join]] path", folder) if "path" in options else options.pop("table", None)
        )
        if "on" not in options or "table" in options or (source is None and "sheet" not in options):
            raise InputError("[[join]] needs a path or a sheet of the table's own workbook, and the key to join on")
        kept.append(dict(options))
        joins.append(Join(source, keys.texts(options.pop("on"), "[[join]] on"), _read_options(options, "[[join]]")))
    if kept:
        content["join"] = kept
    return joins


def _steps(blocks: object) -> list[Step]:
    if not blocks:
        raise InputError('the study needs an [[analysis]], such as one with name = "capacity"')
    blocks, steps = blocks if isinstance(blocks, list) else [blocks], []
    for position, block in enumerate(blocks, 1):
        place = "[[analysis]]" if len(blocks) == 1 else f"[[analysis]] {position}"
        block = refuse_unknown(block, ("name", "method", "prefix", "set"), place)
        if "name" not in block:
            raise InputError(f"{place} needs a name")
        words = {key: keys.text(value, f"{key} of {place}") for key, value in block.items() if key != "set"}
        try:
            find_method(words["name"], words.get("method"))
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
        prefix = keys.prefix(words.get("prefix", ""), f"prefix of {place}")
        formulas = keys.section(block.get("set", {}), f"set of {place}")
        steps.append(Step(words["name"], words.get("method"), prefix, formulas))
    return steps


def _search(block: object, grid: list[Axis], result: Result) -> Search:
    given = refuse_unknown(block, ("evaluations", "seed"), "[search]")
    usual = FRONT_EVALUATIONS if len(result.minimize) + len(result.maximize) > 1 else EVALUATIONS
    evaluations = keys.whole(given.get("evaluations", usual), "[search] evaluations", FEWEST_EVALUATIONS, MOST_ROWS)
    return Search(evaluations, keys.whole(given.get("seed", 0), "[search] seed", 0, 2**63), grid)


def _quantiles(value: object, place: str) -> list[float]:
    found = [keys.number(each, f"each of {place}") for each in (value if isinstance(value, list) else [value])]
    if len(found) > MOST_QUANTILES or not all(0 <= each <= 1 for each in found):
        raise InputError(f"{place} takes up to {MOST_QUANTILES:,} probabilities from 0 to 1, such as [0.05, 0.5]")
    return found


def _result(block: object, compares: bool) -> Result:
    known = ["where"] if compares else [each.name for each in fields(Result)]
    given = refuse_unknown(block, known, "[result] beside [compare]" if compares else "[result]")
    for key, value in given.items():
        place = f"[result] {key}"
        if key == "keep":
            given[key] = keys.whole(value, place, 1, MOST_KEPT)
        elif key == "for_all":
            if not isinstance(value, bool):
                raise InputError(f"{place} must be true or false, not {keys.shown(value)}")
        elif key == "quantiles":
            given[key] = _quantiles(value, place)
        elif key == "share":
            given[key] = {name: keys.text(each, f"{place} {name}") for name, each in keys.section(value, place).items()}
        else:
            given[key] = keys.texts(value, place)
    result = Result(**given)  # type: ignore[arg-type]  # checked above
    if len(result.minimize) + len(result.maximize) > MOST_OBJECTIVES:
        raise InputError(f"[result] may have at most {MOST_OBJECTIVES} objectives in minimize and maximize together")
    if len(result.worst) > 1 or (result.worst and (result.minimize or result.maximize)):
        raise InputError("[result] worst takes one formula, and cannot go with minimize or maximize")
    if result.summarises and (result.selects or result.columns is not None):
        other = next(key for key in ("minimize", "maximize", "worst", "keep", "columns") if key in given)
        summary = "statistics or share" if result.statistics or result.share else "sensitivity"
        raise InputError(f"[result] gives either rows or statistics, so {other} cannot go with {summary}")
    if result.quantiles and not result.statistics:
        raise InputError("[result] quantiles needs statistics, the columns whose quantiles are wanted")
    if result.per and not (result.selects or result.summarises or result.for_all):
        raise InputError(
            "[result] per needs something to do for each group: minimize, maximize, worst, statistics or share"
        )
    if result.columns == []:
        raise InputError("[result] columns is empty")
    return result
