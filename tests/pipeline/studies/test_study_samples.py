"""Distributions, correlation and Latin hypercubes against SciPy; quantiles against NumPy; Sobol indices by hand."""

import math

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal
from scipy import stats

import rcbatch
from rcbatch.modelling.chance.sample import Sample
from rcbatch.studies import execution, quantiles, space

UNIT = {"distribution": "normal", "mean": 0, "sd": 1}
SECTION = {"b": 300, "h": 550, "d": 500, "As": 1500, "fc": 30, "fy": 500}
ISHIGAMI = {name: {"from": -math.pi, "to": math.pi} for name in ("x1", "x2", "x3")}


def drawn(sample, result=None, formulas=None, table=None, **more):
    study = {"sample": sample, "set": SECTION | (formulas or {}), "analysis": [{"name": "capacity"}]}
    return rcbatch.study(study | {"result": result or {}} | more, table=table)


def cut(law, low, high):
    return lambda p: law.ppf(law.cdf(low) + p * (law.cdf(high) - law.cdf(low)))


WEIBULL, GUMBEL = stats.weibull_min(7, scale=35), stats.gumbel_r(100, 20)
LOGNORMAL = stats.lognorm(0.3, scale=30)


def moments(distribution, law):
    return {"distribution": distribution, "mean": law.mean(), "sd": law.std()}


@pytest.mark.parametrize(
    ("variable", "quantile"),
    [
        ({"distribution": "weibull", "shape": 7, "scale": 35}, WEIBULL.ppf),
        (moments("weibull", WEIBULL), WEIBULL.ppf),
        (moments("weibull", stats.weibull_min(0.4)), stats.weibull_min(0.4).ppf),
        (moments("weibull", WEIBULL) | {"from": 30}, cut(WEIBULL, 30, np.inf)),
        (moments("gumbel", GUMBEL) | {"from": 90, "to": 150}, cut(GUMBEL, 90, 150)),
        (moments("lognormal", LOGNORMAL) | {"to": 40}, cut(LOGNORMAL, 0, 40)),
        (UNIT | {"from": 9, "to": 10}, stats.truncnorm(9, 10).ppf),
        ({"from": 2, "to": 5}, stats.uniform(2, 3).ppf),
    ],
)
def test_a_distribution_by_numbers_and_by_formulas(variable, quantile):
    expected = quantile(drawn({"count": 500, "v": {"from": 0, "to": 1}})["v"].to_numpy())
    np.testing.assert_allclose(drawn({"count": 500, "v": variable})["v"], expected, rtol=1e-9)
    by_formulas = {key: each if key == "distribution" else f"k * {each}" for key, each in variable.items()}
    found = drawn({"count": 500, "v": by_formulas}, grid={"k": [2, 1]}).filter(k=1)
    np.testing.assert_allclose(found["v"], expected, rtol=1e-9)


def test_parameters_from_a_table_and_a_result_and_rows_in_which_they_are_impossible():
    sample = {"count": 4096, "method": "sobol", "q": {"distribution": "normal", "mean": "M_u / 2", "sd": "spread"}}
    table = {"spread": [10, 20, -1, None]}
    found = drawn(sample, {"statistics": ["q", "M_u"], "per": "spread"}, table=table)
    assert found["not_ok"].to_list() == [0, 0, 4096, 4096]
    np.testing.assert_allclose(found["q_sd"][:2], [10, 20], rtol=1e-2)
    np.testing.assert_allclose(found["q_mean"][:2], found["M_u_mean"][:2] / 2, rtol=1e-4)

    # An analysis would take a missing N for 0.
    found = drawn({"count": 1, "N": UNIT | {"sd": "spread"}}, table=table)
    assert found["M_u"].is_null().to_list() == [False, False, True, True]


