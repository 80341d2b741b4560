"""`[reliability]` against closed forms, peers and plain sampling; and the reasons where it has no answer."""

import math
import pickle

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal
from scipy import integrate, optimize, stats

import rcbatch
from rcbatch.studies import chunk_size

UNIT = {"distribution": "normal", "mean": 0, "sd": 1}
CAPACITY = [{"name": "capacity", "method": "ec2"}]


def law(distribution, mean, sd, **more):
    return {"distribution": distribution, "mean": mean, "sd": sd} | more


def assessed(margin, method="form", sample=None, **more):
    sample = {"count": 20_000} | (sample or dict.fromkeys("abc", UNIT))
    return rcbatch.study({"sample": sample, "reliability": {"margin": margin, "method": method}} | more)


def one(*arguments, **more):
    return assessed(*arguments, **more).row(0, named=True)


def beam(steel, method="form", **result):
    sample = {
        "count": 4000,
        "fc": law("lognormal", 38, 5.5),
        "fy": law("lognormal", 560, 30),
        "d": law("normal", 500, 8),
        "theta": law("lognormal", 1, 0.07),
        "G": law("normal", 100, 10),
        "Q": law("gumbel", 60, 21),
    }
    reliability = {"margin": "theta * M_u - G - Q", "method": method}
    fixed = {"set": {"b": 300, "h": 600}, "analysis": CAPACITY}
    return {"grid": {"As": steel}, "sample": sample, "reliability": reliability, "result": result} | fixed


@pytest.mark.parametrize("rho", [0, 0.6, -0.4])
def test_normal_variables_on_either_side_of_the_limit(rho):
    sample = {"R": law("normal", "m", 30), "S": law("normal", 200, 40), "correlation": [["S", "R", rho]]}
    found = assessed("R - S", sample=sample, grid={"m": [20, 199, 200, 260, 400, 1200]})
    beta = (found["m"].to_numpy() - 200) / math.sqrt(30**2 + 40**2 - 2 * rho * 30 * 40)
    np.testing.assert_allclose(found["beta"], beta, atol=1e-7)
    np.testing.assert_allclose(found["pf"], stats.norm.sf(beta), rtol=1e-5)
    np.testing.assert_allclose(found.select("alpha_R", "alpha_S"), [[0.6, -0.8]] * 6, atol=1e-6)
    np.testing.assert_allclose(found["design_R"], found["design_S"], atol=1e-5)
    assert found["R"].equals(found["m"])


def test_lognormal_variables():
    found = one("R - S", sample={"R": law("lognormal", 400, 60), "S": law("lognormal", 150, 45)})
    r, s = math.log1p(0.15**2), math.log1p(0.3**2)
    assert found["beta"] == pytest.approx((math.log(400 / 150) - r / 2 + s / 2) / math.sqrt(r + s), abs=1e-6)
    assert found["alpha_R"] == pytest.approx(math.sqrt(r / (r + s)), abs=2e-4)


@pytest.mark.parametrize(
    ("variable", "margin", "pf"),
    [
        (law("gumbel", 0, math.pi / 6**0.5), "40 - x", stats.gumbel_r.sf(40 + np.euler_gamma)),
        ({"distribution": "weibull", "shape": 8, "scale": 30}, "x - 5", stats.weibull_min.cdf(5, 8, scale=30)),
        (UNIT | {"from": -1, "to": 5}, "4.9 - x", stats.truncnorm.sf(4.9, -1, 5)),
        ({"from": 0, "to": 10}, "9.99 - x", 0.001),
    ],
)
def test_one_variable_is_exact_far_into_its_tail(variable, margin, pf):
    assert one(margin, sample={"x": variable})["pf"] == pytest.approx(pf, rel=1e-4, abs=0)


def test_a_beam_as_by_pystra_and_openturns():
    """Pystra 1.6.0 and OpenTURNS 1.28, set up as in bench/reliability_peers.py, agree on these to 1e-6."""
    found = rcbatch.study(beam(np.linspace(800, 3000, 20)[::5]))
    np.testing.assert_allclose(found["beta"], [1.774521, 4.137965, 5.515692, 6.510733], atol=2e-6)


@pytest.mark.parametrize(
    ("margin", "beta"),
    [
        ("3 - a - b**2", 2.75**0.5),  # the first descent ends on a saddle
        ("3 - a + b**2", 3),
        ("3 - a * b", 6**0.5),  # no slope at the origin
        ("3 - abs(a + b + 0.1)", 2.9 / 2**0.5),
        ("max(3 - a, 2 - b)", 13**0.5),  # the design point is on the kink
        ("min(-1 - a, -2 - b)", -(5**0.5)),
        ("2 * least", 2.8),  # nothing near the origin shows the nearer way to fail
        ("log(4 - a)", 3),  # the first step has no value
        ("30 - a", 30),
    ],
)
def test_awkward_margins(margin, beta):
    found = one(margin, set={"least": "min(3 - a, 10 * (2.8 - (b + c) / 2**0.5))"})
    assert found["beta"] == pytest.approx(beta, abs=1e-5)


