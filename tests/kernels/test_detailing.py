"""`detailing` against the slow reference, and each rule of its utilisation."""

import numpy as np
import pytest

import reference
from rckernels import detailing
from reference import code_checks, samples

BEAM = {"b": 300, "h": 600, "d": 540, "As": 1500, "fc": 30, "fy": 420, "Asw": 157, "spacing": 200}
COLUMN = BEAM | {"member_type": "column", "d2": 60, "As2": 1500, "bar_diameter": 20}


def members(seed):
    draw = samples.Draw(seed, 600)
    kind = np.array(["beam", "slab", "column"])[draw.whole(0, 2).astype(int)]
    rows = samples.sections(draw, "tee")
    rows |= {name: np.where(kind == "column", np.nan, rows[name]) for name in ("bw", "hf")}
    web = 1e-3 * np.fmin(rows["bw"], rows["b"]) * rows["h"]
    return rows | {
        "member_type": kind,
        "As2": rows["As"] * draw.between(0.1, 1),
        "M": draw.sign(),
        "N": web * np.where(kind == "column", draw.between(0, 25), draw.sometimes(0.5, draw.between(-1, 1.5), 0.0)),
        "V": web * draw.spread((0.05, 4)),
        "fc": draw.between(20, 90),
        "fy": draw.between(280, 690),
        "bar_diameter": draw.between(10, 32),
        "length": draw.between(2000, 6000),
    }


def run(method, rows):
    known = {name: each for name, each in rows.items() if detailing.method(method).input(name)}
    return detailing(method=method, **known, design_values=method != "din1925")


@pytest.mark.parametrize("method", ["ec2", "aci", "din1925"])
def test_agrees_with_the_reference(method):
    rows = members(4)
    ours = run(method, rows)
    assert set(ours.text()) == {"ok"}
    for name, values in code_checks.detailing(rows, method).items():
        checked = ~np.isnan(values) if name == "As_max" else slice(None)
        np.testing.assert_allclose(ours[name][checked], values[checked], rtol=1e-9, err_msg=name)


@pytest.mark.parametrize("edition", [2019, 2014])
def test_the_greatest_steel_of_aci_just_reaches_the_least_strain(edition):
    rows = members(5) | {"member_type": "beam", "M": 1.0, "aci_edition": edition}
    rows["N"] = np.minimum(rows["N"], 0)
    rows["As"] = run("aci", rows).As_max
    rows = reference.take({name: each for name, each in rows.items() if name != "member_type"}, rows["As"] > 0)
    least = rows["fy"] / 200000 + 0.003 if edition == 2019 else 0.004
    block = np.clip(0.85 - (rows["fc"] - 28) / 140, 0.65, 0.85) * rows["d"] * 0.003 / (0.003 + least)
    clear = np.abs(rows["d2"] / block - 1) > 0.1  # a top bar on the edge of the block gives two equilibria
    assert clear.sum() > 400
    np.testing.assert_allclose((code_checks.tension_strain(rows) / least)[clear], 1, rtol=1e-6)


def test_aci_asks_for_stirrups_from_55_kn_on():
    ours = detailing(method="aci", b=300, d=540, fc=30, fy=420, V=[55, -56])
    np.testing.assert_allclose(ours.V_stirrups, 55.2, atol=0.05)
    assert list(ours.text("stirrups_needed")) == ["no", "yes"]
    older = detailing(method="aci", b=300, d=540, fc=30, fy=420, aci_edition=2014, lightweight_factor=0.75)
    assert older.V_stirrups == pytest.approx(0.75 * 0.5 * 0.17 * 0.75 * 30**0.5 * 162)


