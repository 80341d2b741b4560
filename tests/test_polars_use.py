"""The pipeline uses nothing that Polars marks as unstable, but for a few things, for which its version is bounded."""

import ast
import inspect
import re
import tomllib
from pathlib import Path

import numpy as np
import polars as pl
import polars.io.plugins
import pytest
from matplotlib.axes import Axes

import rcbatch

ROOT = Path(__file__).parent.parent
BOUNDED = {
    "sink_batches",  # reading a query in batches
    "register_io_source",  # writing Parquet and Arrow files in batches
    "Int128",  # a type that holds the keys of a join, with and without a sign
}
NAMESPACES = [getattr(pl.col("a"), name) for name in ("str", "list", "struct", "dt", "cat", "name", "meta")]
OWNERS = [pl, polars.io.plugins, pl.DataFrame, pl.LazyFrame, pl.Series, pl.Expr, *map(type, NAMESPACES)]


def marked(thing):
    """The parameters that a docstring calls unstable, and "" if it says so of the whole."""
    text = inspect.getdoc(thing) or ""
    summary, *sections = re.split(r"^(\w[\w ]*)\n-{3,}$", text, flags=re.MULTILINE)
    parameters = dict(zip(sections[::2], sections[1::2], strict=True)).get("Parameters", "")
    parts = {"": summary} | dict(re.findall(r"^(\w+)(.*(?:\n(?: .*)?$)*)", parameters, re.MULTILINE))
    return {name for name, part in parts.items() if re.search(r"This \w+ is (\w+ )?considered \W*unstable", part)}


def unstable_uses(source):
    """Source does not show whose method is called, so a name counts only if it is unstable wherever it is found."""

    def marks(name):
        return [marked(getattr(owner, name)) for owner in OWNERS if name in vars(owner)]

    def name_of(node):
        return node.attr if isinstance(node, ast.Attribute) else node.name if isinstance(node, ast.alias) else ""

    nodes = list(ast.walk(ast.parse(source)))
    names = {name_of(node) for node in nodes}.difference(*map(dir, (dict, np.ndarray, Axes)), {"style"})
    passed = {(name_of(node.func), each.arg) for node in nodes if isinstance(node, ast.Call) for each in node.keywords}
    return {name for name in names if (found := marks(name)) and all("" in each for each in found)} | {
        f"{name}({keyword}=)" for name, keyword in passed if any(keyword in each for each in marks(name))
    }


def test_unstable_calls_and_arguments_are_found():
    source = "pl.scan_parquet(path, glob=False, cast_options=options).collect_batches()"
    assert unstable_uses(source) == {"collect_batches", "scan_parquet(cast_options=)"}


def test_the_source_has_only_the_listed_ones():
    source = "\n".join(path.read_text(encoding="utf-8") for path in (ROOT / "pipeline").rglob("*.py"))
    assert unstable_uses(source) <= BOUNDED


@pytest.mark.filterwarnings(f"ignore:`({'|'.join(BOUNDED)})`")
@pytest.mark.filterwarnings("ignore:streaming mode")  # the engine on which those run
@pytest.mark.filterwarnings("error::polars.exceptions.UnstableWarning")
@pytest.mark.parametrize("kind", ["csv", "parquet", "arrow", "xlsx"])
def test_polars_warns_of_no_others_in_a_job(kind, data, tmp_path):
    file, stress = tmp_path / f"sections.{kind}", {"analysis": [{"name": "stress"}]}
    with pl.Config(warn_unstable=True):
        rcbatch.study(stress | {"grid": {"k": [1, 2]}}, table=pl.scan_csv(data / "sections.csv"), output=file)
        best = rcbatch.study(stress | {"result": {"minimize": "k * b"}}, table=file)
    assert best["k"].to_list() == [1]


def test_the_version_is_bounded_by_a_minor_release():
    needs = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["dependencies"]
    assert any(re.fullmatch(r"polars>=.*,<\d+\.\d+", each) for each in needs)
