import numpy as np
import pytest
from structuralcodes.codes import ec2_2004

import rckernels
from reference import members
from reference.members import KG_CM2, UNITS, each_row, published, random_beams

ROWS = 120
STEEL = {"Es": 2.1e6 * KG_CM2}
A2A = {"b": 200, "h": 400, "d": 365, "As": 1080, "fy": 4550 * KG_CM2, "fc": 234 * KG_CM2}
A2A_LOADED = A2A | STEEL | {"span": 3000, "a": 900, "Ec": 265000 * KG_CM2, "fct_fl": 47.1 * KG_CM2}
E3 = STEEL | {"b": 305, "h": 76, "d": 58.7, "As": 284, "span": 5330, "M": 0.188 * 9.80665, "Ec": 203000 * KG_CM2}
BEAM = {"b": 300, "h": 500, "d": 450, "As": 1500, "fc": 30, "span": 6000, "M": 120}
METHODS = ("herzog", "cracked", "ec2", "aci")


def loaded_beams(seed):
    """From well below cracking to a steel stress of about 300 MPa."""
    random, beams = random_beams(seed, ROWS)
    M = beams["As"] * beams["d"] * 0.85e-6 * random.uniform(10, 300, ROWS)
    return random, beams | {"M": M, "span": random.uniform(3000, 9000, ROWS)}


def lasting(random):
    return {"creep": random.uniform(0.5, 4, ROWS), "eps_sh": random.uniform(1e-4, 8e-4, ROWS)}


def assert_parts(result, expected):
    assert not result.status.any()
    parts = np.column_stack([result.w_short, result.w_creep, result.w_shrink])
    np.testing.assert_allclose(parts, expected, rtol=1e-6, atol=1e-9)
    np.testing.assert_allclose(result.w_total, parts.sum(axis=1), rtol=1e-12)


def test_herzogs_two_beams(data):
    e3 = rckernels.deflection(method="cracked", **E3, creep=4, eps_sh=75e-5).arrays
    factors = {"creep_basic": 3.25, "creep_size": 0.95, "creep_mix": 1.2, "creep_age": 1.2, "creep_time": 0.9}
    factors |= {"shrink_basic": 40e-5, "shrink_size": 0.95, "shrink_mix": 1.1, "shrink_time": 0.7}
    by_factors = rckernels.deflection(method="cracked", **E3, **factors).arrays
    found = {
        "A2a": rckernels.deflection(**A2A_LOADED).arrays | {"M_u": rckernels.capacity(method="herzog", **A2A).M_u},
        "E3": by_factors | e3 | {"w_with_creep": e3["w_short"] + e3["w_creep"]},
    }
    for line in published(data / "published" / "deflection-herzog.csv"):
        value = found[line["beam"]][line["quantity"]] / UNITS[line["unit"]]
        last_digit = 10.0 ** -len(line["printed"].partition(".")[2])
        assert value == pytest.approx(float(line["printed"]), rel=0.006, abs=last_digit / 2), line
        assert value == pytest.approx(float(line["recomputed"]), rel=5e-4), line


def test_without_fy_the_default_method_treats_e3_as_herzog_does():
    r = rckernels.deflection(**E3 | {"Ec": E3["Ec"] / 0.87}, secant_factor=0.87, fc=233 * KG_CM2, fct_fl=4, creep=4)
    assert (r.w_short, r.w_short + r.w_creep) == pytest.approx((56, 152), abs=0.5)
    assert np.isnan([r.M_y, r.w_y, r.w_u]).all()


def test_the_line_is_straight_between_its_corners_and_ends_at_failure():
    corners = rckernels.deflection(**A2A_LOADED)
    moments = [0, corners.M_cr, corners.M_y, rckernels.capacity(method="herzog", **A2A).M_u]
    M = np.linspace(0, moments[-1] * (1 - 1e-12), 200)
    r = rckernels.deflection(**A2A_LOADED, M=M)
    np.testing.assert_allclose(r.w_short, np.interp(M, moments, [0, corners.w_cr, corners.w_y, corners.w_u]))
    assert list(dict.fromkeys(r.text("stage"))) == ["uncracked", "cracked", "yielded"]
    assert rckernels.deflection(**A2A_LOADED, M=moments[-1] * 1.001).text() == "M above the failure moment"