def test_correlation():
    sample = {"count": 2**15, "method": "sobol", "p": UNIT, "q": moments("gumbel", GUMBEL), "r": UNIT | {"mean": "b"}}
    found = drawn(sample | {"correlation": [["q", "p", 0.7], ["q", "r", -0.3]]})
    scores = [found["p"], stats.norm.ppf(GUMBEL.cdf(found["q"])), found["r"] - 300]
    np.testing.assert_allclose(np.cov(scores), [[1, 0.7, 0], [0.7, 1, -0.3], [0, -0.3, 1]], atol=3e-3)


@pytest.mark.parametrize("count", [1, 2, 7, 64, 5000])
def test_a_latin_hypercube_has_one_draw_in_each_stratum(count, monkeypatch):
    sample = {"count": count, "method": "latin", **{name: {"from": 0, "to": count} for name in "pq"}}
    found = drawn(sample)
    assert [sorted(found[name].floor()) for name in "pq"] == [list(range(count))] * 2
    if count > 1000:
        assert np.abs(np.corrcoef([found["p"], found["q"], np.arange(count)]) - np.eye(3)).max() < 0.05
        monkeypatch.setattr(execution, "CHUNK_ROWS", 700)
        assert drawn(sample).equals(found) and not drawn(sample | {"seed": 1}).equals(found)


