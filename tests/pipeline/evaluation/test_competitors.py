"""The ways to enter predictions of one's own."""

import io
import os
import pickle
from pathlib import Path

import numpy as np
import polars as pl
import pytest

import rcbatch
from rcbatch.errors import InputError
from rcbatch.modelling import stream

pytestmark = pytest.mark.usefixtures("no_figures")

ROOT = "0.25 * sqrt(fc) * b * d / 1000"


@pytest.fixture
def tests(synthetic):
    return synthetic(rows=12)


@pytest.fixture
def by_hand(tests):
    return (0.25e-3 * tests["fc"].sqrt() * tests["b"] * tests["d"]).to_list()


def evaluate(table, **options):
    return rcbatch.evaluate("shear", table, measured="V_test", **options)


def predicted(result, method):
    return result.rows.filter(method=method)["predicted"].to_list()


def test_a_formula_alone_needs_no_input_of_a_method_and_knows_their_spellings(tests, by_hand):
    table = tests.select("V_test", fck="fc", area=pl.col("b") * pl.col("d"))
    result = evaluate(table, formula={"mine": "0.25 * sqrt(fc) * area / 1000"})
    assert result.summary["method"].to_list() == ["mine"]
    assert predicted(result, "mine") == pytest.approx(by_hand)
    assert result.summary["unsafe_share"][0] == (result.rows["ratio"] < 1).mean()
    assert result.trends["parameter"].to_list() == ["fck [MPa]", "area"]


def test_all_kinds_stand_beside_a_method(tests, by_hand, monkeypatch):
    monkeypatch.setattr(stream, "_LARGEST", 5)
    table = tests.with_columns(pl.Series("FE model [MN]", by_hand) / 1000, pl.col("As") / 100).rename(
        {"As": "As [cm2]"}
    )
    calls = []

    def whole_table(t):
        calls.append(t.height)
        return 0.25e-3 * np.sqrt(t["fc"]) * t["area"]

    own = {"formula": ROOT, "newtons [N]": "0.25 * sqrt(fc) * area", "column": "FE model [MN]", "function": whole_table}
    own["expression"] = lambda _: 0.25e-3 * pl.col("fc").sqrt() * pl.col("As") / 0.015
    result = evaluate(table, method="ec2", formula=own, area="b * d")
    names = result.summary["method"].to_list()
    assert names == ["ec2", "formula", "newtons", "column", "function", "expression"]
    assert all(predicted(result, each) == pytest.approx(by_hand) for each in names[1:])
    assert predicted(result, "ec2") == rcbatch.run("shear", table, method="ec2")["V_u"].to_list()
    assert calls == [12]


def test_a_formula_uses_the_results_of_one_method_or_of_several(tests):
    ec2, aci = (rcbatch.run("shear", tests, method=each)["V_u"] for each in ("ec2", "aci"))
    assert predicted(evaluate(tests, method="aci", formula={"twice": "2 * V_u"}), "twice") == (2 * aci).to_list()
    own = {"twice": "2 * V_u", "mixed": "(ec2_V_u + theirs) / 2"}
    result = evaluate(tests, method="ec2,aci", formula=own, theirs="aci_V_u")
    assert result.summary["method"].to_list() == ["ec2", "aci", "twice (ec2)", "twice (aci)", "mixed"]
    assert predicted(result, "twice (aci)") == (2 * aci).to_list()
    assert predicted(result, "mixed") == pytest.approx(((ec2 + aci) / 2).to_list())
    assert evaluate(tests, formula={"alone": "ec2_V_u"}).rows["predicted"].to_list() == ec2.to_list()


def test_a_competitor_loses_only_the_rows_that_it_cannot_predict(tests):
    table = tests.with_columns(tests["As"].scatter(0, -1), other=pl.Series(["100", "broke", None] + ["100"] * 9))
    result = evaluate(table, method="ec2", formula=["other", f"mine={ROOT}", "scaled=2 * V_u", "both=aci_V_u"])
    assert result.summary["method", "reasons"].rows() == [
        ("ec2", "1 × As is negative"),
        ("other", "1 × no predicted value; 1 × other is not a number"),
        ("mine", None),
        ("scaled", "1 × As is negative"),
        ("both", "1 × As is negative"),
    ]
    assert result.summary["common_n"].to_list() == [9] * 5


