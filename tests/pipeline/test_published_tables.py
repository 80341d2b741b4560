import csv
import io

import numpy as np
import polars as pl
import pytest

import rckernels
from rcbatch.cli import execute
from rcbatch.tables import TABLES, published_table

# The columns that name a row, and how far the print may be off: in units of its last digit, or as a fraction.
# Ehlers worked with a slide rule, and the bar table multiplies rounded areas.
PRINTS = {
    "frauenfelder-i": (1, 1.5, 0),
    "riepert-va": (2, 1.5, 0),
    "geyer": (2, 1.5, 0),
    "ehlers": (2, 4, 0),
    "bars": (1, 1, 0.003),
}
KG_CM2, KG_CM = 0.0980665, 9.80665e-5


def read(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("name", PRINTS)
def test_every_printed_value_agrees_or_is_a_listed_misprint(name, data):
    key_count, digits, fraction = PRINTS[name]
    printed = read(data / "published" / f"table-{name}.csv")
    keys, columns = list(printed[0])[1 : 1 + key_count], list(printed[0])[1 + key_count :]
    ours = {" ".join(f"{row[key]:g}" for key in keys): row for row in published_table(name).iter_rows(named=True)}
    off = set()
    for row in printed:
        label = " ".join(f"{float(row[key]):g}" for key in keys)
        for column in filter(row.get, columns):
            decimals, value = len(row[column].partition(".")[2]), ours[label][column]
            if abs(float(row[column]) - value) > max(digits * 10.0**-decimals, fraction * value):
                off.add((name, label, column, row[column], f"{value:.{decimals}f}"))
    listed = {tuple(row.values()) for row in read(data / "published" / "table-misprints.csv")}
    assert off == {each for each in listed if each[0] == name}


def test_continuous_beam_coefficients(data):
    ours = {row[:3]: row[3:] for row in published_table("continuous").iter_rows()}
    elsewhere = []
    for row in read(data / "published" / "table-vii.csv"):
        load = row["load"] if row["term"] == "P" else "uniform"
        value = ours[int(row["spans"]), load, row["quantity"]][row["placing"] == "worst"]
        if abs(value - float(row["corrected"] or row["printed"])) > 0.001:
            elsewhere.append((row["spans"], row["load"], row["quantity"]))
    # The print takes these two at 0.4 l and at mid-span, not where the moment is greatest.
    assert elsewhere == [("2", "uniform", "min_M1"), ("3", "uniform", "min_M1")]


def stresses(n, M, As, As2=0.0, d2=10.0):
    """In kg/cm², for a section of b = d = 100 cm under M in kgcm, with areas as fractions of b d."""
    r = rckernels.stress(b=1e3, d=1e3, d2=d2, As=As * 1e6, As2=As2 * 1e6, M=M * KG_CM, modular_ratio=n)
    return r.sigma_c / KG_CM2, r.sigma_s / KG_CM2


def columns(name, n, *names):
    table = published_table(name, n)
    return [table[each].to_numpy() for each in names]


@pytest.mark.parametrize("n", [7.5, 15])
def test_sections_from_frauenfelder_i_and_ii_have_their_stresses(n):
    for alpha in (0.04, 0.06, 0.08, 0.10, 0.12):
        gamma, K1, K2, K3, mu = columns("frauenfelder-ii", n, "gamma", "K1", "K2", f"K3_{alpha:.2f}", "mu [%]")
        excess = 0.02 / (1 - alpha)
        sigma_c, sigma_s = stresses(n, 1.02 * K1 * 50e6, mu / 100 + K2 * excess, K3 * excess, alpha * 1e3)
        np.testing.assert_allclose(sigma_c, 50, rtol=1e-9)
        np.testing.assert_allclose(sigma_s, 50 * gamma, rtol=1e-9)


@pytest.mark.parametrize("n", [10, 15])
def test_frauenfelder_iii_is_the_gain_from_equal_top_steel(n):
    for alpha in (0.06, 0.10, 0.14):
        gamma, beta = columns("frauenfelder-iii", n, "gamma", f"beta_{alpha:.2f}")
        case = {"d": 500, "M": 100, "sigma_c_allow": 5, "sigma_s_allow": 5 * gamma, "modular_ratio": n}
        single, equal = (
            rckernels.design(method="width", **case),
            rckernels.design(method="symmetric", d2=500 * alpha, **case),
        )
        np.testing.assert_allclose(single.b_req / equal.b_req, beta, rtol=1e-9)


def test_riepert_and_geyer_for_another_modular_ratio():
    sigma_s, sigma_c, r, t = columns("riepert-va", 8, "sigma_s [kg/cm²]", "sigma_c [kg/cm²]", "r", "t")
    np.testing.assert_allclose(stresses(8, 1e6 / r**2, t / r), (sigma_c, sigma_s), rtol=1e-9)
    sigma_c, alpha, s, r, t = columns("geyer", 8, "sigma_c [kg/cm²]", "alpha", "s", "r", "t")
    found = stresses(8, 1e6 / r**2, t, alpha * t, s * 1e3 / 3)
    np.testing.assert_allclose(found, (sigma_c, np.full_like(r, 1200)), rtol=1e-9)


@pytest.mark.parametrize(
    ("sigma_s", "on_r", "on_sigma_c"),
    [(800, 1.225, 0.666), (1000, 1.095, 0.833), (1250, 0.98, 1.042), (1500, 0.894, 1.25)],
)
def test_geyers_factors_for_other_steel_stresses(sigma_s, on_r, on_sigma_c):
    sigma_c, alpha, s, r, t = columns("geyer", 15, "sigma_c [kg/cm²]", "alpha", "s", "r", "t")
    found = stresses(15, 1e6 / (on_r * r) ** 2, t, alpha * t, s * 1e3 / 3)
    np.testing.assert_allclose(found, (on_sigma_c * sigma_c, np.full_like(r, sigma_s)), rtol=0.002)


def test_all_of_ehlers_table_for_another_modular_ratio():
    table = published_table("ehlers", 12).drop_nulls()
    alpha, gamma, phi, psi = (table[each].to_numpy() for each in ("alpha_55", "gamma", "phi [%]", "psi [%]"))
    assert table.height > 200
    found = stresses(12, 1e6 / alpha**2, psi / 100, phi / 100, 70.0)
    np.testing.assert_allclose(found, (np.full_like(phi, 55), 55 * gamma), rtol=1e-9)


def test_values_that_do_not_exist_are_null():
    assert published_table("frauenfelder-i", 5).filter(gamma=50)["K3_0.14"].item() is None  # d2 is below x
    assert published_table("geyer", 40)["t"][-1] is None  # the top steel outweighs the bottom steel
    assert published_table("ehlers").row(11)[-2:] == (None, None)  # no top steel is needed


@pytest.mark.parametrize("name", TABLES)
def test_the_command_prints_and_writes_each_table(name, tmp_path, capfd):
    assert execute(["table", name]) == 0
    assert execute(["table", name, "-o", str(tmp_path / "t.parquet")]) == 0
    printed, written = pl.read_csv(io.StringIO(capfd.readouterr().out)), pl.read_parquet(tmp_path / "t.parquet")
    assert written.equals(published_table(name))
    assert printed.equals(written)


def test_the_command_lists_the_tables_and_takes_a_modular_ratio(capfd):
    assert execute(["table"]) == 0
    assert [line.split()[0] for line in capfd.readouterr().out.splitlines()] == list(TABLES)
    assert execute(["table", "Frauenfelder-I", "--modular-ratio", "20"]) == 0
    assert pl.read_csv(io.StringIO(capfd.readouterr().out)).filter(gamma=20)["xi"].item() == 0.5


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["herzog"], "there is no table 'herzog'"),
        (["geyer", "-n", "0"], "must be from 0.01 to 1000"),
        (["geyer", "-n", "nan"], "must be from 0.01 to 1000"),
        (["bars", "-n", "10"], "does not depend on the modular ratio"),
        (["-o", "x.csv"], "name a table"),
    ],
)
def test_a_bad_call_gets_one_sentence(arguments, cause, capfd):
    assert execute(["table", *arguments]) == 2
    assert cause in capfd.readouterr().err
