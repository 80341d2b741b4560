import io
import os
import subprocess
import sys
from pathlib import Path

import polars as pl
import pytest

from rcbatch import describing
from rcbatch.files import open_table
from rckernels import registry

FRIEDRICH = (
    "id,b,d,As,fy,fc_prism\n007,200,300,500,274.5862,8.090486\n008,200,300,3000,274.5862,8.090486\n009,200,300,,1e2,9\n"
)


@pytest.fixture
def beams(tmp_path):
    (tmp_path / "beams.csv").write_text(FRIEDRICH)
    return "beams.csv"


@pytest.mark.parametrize("extension", ["csv", "tsv", "parquet", "arrow", "xlsx"])
def test_table_to_table_and_back(cli, beams, extension):
    code, out, err = cli("run", "capacity", beams, "--method", "friedrich", "-o", f"out.{extension}")
    assert (code, out) == (0, "")
    assert "3 rows, 1 not ok (1 × As is missing)" in err
    assert cli("run", "capacity", f"out.{extension}", "--method", "friedrich", "-o", f"out.{extension}")[0] == 0
    assert open_table(f"out.{extension}").collect().select("id", "M_u", "mode", "status").rows() == [
        ("007", pytest.approx(35.82817, abs=1e-5), "steel", "ok"),
        ("008", pytest.approx(65.64160, abs=1e-5), "concrete", "ok"),
        ("009", None, None, "As is missing"),
    ]


def test_a_pipe_gets_csv_and_strict_fails_on_a_refused_row(cli, beams):
    code, out, _ = cli("run", "capacity", beams, "--method", "friedrich", "--strict")
    assert code == 1
    assert pl.read_csv(io.StringIO(out)).height == 3


def test_rows_that_where_cannot_judge_are_counted(cli, beams):
    code, out, err = cli("run", "capacity", beams, "--method", "friedrich", "--where", "M_u > 50")
    assert (code, len(out.splitlines())) == (0, 2)
    assert "1 row of 3" in err
    assert "left out 1 row that it could not judge" in err


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["run", "capacty", "beams.csv"], "did you mean 'capacity'"),
        (["run", "capacity", "none.csv"], "none.csv"),
        (["run", "stress", "beams.csv"], "no column 'M'"),
        (["run", "capacity", "beams.csv", "--set", "fy"], "NAME=FORMULA"),
        (["run", "capacity", "beams.csv", "--set", "fy=1", "--set", "fy=2"], "twice"),
        (["run", "capacity", "beams.csv", "--fast"], "--fast"),
        (["run", "capacity"], "INPUT"),
        (["describe", "torsion"], "no analysis 'torsion'"),
        (["fly"], "fly"),
    ],
)
def test_an_unusable_call_gets_one_sentence_and_no_output(cli, beams, arguments, words):
    code, out, err = cli(*arguments, *(["-o", "out.csv"] if arguments[0] == "run" else []))
    assert (code, out, len(err.splitlines())) == (2, "", 1)
    assert words in err
    assert os.listdir() == ["beams.csv"]


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_readable_table(tmp_path, beams):
    import pty

    reader, terminal = pty.openpty()
    command = [sys.executable, "-m", "rcbatch", "run", "capacity", beams, "--method", "friedrich"]
    subprocess.run(command, cwd=tmp_path, stdout=terminal, check=True, timeout=120)
    shown = os.read(reader, 100_000).decode()
    os.close(reader)
    os.close(terminal)
    assert "35.828 " in shown
    assert "As is missing" in shown
    assert "," not in shown


@pytest.mark.parametrize("name", registry.NAMES)
def test_describe_lists_every_method_and_column(cli, name):
    analysis = registry.analysis(name)
    assert name in cli("describe")[1]
    code, out, _ = cli("describe", name)
    assert code == 0
    default = analysis.method()
    assert all(
        word in out for word in (*analysis.methods, *(each.name for each in (*default.inputs, *default.outputs)))
    )


def test_the_reference_page_is_current():
    page = Path(__file__).parents[2] / "docs" / "reference.md"
    assert page.read_text(encoding="utf-8").strip() == describing.reference_page()


@pytest.mark.parametrize(("method", "mean", "cov"), [("aci", 1.2131, 0.2884), ("ec2", 1.1929, 0.2900)])
def test_the_flexure_database_gives_its_published_ratios(cli, datasets, method, mean, cov):
    settings = {
        "b": "W",
        "h": "D",
        "d": 'h - col("Bottom Cover (mm)")',
        "d2": 'col("Top Cover (mm)")',
        "As": 'col("Tension Ratio (%)") * b * h',
        "As2": 'col("Comp Ratio (%)") * b * h',
        "ratio": "M_max_exp / M_u",
    }
    flags = [part for name, formula in settings.items() for part in ("--set", f"{name}={formula}")]
    source = datasets / "flexure-matthews.csv"
    code, out, _ = cli("run", "capacity", source, "--method", method, *flags, "--where", "Corrosion_Method == 'C'")
    ratio = pl.read_csv(io.StringIO(out), infer_schema_length=None)["ratio"]
    assert (code, ratio.count()) == (0, 149)
    assert (ratio.mean(), ratio.std() / ratio.mean()) == pytest.approx((mean, cov), abs=5e-5)
