"""The packages import downwards only, and the pipeline reaches the kernels through one module."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
LAYERS = [
    ("arguments", "errors", "messages", "progress", "pool", "units", "files", "chunks", "formulas", "figures"),
    ("modelling", "describing"),
    ("running", "studies", "evaluation", "plots", "bench", "tables"),
    ("studyfile",),
    ("cli", "__init__", "__main__"),
]
SIDE_BY_SIDE = 2


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (each.name.split(".") for each in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from ([*node.module.split("."), each.name] for each in node.names)


def layer(name):
    return next(k for k, names in enumerate(LAYERS) if name in names)


@pytest.mark.parametrize(
    "part", sorted({each.stem for each in (ROOT / "pipeline/rcbatch").iterdir()} - {"py", "__pycache__"})
)
def test_the_pipeline(part):
    home = ROOT / "pipeline/rcbatch" / part
    found = [
        each for path in (home.rglob("*.py") if home.is_dir() else [home.with_suffix(".py")]) for each in imports(path)
    ]
    others = {each[1] for each in found if each[0] == "rcbatch" and len(each) > 1} - {part}
    highest = layer(part) - (layer(part) == SIDE_BY_SIDE)
    assert [each for each in others if layer(each) > highest] == []
    assert [each for each in found if each[0] == "rckernels" and each[1:2] not in ([], ["interface"])] == []


def test_the_kernels_know_no_tables():
    found = {each[0] for path in (ROOT / "kernels").rglob("*.py") for each in imports(path)}
    assert found.isdisjoint({"rcbatch", "polars", "pyarrow", "pandas", "scipy", "shapely", "matplotlib", "logging"})