def test_aci_asks_for_stirrups_sooner_where_the_concrete_carries_less():
    """A deep beam with little steel, and one in tension. Vc is that of table 22.5.5.1 (c)."""
    d, N = np.array([1200, 540]), np.array([0, -600])
    ours = detailing(method="aci", b=400, h=d + 60, d=d, As=1700, fc=30, fy=420, N=N, V=[150, 60])
    vc = 0.66 * np.sqrt(2 / (1 + 0.004 * d)) * np.cbrt(1700 / (400 * d)) * 30**0.5 + 1e3 * N / (6 * 400 * (d + 60))
    np.testing.assert_allclose(ours.V_stirrups, 0.75 * vc * 400 * d / 1e3)
    assert list(ours.text("detailing_rule")) == ["stirrups missing"] * 2


@pytest.mark.parametrize(
    ("method", "rows", "rule", "ratio"),
    [
        ("ec2", BEAM | {"As": 51}, "least steel", 0.26 * 0.3 * 30 ** (2 / 3) / 420 * 300 * 540 / 51),
        ("ec2", BEAM | {"As": 0.086 * 180000}, "greatest steel", 8.6 / 4),
        ("ec2", BEAM | {"d2": 50, "As2": 9000}, "greatest steel", 9000 / 7200),
        ("ec2", BEAM | {"Asw": 0}, "stirrups missing", np.inf),
        ("ec2", BEAM | {"Asw": 40}, "least stirrups", 0.08 * 30**0.5 / 420 * 300 * 200 / 40),
        ("ec2", BEAM | {"spacing": 450}, "stirrup spacing", 450 / 405),
        ("ec2", BEAM | {"bar_diameter": 25, "bar_count": 6, "side_distance": 50}, "bar gap", 50 / 40),
        ("ec2", BEAM | {"member_type": "slab", "bar_spacing": 300}, "bar spacing", 300 / 250),
        ("ec2", COLUMN | {"bar_diameter": 32, "stirrup_diameter": 6}, "stirrup diameter", 8 / 6),
        ("ec2", COLUMN | {"bar2_diameter": 8}, "stirrup spacing", 200 / 160),
        ("aci", BEAM | {"Asw": 0, "V": 50}, "greatest steel", 1500 / 3044.39),
        ("aci", BEAM | {"Asw": 0, "V": 60}, "stirrups missing", np.inf),
        ("aci", BEAM | {"V": 400}, "stirrup spacing", 200 / 135),
        ("aci", COLUMN | {"As": 600, "As2": 600}, "least steel", 1800 / 1200),
        ("aci", COLUMN | {"bar_spacing": 50}, "bar gap", 60 / 50),
        ("aci", BEAM | {"member_type": "slab", "As": 300, "fy": 280, "aci_edition": 2014}, "least steel", 1.2),
        ("din1925", BEAM | {"span": 12000}, "depth", 600 / 540),
        ("din1925", BEAM | {"member_type": "slab", "h": 70, "d": 55}, "depth", 80 / 70),
        ("din1925", BEAM | {"member_type": "slab", "bar_spacing": 200}, "bar spacing", 200 / 150),
        ("din1925", BEAM | {"Asw": 0}, "stirrups missing", np.inf),
    ],
)
def test_the_rule_that_governs(method, rows, rule, ratio):
    ours = detailing(method=method, **rows)
    assert ours.text("detailing_rule") == rule
    assert ours.detailing_utilisation == pytest.approx(ratio, rel=1e-5)


def test_what_cannot_be_judged_does_not_pass():
    for method in ("ec2", "aci", "din1925"):
        assert np.isnan(detailing(method=method, **COLUMN | {"bar_diameter": None}).detailing_utilisation)
    assert np.isnan(detailing(**BEAM | {"h": None}).detailing_utilisation)
    assert np.isnan(detailing(method="aci", **BEAM | {"Asw": 0}).detailing_utilisation)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"M": -10}, "hogging needs h and d2"),
        ({"N": 600}, "N reaches 0.1 fc Ag, which needs member_type column"),
        ({"spacing": 0}, "spacing is missing or zero"),
        ({"member_type": "column", "spiral": True}, "spiral is outside this method's scope"),
    ],
)
def test_refusals(change, reason):
    assert detailing(method="aci", **BEAM | change).text() == reason