@pytest.mark.parametrize(
    ("count", "most_bins", "error"), [(9, None, 1e-14), (30_000, None, 2**-13), (30_000, 900, None)]
)
def test_quantiles(count, most_bins, error, monkeypatch, capsys):
    if most_bins:
        monkeypatch.setattr(quantiles, "MOST_BINS", most_bins)
    sample, wanted = {"count": count, "v": UNIT | {"mean": "m"}}, [0, 0.001, 0.05, 0.5, 0.975, 1]
    more = {"grid": {"m": [50, -1, 99]}, "formulas": {"steps": "floor(v)"}}
    result = {"statistics": ["v", "steps"], "quantiles": wanted, "per": "m", "where": "m < 60"}
    found, rows, told = drawn(sample, result, **more), drawn(sample, **more), capsys.readouterr().err
    assert ("only sure to" in told) == (error is None)
    error = error or float(told.split("only sure to ")[1].split()[0]) / 100
    names = ["q00", "q00_1", "q05", "q50", "q97_5", "q100"]
    for name, tolerance in (("v", error), ("steps", error if most_bins else 1e-14)):
        expected = [np.quantile(rows.filter(m=m)[name], wanted) for m in (50, -1)] + [[np.nan] * 6]
        np.testing.assert_allclose(found.select(f"{name}_{each}" for each in names), expected, rtol=tolerance)
    monkeypatch.setattr(execution, "CHUNK_ROWS", count // 3 + 1)
    assert_frame_equal(drawn(sample, result, **more), found, check_exact=True)


@pytest.mark.parametrize(("method", "error"), [("sobol", 0.005), ("random", 0.03), ("latin", 0.03)])
def test_sobol_indices_of_the_ishigami_function(method, error, monkeypatch):
    sample = {"count": 2**15, "method": method, **ISHIGAMI, "idle": UNIT}
    formulas = {"y": "1e6 + sin(x1) + a * sin(x2)**2 + 0.1 * x3**4 * sin(x1)"}
    found = drawn(sample, {"sensitivity": "y", "per": "a"}, formulas, grid={"a": [7, 2]})
    for row in found.rows(named=True):
        one, two, both = (1 + 0.1 * math.pi**4 / 5) ** 2 / 2, row["a"] ** 2 / 8, 0.01 * math.pi**8 * 8 / 225
        for order, parts in (("first", [one, two, 0]), ("total", [one + both, two, both])):
            indices = [row[f"y_{order}_{name}"] for name in ISHIGAMI]
            np.testing.assert_allclose(indices, np.array(parts) / (one + two + both), atol=error)
        assert row["y_first_idle"] == row["y_total_idle"] == 0
    monkeypatch.setattr(execution, "CHUNK_ROWS", 9000)
    assert drawn(sample, {"sensitivity": "y", "per": "a"}, formulas, grid={"a": [7, 2]}).equals(found)


def test_sobol_indices_say_what_they_leave_out(capsys):
    found = drawn({"count": 100, "N": {"from": 0, "to": "20 * b"}}, {"sensitivity": ["M_u", "b"]})
    assert found.select(pl.col("^.*_total_N$")).row(0) == (1, None)
    assert "warning: the Sobol indices of M_u leave out" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("sample", "result", "message"),
    [
        ({"q": UNIT | {"mean": "p"}}, {}, "mean of [sample] q rests on the variable p"),
        ({"q": UNIT | {"mean": "nothing"}}, {}, "mean of [sample] q uses the unknown name"),
        ({"q": UNIT | {"mean": "b", "sd": -1}}, {}, "has a negative sd"),
        ({"q": UNIT | {"from": 2, "to": 1}}, {}, "is empty, as it runs from 2 to 1"),
        ({"q": UNIT | {"from": 50}}, {}, "nothing is left"),
        ({"q": {"distribution": "weibull", "shape": 0, "scale": 1}}, {}, "needs a shape above 0"),
        ({"q": {"distribution": "normal", "shape": 1, "scale": 1}}, {}, "is normal, so it takes mean"),
        ({"correlation": ["p", "q", 0.5]}, {}, "must be a list of two names and a number each"),
        ({"correlation": [["p", "s", 0.5]]}, {}, "'s', which is no variable"),
        ({"correlation": [["p", "q", 1]]}, {}, "above -1 and below 1"),
        ({"correlation": [["p", "q", 0.1], ["q", "p", 0.2]]}, {}, "each once"),
        ({"correlation": [["p", "q", 0.9], ["q", "r", 0.9]]}, {}, "contradicts itself"),
        ({"correlation": [["p", "q", 0.5]]}, {"sensitivity": "p"}, "sensitivity cannot go with correlation"),
        ({}, {"sensitivity": "p", "where": "p > 0"}, "sensitivity cannot go with where"),
        ({}, {"sensitivity": "p", "per": "q"}, "rests on the sample"),
        ({}, {"sensitivity": "p", "minimize": "q"}, "minimize cannot go with sensitivity"),
        ({}, {"quantiles": 0.5}, "quantiles needs statistics"),
        ({}, {"statistics": "p", "quantiles": [5, 95]}, "probabilities from 0 to 1"),
    ],
)
def test_refusals(sample, result, message):
    with pytest.raises(rcbatch.InputError) as refusal:
        drawn({"count": 4, "p": UNIT, "q": UNIT, "r": UNIT} | sample, result)
    assert message in str(refusal.value)


@pytest.mark.parametrize("room", [0, 3000, 10**6])
def test_draws_are_made_once_for_all_grid_values_as_far_as_there_is_room(monkeypatch, room):
    made, take = [], Sample.take
    monkeypatch.setattr(Sample, "take", lambda self, indices: made.append(len(indices)) or take(self, indices))
    monkeypatch.setattr(execution, "CHUNK_ROWS", 700)
    monkeypatch.setattr(space, "KEPT_VALUES", room)
    monkeypatch.setattr(execution, "in_order", lambda work, tasks: (work(each) for each in tasks))
    sample = {"count": 5000, "fc": {"distribution": "normal", "mean": 30, "sd": 3}}
    section = {"d": 450, "As": 900, "fy": 500}
    study = {"grid": {"b": [200, 300, 400]}, "sample": sample, "set": section, "analysis": [{"name": "capacity"}]}
    draws = rcbatch.study(study)["fc"].to_numpy().reshape(3, -1)
    assert (draws == draws[0]).all() and len(set(draws[0])) == 5000
    assert sum(made) == {0: 15_000, 3000: 15_000 - 2 * 3 * 625, 10**6: 5000}[room]