def test_the_failure_deflection_follows_the_given_strain():
    assert rckernels.deflection(**A2A_LOADED, failure_strain=2 * 0.00537).w_u == pytest.approx(2 * 35.5, rel=0.006)


@pytest.mark.parametrize("change", [{"a": None}, {"a": 1500}, {"As2": 400, "d2": 40}, {"As": 2200}, {"fc": None}])
def test_no_failure_deflection_outside_herzogs_equations(change):
    r = rckernels.deflection(**A2A_LOADED | change, M=100)
    assert r.text() == "ok" and np.isnan(r.w_u) and r.w_cr < r.w_short < r.w_y


def test_herzog_against_the_reference():
    random, rows = loaded_beams(1)
    rows |= lasting(random) | {"Ec": random.uniform(24e3, 38e3, ROWS), "fct_fl": random.uniform(2, 5, ROWS)}
    rows |= {"secant_factor": random.uniform(0.8, 1, ROWS), "fy": np.where(random.random(ROWS) < 0.5, 500, np.nan)}
    r = rckernels.deflection(**rows)
    assert_parts(r, [members.herzog_deflections(row) for row in each_row(rows)])
    assert set(r.text("stage")) == {"uncracked", "cracked"}


def test_cracked_against_the_reference():
    random, rows = loaded_beams(2)
    rows["As"][:10] *= 4  # beyond 3 %, for (16)
    rows |= lasting(random) | {"Ec": random.uniform(24e3, 38e3, ROWS), "secant_factor": 0.87}
    expected = [members.herzog_deflections(row | {"fct_fl": 0, "fy": np.nan}) for row in each_row(rows)]
    assert_parts(rckernels.deflection(method="cracked", **rows), expected)


def test_ec2_against_the_reference():
    random, rows = loaded_beams(3)
    rows |= lasting(random) | {"fc": random.uniform(20, 90, ROWS), "sustained": random.uniform(0.2, 1, ROWS)}
    rows["a"] = rows["span"] * random.uniform(0.1, 0.5, ROWS)
    expected = [
        members.ec2_deflections(row, ec2_2004.Ecm(row["fc"] + 8), ec2_2004.fctm(row["fc"])) for row in each_row(rows)
    ]
    assert_parts(rckernels.deflection(method="ec2", **rows), expected)


def test_aci_against_the_reference():
    random, rows = loaded_beams(4)
    rows |= {"fc": random.uniform(20, 60, ROWS), "K": random.uniform(0.05, 0.33, ROWS), "sustained": 0.6}
    rows |= {
        "age": np.exp(random.uniform(3.5, 8, ROWS)),
        "age_loading": 14,
        "aci_edition": random.choice([2014, 2019], ROWS),
    }
    assert_parts(rckernels.deflection(method="aci", **rows), [members.aci_deflections(row) for row in each_row(rows)])


@pytest.mark.parametrize(("times", "xi"), [({}, 2), ({"age": 28}, 0), ({"age": 393}, 1.4), ({"time_factor": 1.7}, 1.7)])
def test_acis_time_factor(times, xi):
    r = rckernels.deflection(method="aci", **BEAM, **times)
    assert r.w_creep == pytest.approx(xi * r.w_short)


