"""`rcbatch.model`: a study as a function of arrays."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import polars as pl
import pytest

import rcbatch
from rcbatch import InputError

BEAM = {
    "grid": {"b": [250, 300], "h": {"from": 300, "to": 700, "step": 100}, "As": [900, 1815], "fy": 500},
    "set": {"fc": 30, "d": "h - 50", "cost": "b * h * 1e-4 + As * 1e-2", "strong": "M_u >= 250"},
    "analysis": [{"name": "capacity"}],
    "result": {"where": ["strong", "h <= 2.5 * b"], "minimize": ["cost"], "columns": ["h", "M_u", "mode"]},
}


@pytest.fixture(scope="module")
def beam():
    return rcbatch.model(BEAM)


def test_a_call_gives_columns_objectives_and_verdicts(beam):
    r = beam(b=300, h=[500, 300, 40], As=1815)
    assert list(r) == ["h", "M_u", "mode", "cost", "status", "feasible", "violation"]
    assert r["M_u"][0] == pytest.approx(907.5e-3 * (450 - 99 / 238 * 907_500 / (17 / 21 * 30 * 300)))
    assert r["cost"] == pytest.approx([33.15, 27.15, 19.35])
    assert r["status"].tolist() == ["ok", "ok", "d is not positive"]
    assert r["mode"].tolist() == ["steel", "steel", None]
    assert r["feasible"].tolist() == [True, False, False]
    assert 0 == r["violation"][0] < r["violation"][1] < r["violation"][2] < np.inf
    assert beam.parameters == ["b", "h", "As", "fy"]


def test_it_agrees_with_the_study(beam):
    rows = rcbatch.study(BEAM | {"result": {}})
    r = beam(b=np.array([250, 300])[:, None, None], h=np.arange(300, 701, 100)[:, None], As=[900, 1815])
    assert {each.shape for each in r.values()} == {(2, 5, 2)}
    assert r["M_u"].ravel().tolist() == rows["M_u"].to_list()
    assert r["feasible"].sum() == rcbatch.study(BEAM | {"result": {"where": BEAM["result"]["where"]}}).height
    assert r["M_u"][r["feasible"]][r["cost"][r["feasible"]].argmin()] == rcbatch.study(BEAM)["M_u"][0]


def test_scalars_and_no_rows(beam):
    r = beam(b=300, h=500, As=1815, fy=400)
    assert (r["M_u"].shape, bool(r["feasible"]), r["status"].item()) == ((), True, "ok")
    assert beam(b=300, h=[], As=900)["violation"].shape == (0,)


@pytest.mark.parametrize(
    "where",
    ["y >= 2", "2 <= y", "y - 2 >= 0", "not y < 2", "y > 2 and b > 0", "y >= 2 or y >= 5", "y == 9", "2 <= y <= 99"],
)
def test_violation_grows_with_the_shortfall(where):
    study = BEAM | {"grid": BEAM["grid"] | {"y": [1]}, "result": {"where": [where]}}
    violation = rcbatch.model(study)(b=300, h=500, As=900, y=[9, 1.999, 1, 0, -1, -1e3, -1e9, np.nan])["violation"]
    assert violation[0] == 0
    assert (np.diff(violation) > 0).all()
    assert np.isfinite(violation).all()


def test_a_strict_bound_that_is_only_met_is_violated():
    r = rcbatch.model(BEAM | {"result": {"where": ["h > 500"]}})(b=300, h=500, As=900)
    assert (bool(r["feasible"]), bool(r["violation"] > 0)) == (False, True)


def test_it_is_silent_and_keeps_its_receipt(capfd):
    beam = rcbatch.model(BEAM | {"set": BEAM["set"] | {"Nd": 100}})
    beam(b=0.3, h=500, As=9)
    assert capfd.readouterr() == ("", "")
    assert beam.receipt.startswith("capacity by ec2")
    assert "warning: Nd is not used" in beam.receipt


def test_threads_pickles_and_results_of_their_own(beam):
    heights = [np.linspace(300, 900, 50 + k) for k in range(40)]
    expected = [beam(b=300, h=each, As=1500)["M_u"] for each in heights]
    copy = pickle.loads(pickle.dumps(beam))
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda each: copy(b=300, h=each, As=1500), heights))
    assert all(np.array_equal(a["M_u"], b) for a, b in zip(found, expected, strict=True))
    found[0]["h"][:] = 0
    assert heights[0].min() == 300


def test_words_units_and_samples():
    study = {
        "units": "us",
        "grid": {"b [cm]": [25.4, 30], "face": ["top", "bottom"], "hogging": [True, False]},
        "sample": {"count": 1, "fc": {"from": 3000, "to": 5000}},
        "set": {"h": 20, "d": 18, "d2": 2, "As": "2 if face == 'bottom' else 1", "As2": 1, "fy": 60000},
        "analysis": [{"name": "capacity", "method": "aci"}],
    }
    r = rcbatch.model(study)(b=25.4, face=["bottom", "top"], hogging=False, fc=4000)
    same = {"b": 10, "h": 20, "d": 18, "d2": 2, "As": [2, 1], "As2": 1, "fy": 60000, "fc": 4000}
    assert r["M_u"] == pytest.approx(rcbatch.run("capacity", same, method="aci", units="us")["M_u [kip-ft]"].to_numpy())


def test_the_rows_of_a_table_get_an_axis_of_their_own(data):
    members = rcbatch.model(data / "studies" / "load-cases.toml")
    r = members(b=300, h=[500, 600], As=1500)
    assert r["member"][0].tolist() == pl.read_csv(data / "studies" / "load-cases.csv")["member"].to_list()
    assert r["feasible"].shape == (2, 6)
    alone = members(b=300, h=600, As=1500, M_Ed=210, N=450, h_max=600)
    assert (alone["M_u"], alone["feasible"]) == (r["M_u"][1, 4], r["feasible"][1, 4])


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({"b": 1}, "needs a value for h and As"),
        ({"b": 1, "h": 1, "AS": 1}, "no parameter 'AS' .did you mean 'As'"),
        ({"b": 1, "h": 1, "As": 1, "fc": 1}, r"fc is in \[set\]"),
        ({"b": [1, 2], "h": [1, 2, 3], "As": 1}, "do not broadcast"),
        ({"b": {}, "h": 1, "As": 1}, "b must be a number"),
        ({"b": 10**400, "h": 1, "As": 1}, "b must be a number"),
        ({"b": 1j, "h": 1, "As": 1}, "b must be a number"),
    ],
)
def test_a_bad_call_is_refused(beam, parameters, words):
    with pytest.raises(InputError, match=words):
        beam(**parameters)