@pytest.mark.parametrize(("text", "name"), [("theirs", "theirs"), (ROOT, "formula"), ("ACI", "column ACI")])
def test_a_prediction_that_rests_on_no_result_is_never_a_methods(cli, tests, by_hand, text, name):
    tests.drop("As").with_columns(theirs=pl.Series(by_hand), ACI=pl.Series(by_hand)).write_csv("tests.csv")
    asked = "evaluate shear tests.csv --measured V_test --method ec2 -o out --predicted"
    code, _, err = cli(*asked.split(), text)
    rows = pl.read_csv("out/rows.csv")
    assert (code, set(rows["method"]), rows["predicted"].to_list()) == (0, {name}, pytest.approx(by_hand))
    everything = err + "".join(each.read_text(encoding="utf-8") for each in Path("out").iterdir())
    assert "ec2" not in everything and "1992" not in everything and "din1925" not in everything


def test_the_command_and_a_study_file_say_the_same(cli, tests):
    tests.write_csv("tests.csv")
    asked = "--measured V_test --method ec2 --formula mine=v*b*d/1000 --set v=k*sqrt(fc) --fit k=1 --series lab"
    assert cli("evaluate", "shear", "tests.csv", *asked.split(), "--scatter", "fc=15%", "-o", "one")[0] == 0
    Path("study.toml").write_text(
        '[table]\npath = "tests.csv"\n[set]\nv = "k*sqrt(fc)"\n[[analysis]]\nname = "shear"\nmethod = "ec2"\n'
        '[compare]\nmeasured = "V_test"\nformula = { mine = "v*b*d/1000" }\nfit = { k = 1 }\nseries = "lab"\n'
        "scatter = { fc = 0.15 }\n"
    )
    code, out, _ = cli("study", "study.toml", "-o", "two")
    assert (code, pl.read_csv(io.StringIO(out))["method"].to_list()) == (0, ["ec2", "mine"])
    for name in ("rows.csv", "fit.csv", "validation.csv", "calibration.csv", "trends.csv", "summary.tex"):
        assert Path("one", name).read_text(encoding="utf-8") == Path("two", name).read_text(encoding="utf-8")
    rows, k = pl.read_csv("one/rows.csv"), pl.read_csv("one/fit.csv")["value"][0]
    assert rows["v"].to_list() == [None] * 12 + [pytest.approx(k * each**0.5) for each in tests["fc"]]


def test_a_later_run_leaves_nothing_stale_and_spares_the_users_files(cli, tests):
    tests.write_csv("tests.csv")
    asked = ["evaluate", "shear", "tests.csv", "--measured", "V_test", "-o", "out", "--formula"]
    cli(*asked, f"mine=k * {ROOT}", "--fit", "k", "--bom")
    assert {"fit.csv", "validation.csv"} < set(os.listdir("out"))
    Path("out/calibration.csv").write_text("load cell,factor")
    code, _, err = cli(*asked, f"mine={ROOT}")
    assert (code, Path("out/calibration.csv").read_text()) == (0, "load cell,factor")
    assert "calibration.csv is not from an evaluation" in err
    assert {"fit.csv", "validation.csv"}.isdisjoint(os.listdir("out"))


def test_the_new_keywords_still_set_columns(tests):
    columns = {"formula": "b * d", "fit": 1, "scatter": "fc / 100", "series": "lab", "folds": 3, "seed": 4}
    columns["figures"] = "2 * seed"
    result = evaluate(tests, method="ec2", by="series", **columns)
    assert result.rows[list(columns)].row(0) == (tests["b"][0] * tests["d"][0], 1, tests["fc"][0] / 100, "S1", 3, 4, 8)
    assert result.fit is None


def test_a_constant_feeds_no_input_by_its_name(tests):
    result = evaluate(tests, method="all", formula={"mine": "a * fc**n * b * d * N"}, fit={"a": 1, "n": 0.5, "N": 1})
    plain = evaluate(tests, method="all").summary
    assert result.summary["mean"].head(plain.height).equals(plain["mean"])