def annex_b(r):
    e, fcm, RH, cement = ec2_2004, r["fc"] + 8, 100 * r["humidity"], r["cement_class"]
    t, outline = 1e15 if np.isnan(r["age"]) else r["age"], 2 * r["b"] + 2 * r["h"]
    h0 = e.h_0(r["b"] * r["hf"] + r["bw"] * (r["h"] - r["hf"]), outline)
    h0 = h0 if np.isnan(r["notional_size"]) else r["notional_size"]
    t0 = e.t0_adj(r["age_loading"], e.alpha_cement(cement))
    phi_0 = e.phi_0(e.phi_RH(h0, fcm, RH, e.alpha_1(fcm), e.alpha_2(fcm)), e.beta_fcm(fcm), e.beta_t0(t0))
    basic = e.eps_cd_0(e.alpha_ds1(cement), e.alpha_ds2(cement), fcm, e.beta_RH(RH))
    return (
        e.phi(phi_0, e.beta_c(r["age_loading"], t, e.beta_H(h0, fcm, RH, e.alpha_3(fcm)))),
        e.eps_cs(
            e.eps_cd(e.beta_ds(t, r["age_drying"], h0), e.k_h(h0), basic), e.eps_ca(e.beta_as(t), e.eps_ca_inf(r["fc"]))
        ),
    )


@pytest.mark.parametrize("method", ["herzog", "cracked", "ec2"])
def test_annex_b_against_structuralcodes(method):
    random, rows = loaded_beams(5)
    rows |= {"fc": random.uniform(12, 90, ROWS), "humidity": random.uniform(0.3, 1, ROWS)}
    rows |= {"cement_class": random.choice(list("SNR"), ROWS), "age_drying": random.uniform(0, 60, ROWS)}
    rows["age_loading"] = np.exp(random.uniform(0, 5, ROWS))
    rows["age"] = np.where(random.random(ROWS) < 0.2, np.nan, rows["age_loading"] + np.exp(random.uniform(0, 10, ROWS)))
    rows["age"][0] = rows["age_loading"][0]
    rows["notional_size"] = np.where(random.random(ROWS) < 0.5, np.nan, random.uniform(50, 700, ROWS))
    r = rckernels.deflection(method=method, **rows)
    expected = np.array([annex_b(row) for row in each_row(rows)])
    np.testing.assert_allclose(np.column_stack([r.creep_used, r.eps_sh_used]), expected, rtol=1e-9)
    given = rckernels.deflection(method=method, **rows | {"humidity": None}, creep=r.creep_used, eps_sh=r.eps_sh_used)
    np.testing.assert_allclose(r.w_total, given.w_total, rtol=1e-12)


def test_a_given_creep_wins_over_the_humidity():
    r = rckernels.deflection(method="ec2", **BEAM, creep=1.5, humidity=0.5)
    assert r.creep_used == 1.5 and r.eps_sh_used == rckernels.deflection(method="ec2", **BEAM, humidity=0.5).eps_sh_used


@pytest.mark.parametrize("method", ["herzog", "cracked", "ec2"])
def test_nothing_is_added_without_creep_or_shrinkage(method):
    r = rckernels.deflection(method=method, **BEAM)
    assert (r.w_creep, r.w_shrink, r.w_total) == (0, 0, r.w_short)


@pytest.mark.parametrize("method", METHODS)
def test_the_corners_lie_on_each_methods_own_curve(method):
    r = rckernels.deflection(method=method, **BEAM, fy=400)
    for corner in ("y",) if method == "cracked" else ("cr", "y"):
        at = rckernels.deflection(method=method, **BEAM | {"M": r[f"M_{corner}"] * (1 - 1e-12)}, fy=400)
        assert at.w_short == pytest.approx(r[f"w_{corner}"])
    assert (
        rckernels.deflection(method=method, **BEAM | {"M": r.M_y * 1.001}, fy=400).text() == "M above the yield moment"
    )
    assert rckernels.deflection(method=method, **BEAM | {"M": 0}).w_total == 0


@pytest.mark.parametrize("method", METHODS)
def test_a_modular_ratio_stands_for_ec(method):
    by_ratio = rckernels.deflection(method=method, **BEAM, modular_ratio=8)
    assert by_ratio.w_total == pytest.approx(rckernels.deflection(method=method, **BEAM, Ec=25000).w_total)


def test_a_cantilevers_shrinkage_has_its_own_factor():
    simple = rckernels.deflection(**BEAM, eps_sh=4e-4)
    assert rckernels.deflection(**BEAM, eps_sh=4e-4, K=0.25, K_shrink=0.5).w_shrink == pytest.approx(
        4 * simple.w_shrink
    )


