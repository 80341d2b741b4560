import io
import os
from pathlib import Path

import polars as pl
import pytest

from rcbatch.evaluation import report

ASKED = ("--measured", "M_test", "--method", "aci")
ALWAYS = ["calibration.csv", "report.html", "rows.csv", "summary.csv", "summary.tex", "trends.csv"]

pytestmark = pytest.mark.usefixtures("no_figures")


def test_the_folder_has_the_tables_and_the_report(command, beams):
    code, out, err = command(beams, *ASKED, "--method", "ec2", "--by", "series", "-o", "results/first")
    assert (code, out) == (0, "")
    assert "aci: 6 rows, mean 1.250, CoV 0.353" in err
    assert sorted(os.listdir("results/first")) == sorted([*ALWAYS, "groups.csv"])
    assert pl.read_csv("results/first/summary.csv")["method"].to_list() == ["aci", "ec2"]
    assert pl.read_csv("results/first/rows.csv")["ratio"][:6].to_list() == pytest.approx(beams["factor"].to_list())


def test_without_a_folder_the_summary_is_printed(command, beams):
    code, out, _ = command(beams, *ASKED)
    assert (code, pl.read_csv(io.StringIO(out))["mean"][0]) == (0, pytest.approx(1.25))
    assert os.listdir() == ["tests.csv"]


def test_a_reason_with_a_semicolon_is_told_whole(command, beams):
    table = beams.with_columns(t_f=pl.Series([1.2, *[None] * 5]), M_test=pl.Series([200, 0, 0, None, None, 200]))
    told = command(table, *ASKED, "-o", "out")[2]
    assert "5 excluded (2 × measured value is zero; 2 × no measured value; 1 × " in told
    assert "(hf is read from 't_f'; set hf=none to leave it out))" in told


def test_strict_fails_on_an_excluded_or_unjudged_row(command, beams):
    gap = beams.with_columns(M_test=beams["M_test"].scatter(0, None))
    assert command(beams, *ASKED, "--strict")[0] == 0
    assert command(gap, *ASKED)[0] == 0
    assert command(gap, *ASKED, "--strict", "-o", "out")[0] == 1
    assert Path("out/rows.csv").exists()
    code, _, err = command(gap, *ASKED, "--strict", "--where", "M_test > 0")
    assert code == 1
    assert "left out 1 row" in err


def test_a_second_run_keeps_other_files_and_leaves_no_stale_groups(command, beams):
    command(beams, *ASKED, "--by", "series", "-o", "out")
    Path("out/notes.txt").write_text("mine")
    command(beams.head(2), *ASKED, "-o", "out")
    assert sorted(os.listdir("out")) == sorted([*ALWAYS, "notes.txt"])
    assert pl.read_csv("out/rows.csv").height == 2
    Path("out/groups.csv").write_text("my own groups")
    command(beams, *ASKED, "-o", "out")
    assert Path("out/groups.csv").read_text() == "my own groups"


def test_an_interrupted_run_changes_nothing(command, beams, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    command(beams, *ASKED, "-o", "old")
    before = {path: path.read_bytes() for path in Path("old").iterdir()}
    monkeypatch.setattr(report, "page", interrupt)
    assert [command(beams.head(2), *ASKED, "-o", folder)[0] for folder in ("old", "new/deep")] == [130, 130]
    assert {path: path.read_bytes() for path in Path("old").iterdir()} == before
    assert sorted(os.listdir()) == ["old", "tests.csv"]


@pytest.mark.parametrize(
    ("output", "words"),
    [("tests.csv", "not a folder"), ("out.xlsx", "takes a folder"), ("tests.csv/in", "cannot write"), ("", "name")],
)
def test_an_unusable_folder_is_refused(command, beams, output, words):
    code, _, err = command(beams, *ASKED, "-o", output)
    assert (code, os.listdir()) == (2, ["tests.csv"])
    assert words in err


def test_the_input_is_never_overwritten(cli, beams):
    beams.write_csv("rows.csv")
    assert cli("evaluate", "capacity", "rows.csv", *ASKED, "-o", ".")[0] == 2
    assert pl.read_csv("rows.csv").columns == beams.columns


def test_names_stay_text_in_a_spreadsheet(command, beams):
    command(beams.with_columns(series=pl.lit("=1+1"), specimen=pl.lit("007")), *ASKED, "--by", "series", "-o", "out")
    assert ",007,'=1+1," in Path("out/rows.csv").read_text()
    assert ",'=1+1," in Path("out/groups.csv").read_text()


def test_ratios_that_betray_a_unit_draw_a_warning(command, beams):
    assert "check that the measured values are in kNm" in command(beams, "--measured", "1000 * M_test")[2]
    assert "warning" not in command(beams, "--measured", "3 * M_test")[2]


def test_a_misspelt_setting_is_pointed_out(command, beams):
    assert "Ess is not an input" in command(beams, *ASKED, "--method", "herzog", "--set", "Ess=210000")[2]
    assert "not an input" not in command(beams, *ASKED, "--method", "moser", "--set", "eps_cu=0.003")[2]