def test_a_result_can_be_pickled(tests):
    result = evaluate(tests, formula=lambda t: t["b"])
    assert pickle.loads(pickle.dumps(result)).calibration.equals(result.calibration)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"formula": {"mine": "sqrt(fc) * b * d"}}, "times mine; check that both are in"),
        ({"formula": {"mine": "1.1 * V_test"}}, "mine uses the measured value"),
    ],
)
def test_a_doubtful_competitor_draws_a_warning(tests, capsys, options, words):
    evaluate(tests, method="ec2", **options)
    assert words in capsys.readouterr().err


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"formula": {"aci": ROOT}}, "aci is a method of shear"),
        ({"formula": {"mine": "k * b"}}, "the formula for mine uses the unknown name 'k'"),
        ({"formula": {"mine": "k * V_u"}, "method": "all"}, "unknown name 'k'"),
        ({"formula": {"mine": "2 * ec2.V_u"}}, "that result is written ec2_V_u"),
        ({"formula": {"mine": "V_u"}, "method": "none"}, "unknown name 'V_u'"),
        ({"formula": {"mine": "moment [kNm]"}, "method": "ec2"}, "mine has a unit of moment"),
        ({"formula": {"mine [N]": "V_u"}, "method": "ec2"}, "already converted"),
        ({"formula": {"mine [stones]": ROOT}}, "unknown unit"),
        ({"formula": {"mine": [1, 2]}}, "add predictions made elsewhere to the table"),
        ({"formula": ["b * 2", "d * 2"]}, "two competitors are called formula"),
        ({"formula": {"mine": lambda t: t["b"].head(3)}}, "a number for each of the 12 tests"),
        ({"formula": {"mine": lambda t: [10**400] * 12}}, "a number for each of the 12 tests"),
        ({"formula": {"mine": lambda t, k: t["b"]}}, "takes k after the table"),
        ({"formula": {"mine": "b * d"}, "fit": {"b": 1}}, "b, which is a column"),
        ({"formula": {"mine": ROOT}, "fit": {"k": 1}}, "no prediction uses it"),
        ({"method": "ec2", "fit": {"cot_theta": 2}}, "also give it with --set cot_theta"),
        ({"formula": {"mine": "k * b"}, "fit": {"k": "one"}}, "a number to start from"),
        ({"formula": {"mine": "k * b"}, "fit": ["k"], "k": "d / 2"}, "only a number can be fitted"),
        ({"formula": {"mine": "k * b"}, "fit": {"k": -1}}, "12 × prediction has the other sign"),
        ({"formula": {"mine": "k * b"}, "fit": {"k": 1}, "where": "b > k"}, "where rests on k"),
        ({"formula": {"mine": "k * b"}, "fit": ["k"], "against": "k * d", "method": "ec2"}, "against rests on k"),
        ({"formula": {"mine": "k * b"}, "fit": {"k": 1}, "folds": 1}, "whole number from 2"),
        ({"formula": {"mine": ROOT}, "scatter": {"fc": 15}}, "below 1"),
        ({"formula": {"mine": ROOT}, "scatter": {"fcc": 0.1}}, "did you mean 'fc'"),
        ({"formula": {"mine": ROOT}, "scatter": {"As": 0.1}}, "no prediction uses it"),
    ],
)
def test_an_unusable_competitor_names_its_cause(tests, options, words):
    with pytest.raises(InputError, match=words):
        evaluate(tests.with_columns(pl.lit(1).alias("moment [kNm]")), **options)


def test_the_newer_codes_say_what_they_assume_and_take_no_column_from_the_older(cli, tests):
    tests.with_columns(fy=500, dg=pl.lit("crushed")).write_csv("tests.csv")
    code, out, err = cli("evaluate", "shear", "tests.csv", "--measured", "V_test", "--method", "ec2,aci")
    assert (code, "warning" in err, pl.read_csv(io.StringIO(out))["n"].to_list()) == (0, False, [12, 12])
    err = cli("run", "shear", "tests.csv", "--method", "ec2_2023", "--set", "aggregate_size=none")[2]
    assert all(each in err for each in ("aggregate_size = 16 mm", "a_cs = 4 d or more", "gamma_v = 1"))