@pytest.mark.parametrize("method", METHODS)
def test_a_row_does_not_depend_on_its_neighbours(method):
    random, rows = loaded_beams(6)

    def sometimes(value):
        return np.where(random.random(ROWS) < 0.1, value, np.nan)

    rows |= {"fc": random.uniform(20, 55, ROWS), "fy": sometimes(500), "Ec": sometimes(3e4), "a": sometimes(1200)}
    rows |= {"modular_ratio": sometimes(7)} | ({} if method == "cracked" else {"fct_fl": sometimes(3)})
    rows |= {} if method == "aci" else {"humidity": sometimes(0.6), "creep": sometimes(2), "eps_sh": sometimes(4e-4)}
    alone = [rckernels.deflection(method=method, **row).arrays for row in each_row(rows)]
    for name, together in rckernels.deflection(method=method, **rows).arrays.items():
        np.testing.assert_array_equal(together, [each[name] for each in alone], err_msg=name)


@pytest.mark.parametrize(
    ("method", "change", "reason"),
    [
        ("herzog", {"M": -10}, "M is negative"),
        ("herzog", {"M": np.nan}, "M is missing"),
        ("herzog", {"N": 10}, "N is outside this method's scope"),
        ("herzog", {"a": 3001}, "a exceeds half the span"),
        ("herzog", {"a": 2000, "K": 0.1}, "a and K are both given"),
        ("herzog", {"As": 0}, "As is zero"),
        ("herzog", {"As": 100, "fy": 300, "M": 50, "As2": 100, "d2": 50}, "M above the yield moment"),
        ("herzog", {"fc": np.nan}, "Ec or fc is missing"),
        ("herzog", {"fc": np.nan, "Ec": 3e4}, "fct_fl or fc is missing"),
        ("herzog", {"creep_age": 1.2}, "creep_basic is missing"),
        ("herzog", {"shrink_mix": 1.2}, "shrink_basic is missing"),
        ("cracked", {"h": None, "eps_sh": 4e-4}, "h is missing"),
        ("cracked", {"h": None, "humidity": 0.5}, "h is missing"),
        ("cracked", {"K": 0.25, "eps_sh": 4e-4}, "K above 1/8 needs K_shrink"),
        ("ec2", {"humidity": 50}, "humidity is outside 0.2 to 1"),
        ("ec2", {"eps_sh": 0.4}, "eps_sh is outside 0 to 0.005"),
        ("ec2", {"age": 1000}, "age needs humidity, creep or eps_sh"),
        ("ec2", {"age": 10, "humidity": 0.5}, "age is below age_loading"),
        ("ec2", {"fc": None, "Ec": 3e4, "fct_fl": 3, "humidity": 0.5}, "fc is missing"),
        ("aci", {"age": 10}, "age is below age_loading"),
        ("aci", {"aci_edition": 2011}, "aci_edition is not 2014 or 2019"),
    ],
)
def test_refusals(method, change, reason):
    r = rckernels.deflection(method=method, **BEAM | change)
    assert r.text() == reason and np.isnan(r.w_total)


@pytest.mark.parametrize("method", ["herzog", "cracked", "ec2", "aci"])
def test_a_beam_that_crushes_first_has_no_yield_point_and_no_deflection_beyond_crushing(method):
    """All the concrete above the steel, at fc, carries 16 × 250 × 390² / 2 = 304.2 kNm."""
    r = rckernels.deflection(method=method, b=250, h=450, d=390, As=3927, fc=16, fy=400, span=5000, M=[100, 305])
    assert r.text().tolist() == ["ok", "M above what the concrete can carry"]
    assert np.isnan([r.M_y[0], r.w_y[0]]).all()


@pytest.mark.parametrize("method", METHODS)
def test_the_corners_need_no_moment(method):
    loaded, bare = (rckernels.deflection(method=method, **BEAM | {"M": M}, fy=500) for M in (120, None))
    assert bare.text() == "ok"
    for name, value in bare.arrays.items():
        if name in ("M_cr", "w_cr", "M_y", "w_y"):
            assert value == loaded[name]
        elif name != "status":
            assert np.isnan(value)
