"""Fits against linear regression in the logarithms, which has a closed form, and against known constants."""

import numpy as np
import polars as pl
import pytest
from scipy import optimize, stats

import rcbatch
from rcbatch.evaluation import intervals, least_squares

POWER = {"formula": {"mine": "k * fc**p * b * d / 1000"}, "fit": {"k": 1, "p": 1}}


def evaluate(table, **options):
    return rcbatch.evaluate("shear", table, measured="V_test", **options)


def regression(table):
    return stats.linregress(table["fc"].log(), (1e3 * table["V_test"] / (table["b"] * table["d"])).log())


@pytest.mark.parametrize("start", [{"k": 1, "p": 1}, {"k": 1e4, "p": 0}, {"k": 1e-4, "p": -1}])
def test_exact_tests_give_their_constants_back(synthetic, start, capsys):
    fit = evaluate(synthetic(within=0), **POWER | {"fit": start}).fit
    assert fit["value"].to_list() == pytest.approx([0.3, 0.45], rel=1e-7)
    assert set(fit["status"]) == {"ok"} and "warning" not in capsys.readouterr().err


@pytest.mark.parametrize("mine", [POWER["formula"]["mine"], lambda t, p, k: k * t["fc"] ** p * t["b"] * t["d"] / 1000])
def test_values_and_standard_errors_are_those_of_a_regression(synthetic, mine):
    table = synthetic()
    fit, line = evaluate(table, **POWER | {"formula": {"mine": mine}}).fit, regression(table)
    k = np.exp(line.intercept)
    assert fit["value"].to_list() == pytest.approx([k, line.slope], rel=1e-6)
    assert fit["standard_error"].to_list() == pytest.approx([k * line.intercept_stderr, line.stderr], rel=1e-5)
    assert fit["high"][1] == pytest.approx(line.slope + stats.t.ppf(0.975, 58) * line.stderr, rel=1e-5)


def test_each_series_is_predicted_by_the_others(synthetic):
    table = synthetic(between=0.2)
    result, expected, slopes = evaluate(table, **POWER, series="lab"), {}, []
    for lab in table["lab"].unique():
        line = regression(table.filter(pl.col("lab") != lab))
        slopes.append(line.slope)
        for r in table.with_row_index("row", 1).filter(lab=lab).iter_rows(named=True):
            expected[r["row"]] = r["V_test"] / (np.exp(line.intercept) * r["fc"] ** line.slope * r["b"] * r["d"] / 1e3)
    assert dict(result.validation["row", "ratio"].rows()) == pytest.approx(expected, rel=1e-6)
    figures, ratios = result.calibration.row(0, named=True), np.array(list(expected.values()))
    assert figures["cov"] < figures["cv_cov"] == pytest.approx(ratios.std(ddof=1) / ratios.mean())
    jackknife = np.sqrt(11 / 12 * np.sum((np.array(slopes) - regression(table).slope) ** 2))
    assert result.fit["standard_error"][1] == pytest.approx(jackknife, rel=1e-5)


def test_folds_are_seeded_and_split_no_series(synthetic):
    def folds(**options):
        return evaluate(synthetic(), **POWER, **options).validation["fold"]

    assert folds().equals(folds(seed=0)) and not folds().equals(folds(seed=1))
    assert folds().value_counts()["count"].to_list() == [6] * 10
    assert folds(folds=10**30).n_unique() == 60
    dealt = synthetic().with_columns(folds(series="lab", folds=4))
    assert (dealt["fold"].n_unique(), dealt["lab", "fold"].n_unique()) == (4, 12)


@pytest.mark.parametrize("between", [0.0, 0.15])
def test_the_intervals_cover_as_often_as_they_claim(between):
    """Of 600 intervals, 95 % give 570 ± 5.3. With series, the larger of two standard errors is taken."""
    random, series, covered = np.random.default_rng(5), np.arange(120) % 20, np.zeros(5)
    variance, blocks = 0.1**2 + between**2, series if between else None
    for _ in range(600):
        x = random.uniform(0.5, 2, 20)[series] * random.uniform(0.9, 1.1, 120)
        errors = 0.1 * random.standard_normal(120) + between * random.standard_normal(20)[series]
        measured = (0.3 + x**0.45) * np.exp(errors)
        found = least_squares.solve(lambda c, m=measured, x=x: np.log(m / (c[0] + x ** c[1])), np.ones(2), np.ones(2))
        spread, freedom = least_squares.standard_errors(found, blocks)
        covered[:2] += np.abs(found.values - [0.3, 0.45]) <= intervals.t_factor(freedom) * spread
        estimates = [*intervals.mean_and_cov(np.exp(errors), blocks), intervals.trend(x, np.exp(errors), blocks).slope]
        truths = (np.exp(variance / 2), np.sqrt(np.expm1(variance)), 0.0)
        covered[2:] += [each.low <= truth <= each.high for each, truth in zip(estimates, truths, strict=True)]
    assert covered / 600 == pytest.approx([0.95] * 5, abs=0.027)