def test_the_nearer_of_two_design_points_where_the_steel_may_not_yield():
    """The reference takes the least distance over a fan of rays, on each of which it finds the limit by bisection."""
    sample = {"fc": law("lognormal", 33, 6), "fy": law("lognormal", 560, 45)}
    fixed = {"set": {"b": 300, "h": 550, "d": 500}, "analysis": CAPACITY}
    steel, angles = np.arange(1500, 3500, 50.0), np.linspace(np.pi - 0.1, 1.5 * np.pi + 0.1, 341)[:, None]
    found = assessed("M_u - 0.175 * As", sample=sample, grid={"As": steel}, **fixed)
    capacity = rcbatch.model({"grid": {"As": [1, 2]}, "sample": sample | {"count": 1}} | fixed)

    def value(mean, sd, z):
        spread = math.log1p((sd / mean) ** 2)
        return mean * np.exp(z * spread**0.5 - spread / 2)

    near, far = np.zeros((len(angles), len(steel))), 12.0
    for _ in range(22):
        r = (near + far) / 2
        M_u = capacity(As=steel, fc=value(33, 6, r * np.cos(angles)), fy=value(560, 45, r * np.sin(angles)))["M_u"]
        near, far = np.where(M_u > 0.175 * steel, r, near), np.where(M_u > 0.175 * steel, far, r)
    np.testing.assert_allclose(found["beta"], near.min(axis=0), atol=1e-3)
    assert (found["alpha_fy"] > 0.8).any() and (found["alpha_fy"] < 0.01).any()


@pytest.mark.parametrize("method", ["form", "importance"])
@pytest.mark.parametrize(
    ("margin", "reason"),
    [
        ("1 + 0 * a", "does not change with the variables"),
        ("(3 - a)**2", "no design point was found"),
        ("max(3 - a, 0)", "no design point was found"),
        ("1 if a < 2 else -1", "no design point was found"),
        ("3 - a - (2 if b > 1 else 0)", "reaches 0 nearer than any design point"),
        ("40 - a", "does not reach 0"),
        ("R - S", "does not reach 0"),
        ("3 - a + 0 * sqrt(2 - a)", "cannot be judged on the way to failure"),
        ("3 - a + 0 * sqrt(2 - b)", "cannot be judged nearer than the design point"),
    ],
)
def test_a_reason_in_place_of_a_doubtful_beta(margin, reason, method):
    found = one(margin, method, {"a": UNIT, "b": UNIT, "R": {"from": 10, "to": 12}, "S": {"from": 5, "to": 8}})
    assert reason in found["status"]
    assert found["beta"] is found["pf"] is found["alpha_a"] is found["design_a"] is None


def test_the_reason_of_an_analysis_is_passed_on_and_a_remote_one_warned_of(capsys):
    study = beam([3000]) | {"grid": {"h": [490, 520, 545]}, "set": {"b": 300, "As": 3000}}
    refused, hemmed_in, remote = rcbatch.study(study)["status"]
    assert hemmed_in == f"the margin cannot be judged nearer than the design point: {refused}"
    assert remote == "ok" and "warning: in some rows the margin cannot be judged" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("margin", "pf"),
    [
        ("4.75 - (a + b) / 2**0.5", stats.norm.sf(4.75)),
        ("-2 - a", stats.norm.cdf(2)),
        ("4 - a + b**2", integrate.quad(lambda b: stats.norm.pdf(b) * stats.norm.sf(4 + b * b), -6, 6)[0]),
        ("min(4 - a, 4.1 + b)", 1 - stats.norm.cdf(4) * stats.norm.cdf(4.1)),
        ("max(3 - a, 2 - b)", stats.norm.sf(3) * stats.norm.sf(2)),
    ],
)
def test_importance_sampling_is_within_its_error(margin, pf):
    found = one(margin, "importance")
    assert abs(found["pf"] - pf) < 3.5 * found["pf_error"] < 0.12 * min(pf, 1 - pf)
    assert found["beta"] == pytest.approx(stats.norm.isf(found["pf"]))
    assert found["pf_high"] - found["pf"] == pytest.approx(1.96 * found["pf_error"], rel=1e-3)


def test_the_error_is_the_scatter_between_seeds():
    found = pl.concat(assessed("4 - a", "importance", {"a": UNIT, "count": 500, "seed": k}) for k in range(40))
    assert found["pf"].std() == pytest.approx(found["pf_error"].mean(), rel=0.3)


def test_importance_sampling_agrees_with_plain_draws():
    study = beam([900], "importance")
    study["sample"] |= {"correlation": [["G", "Q", 0.5]], "count": 50_000}
    plain = study | {"reliability": None, "result": {"share": {"p": "theta * M_u < G + Q"}}}
    plain["sample"] = study["sample"] | {"count": 500_000}
    assert rcbatch.study(study)["pf"][0] == pytest.approx(rcbatch.study(plain)["p"][0], rel=0.05)


