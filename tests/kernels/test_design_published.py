import csv

import numpy as np
import pytest

import rckernels

KG_CM2, KG_CM, KG = 0.0980665, 9.80665e-5, 9.80665e-3
UNITS = {"cm": 10, "cm²": 100, "kgcm": KG_CM, "kg": KG, "kg/cm²": KG_CM2}
RESULT_UNITS = {"d_req": 10, "x": 10, "As_req": 100, "As2_req": 100, "sigma_c": KG_CM2}
EHLERS = {"b": 400, "h": 800, "d": 750, "d2": 52.5, "M": 1.8e6 * KG_CM, "N": 2e4 * KG, "sigma_c_allow": 40 * KG_CM2}


def test_rieperts_worked_examples(data):
    with (data / "published" / "design-riepert.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) > 30
    for row in rows:
        headers = [header.rstrip("]").split(" [") for header in row if "[" in header and row[header]]
        inputs = {name: float(row[f"{name} [{unit}]"]) * UNITS[unit] for name, unit in headers}
        r = rckernels.design(method=row["method"], ignore_web=1, **inputs)
        value = r[row["quantity"]] / RESULT_UNITS[row["quantity"]]
        assert value == pytest.approx(float(row["recomputed"]), abs=6e-4), row
        assert value == pytest.approx(float(row["printed"]), rel=0.04 if row["note"] else 0.01), row


def test_ehlers_least_steel_is_near_his_third_case():
    r = rckernels.design(method="least_steel", sigma_s_allow=1200 * KG_CM2, **EHLERS)
    assert 4645 < r.As_req + r.As2_req < 2232 + 2419
    assert r.sigma_s / KG_CM2 == pytest.approx(800, abs=50)


def test_rieperts_rule_for_top_steel_at_a_third_of_x():
    """VI, first case: As = As0 M/M0 and As2 = 3 As0 (M/M0 − 1) at 40 and 1200 kg/cm²."""
    M0, As0, excess = 40 * 30 * 60**2 * (4 / 27), 30 * 60 / 180, np.array([1.2, 2.0])
    limits = {"sigma_c_allow": 40 * KG_CM2, "sigma_s_allow": 1200 * KG_CM2}
    r = rckernels.design(b=300, d=600, d2=600 / 9, M=excess * M0 * KG_CM, **limits)
    np.testing.assert_allclose((r.As_req, r.As2_req), (100 * As0 * excess, 300 * As0 * (excess - 1)), rtol=1e-9)


def test_frauenfelders_cases_from_his_table():
    """Table I at γ = 25: K1 0.1293, K2 0.005170, K3 0.01988 for α = 0.10, μ 0.5714 %, ξ 0.2857."""
    K1, K2, K3, mu, xi = 0.1293, 0.005170, 0.01988, 0.005714, 0.2857
    b, h, d, N, sigma_c, sigma_s = 400, 660, 600, np.array([1e5, 0, -1e5]), 6, 150
    Me, As = K1 * sigma_c * b * d**2, mu * b * d - N / sigma_s

    def design(method, Me=Me, N=N, **inputs):
        return rckernels.design(method=method, h=h, M=(Me - N * 270) / 1e6, N=N / 1e3, modular_ratio=10, **inputs)

    def check(result, **expected):
        for name, value in expected.items():
            np.testing.assert_allclose(result[name], value, rtol=2e-3)

    both = {"sigma_c_allow": sigma_c, "sigma_s_allow": sigma_s}
    check(design("depth", b=b, **both), d_req=d, As_req=As, x=xi * d)  # (15), (16)
    check(design("width", d=d, **both), b_req=b, As_req=As)  # (17)
    check(design("steel", b=b, d=d, sigma_c_allow=99, sigma_s_allow=sigma_s), As_req=As, sigma_c=sigma_c)  # 2 b
    check(design("depth_for_steel", b=b, As=As, sigma_s_allow=sigma_s), d_req=d, sigma_c=sigma_c)  # (32)
    governed = design("concrete_governed", b=b, d=d, N=0, sigma_c_allow=sigma_c)  # (31)
    np.testing.assert_allclose((governed.As_req, governed.sigma_s), (mu * b * d, sigma_s), rtol=3e-3)
    excess = 0.5 * b * d / 0.9
    check(
        design("steel", 1.5 * Me, b=b, d=d, d2=60, **both), As2_req=K3 * excess, As_req=As + K2 * excess
    )  # (11), (13)
    narrow = b / (1 + mu * 0.9 / (K3 - K2))
    equal = mu * narrow * d * K3 / (K3 - K2)
    check(design("symmetric", N=0, d=d, d2=60, **both), b_req=narrow, As_req=equal, As2_req=equal)  # (21), (22)


@pytest.mark.parametrize(
    ("As_req", "size", "b", "rows", "count", "area"),
    [
        (4.76, 8, 100, 1, 10, 5.03),  # IV example 1
        (8.0, 10, 100, 1, 11, 8.64),  # IV example 2
        (7.62, 10, 100, 1, 10, 7.85),  # IV example 3
        (26.05, 24, 30, 2, 6, 27.12),  # V example 1
        (19.8, 23, 25, 2, 5, 20.75),  # V example 2
        (70, 29, 30, 3, 11, 72.7),  # VI
    ],
)
def test_rieperts_bars(As_req, size, b, rows, count, area):
    r = rckernels.design(method="bars", As_req=100 * As_req, b=10 * b, bar_size=size, bar_rows_max=rows)
    assert r.bar_count == count
    assert r.As_prov == pytest.approx(100 * area, rel=2e-3)


@pytest.mark.parametrize(("As", "M", "sigma_s"), [(1500, 342.45354, 518.57903), (6000, 583.82190, 254.14831)])
def test_mosers_design_inverts_his_worked_capacities(As, M, sigma_s):
    laws = {"modular_ratio": 7, "fc_prism": 25, "fy": 400, "fu": 550, "v_p": 1.5, "v_z": 40}
    r = rckernels.design(method="moser", b=300, M=M, sigma_s_allow=sigma_s, **laws)
    assert (r.d_req, r.As_req) == pytest.approx((500, As), rel=1e-6)
    zeta = M * 1e6 / (As * sigma_s * 500)
    assert r.depth_factor == pytest.approx(np.sqrt(25 / (As / (300 * 500) * zeta * sigma_s)), rel=1e-6)  # (5.4)