def test_an_input_of_a_method_can_be_fitted(synthetic):
    table = synthetic().with_columns(Asw=150, spacing=150, fy=500)
    table = table.with_columns(V_test=150 / 150 * 0.9 * pl.col("d") * 500 * 1.7 / 1000)
    result = evaluate(table, method="ec2", cot_theta=2.5, fit=["cot_theta"], where="b > 250")
    assert result.fit["method", "value", "start", "status"].row(0) == ("ec2 (fitted)", pytest.approx(1.7), 2.5, "ok")


def test_a_factor_on_several_methods_is_fitted_for_each(synthetic):
    result = evaluate(synthetic(), method="ec2,aci", formula={"scaled": "k * V_u"}, fit={"k": 1})
    means = [np.exp(result.rows.filter(method=each)["ratio"].log().mean()) for each in ("ec2", "aci")]
    assert dict(result.fit["method", "value"].rows()) == pytest.approx(
        {"scaled (ec2)": means[0], "scaled (aci)": means[1]}
    )


def test_constants_that_the_tests_cannot_tell_apart_get_no_error(synthetic, capsys):
    table = synthetic()
    mine = "k * c * fc**p * b * d / 1000 + (q if b > 1000 else 0)"
    fit = evaluate(table, formula={"mine": mine}, fit=["k", "c", "p", "q"]).fit
    assert fit["status"].to_list() == ["not determined", "not determined", "ok", "not determined"]
    assert fit["standard_error"].to_list() == [None, None, pytest.approx(regression(table).stderr, rel=1e-4), None]
    assert "do not determine k, c and q of mine" in capsys.readouterr().err


def test_a_fit_never_loses_a_test_to_better_itself(synthetic, cli):
    table = synthetic().with_columns(Asw=100, spacing=150, fy=500).with_columns(V_test=pl.col("d") * 0.3 * 4)
    table.write_csv("tests.csv")
    asked = "evaluate shear tests.csv --measured V_test --method ec2 --set cot_theta=c --fit c=2 --strict"
    code, out, err = cli(*asked.split(), "--where", "b > 300")
    assert code == 1 and "did not converge" in err
    assert f"ec2 (fitted),{(table['b'] > 300).sum()},0," in out


def test_tests_that_count_only_after_the_start_are_taken_in(synthetic, capsys):
    table = synthetic()
    result = evaluate(table, formula={"mine": "k * (fc - c) * b * d / 1000"}, fit={"k": 0.1, "c": 35})
    measured, fc = (1e3 * table["V_test"] / (table["b"] * table["d"])).to_numpy(), table["fc"].to_numpy()
    expected = optimize.curve_fit(lambda x, k, c: np.log(k * (x - c)), fc, np.log(measured), [0.02, -40])[0]
    assert (result.fit["n"][0], result.fit["value"].to_list()) == (60, pytest.approx(expected, rel=1e-4))
    assert "changed which tests count" in capsys.readouterr().err


def test_tests_that_the_fitted_formula_cannot_predict_are_pointed_out(synthetic, capsys):
    table = synthetic().with_columns(V_test=pl.when(pl.col("fc") > 40).then((pl.col("fc") - 35).sqrt()).otherwise(1))
    result = evaluate(table, formula={"mine": "sqrt(fc - c)"}, fit={"c": 40}, where="fc < 30 or fc > 40")
    assert result.fit["value"][0] == pytest.approx(35)
    assert f"leaves out {(table['fc'] < 30).sum()} rows for which it gives no usable" in capsys.readouterr().err


def test_a_constant_of_one_series_cannot_predict_that_series(synthetic, capsys):
    mine = "(c if lab == 'S3' else k) * sqrt(fc) * b * d / 1000"
    result = evaluate(synthetic(), formula={"mine": mine}, fit=["k", "c"], series="lab")
    assert result.calibration["n", "cv_n"].row(0) == (60, 55)
    assert "lack 5 rows (5 × the other tests do not determine the constants)" in capsys.readouterr().err
    assert evaluate(synthetic(series=1), **POWER, series="lab").validation is None
    assert "all its tests are of one series" in capsys.readouterr().err