def test_draws_that_cannot_be_judged(capsys):
    few = one("sqrt(4 - a) - 1", "importance")
    assert few["pf_unjudged"] == pytest.approx(stats.norm.sf(4), rel=0.1)
    assert few["pf_high"] == pytest.approx(few["pf"] + few["pf_unjudged"] + 1.96 * few["pf_error"], rel=1e-4)
    assert "warning: some draws cannot be judged" in capsys.readouterr().err
    assert "cannot be judged in draws that matter" in one("sqrt(3.25 - a) - 0.5", "importance")["status"]
    counted = one("root - 0.5 if given(root) else -1", "importance", set={"root": "sqrt(3.25 - a)"})
    assert counted["pf"] == pytest.approx(stats.norm.sf(3), rel=0.05) and counted["pf_unjudged"] == 0


@pytest.mark.parametrize("method", ["form", "importance"])
def test_no_result_depends_on_the_chunks_and_a_model_gives_the_same(method, monkeypatch):
    study = beam({"from": 500, "to": 4500, "count": 9}, method)
    study["sample"] |= dict.fromkeys(("u", "v", "w"), UNIT) | {"correlation": [["u", "Q", 0.3]]}
    whole = rcbatch.study(study)
    monkeypatch.setattr(chunk_size, "FORM_ROWS", 1)
    assert_frame_equal(rcbatch.study(study), whole, check_exact=True)
    model = pickle.loads(pickle.dumps(rcbatch.model(study)))
    assert model.parameters == ["As"]
    assert model(As=whole["As"].to_numpy().reshape(3, 3))["beta"].ravel().tolist() == whole["beta"].to_list()
    assert model(As=500)["beta"] == whole["beta"][0]
    with pytest.raises(rcbatch.InputError, match="fc is random"):
        model(As=500, fc=30)


def test_design_for_a_target_by_grid_search_and_load_cases():
    model = rcbatch.model(beam([1, 2]))
    needed = optimize.brentq(lambda As: model(As=As)["beta"] - 3.8, 800, 2000)
    study = beam({"from": 800, "to": 2000, "step": 10}, where="beta >= 3.8", minimize="As")
    assert rcbatch.study(study)["As"][0] == math.ceil(needed / 10) * 10
    searched = study | {"grid": {"As": {"from": 800, "to": 2000}}, "search": {"evaluations": 1500}}
    assert rcbatch.study(searched)["As"][0] == pytest.approx(needed, rel=1e-3)

    cases = pl.DataFrame({"member": list("abab"), "load": [30, 40, 60, 20]})
    study["sample"]["Q"] = {"distribution": "gumbel", "mean": "load", "cov": 0.35}
    found = rcbatch.study(study | {"result": study["result"] | {"per": "member", "for_all": True}}, table=cases)
    assert found["load"].to_list() == [60, 40] and found["As"][0] == math.ceil(needed / 10) * 10 > found["As"][1]
    worst = rcbatch.study(study | {"grid": {"As": 1500}, "result": {"worst": "pf", "per": "member"}}, table=cases)
    assert worst["load"].to_list() == [60, 40]


def test_units_and_missing_parameters():
    study = beam([1200])
    expected = rcbatch.study(study).row(0, named=True)
    del study["sample"]["d"]
    study["sample"]["d [cm]"] = law("normal", "depth", 0.8)
    found = rcbatch.study(study, table={"depth": [50, None]})
    assert found.select("beta", "design_d").row(0) == pytest.approx((expected["beta"], expected["design_d"]))
    assert found["status"][1] == "the distribution of d [cm] has a missing or impossible parameter"
    with pytest.raises(rcbatch.InputError, match="already converted"):
        rcbatch.study(study, table={"depth [m]": [0.5]})


def test_a_study_keeps_its_own_beta():
    own = {"set": {"beta": 2, "pf": 1}, "sample": {"a": UNIT, "margin": UNIT, "correlation": UNIT}}
    with pytest.raises(rcbatch.InputError, match="gives beta, but the study has that name already"):
        rcbatch.study(own | {"reliability": {"margin": "beta - a"}})
    found = rcbatch.study(own | {"reliability": {"margin": "beta + pf - correlation", "prefix": "form_"}})
    assert found.select("beta", "form_beta", "form_alpha_correlation").row(0) == pytest.approx((2, 3, -1))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"sample": None}, "[reliability] needs a [sample]"),
        ({"reliability": {}}, "needs a margin"),
        ({"reliability": {"margin": "M_u > Q"}}, "not a condition"),
        ({"reliability": {"margin": "As - 3"}}, "uses none of the variables"),
        ({"reliability": {"margin": "M_u - beta"}}, "cycle: "),
        ({"reliability": {"margin": "M_u - Q", "method": "sorm"}}, "must be one of form, importance"),
        ({"reliability": {"margin": "3 - a", "method": "importance"}, "sample": {"a": UNIT}}, "needs a count"),
        ({"analysis": [{"name": "interaction"}]}, "cannot go with an analysis that gives a curve"),
        ({"result": {"sensitivity": "M_u"}}, "[reliability] cannot go with sensitivity"),
    ],
)
def test_refusals(change, message):
    with pytest.raises(rcbatch.InputError) as refusal:
        rcbatch.study(beam([1200]) | change)
    assert message in str(refusal.value)
