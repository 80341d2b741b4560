"""The deflection and shear studies on their databases, against references and against the tables in the docs."""

import math

import polars as pl
import pytest
from structuralcodes.codes import ec2_2004

import rcbatch
from reference import members


def evaluated(name, table, data, folder):
    summary = rcbatch.study(data / "studies" / f"{name}-database.toml", table=table, output=folder)
    page = (data.parent / "docs" / "validation.md").read_text(encoding="utf-8")
    for each in summary.iter_rows(named=True):
        method, _, edition = each["method"].partition(" ")
        figures = " | ".join(f"{each[figure]:.2f}" for figure in ("mean", "cov", "median"))
        label = f"`{method}`" + " (2014)" * bool(edition)
        assert f"| {label} | {each['n']} | {figures} | {100 * each['unsafe_share']:.0f} % |" in page
    rows = pl.read_csv(folder / "rows.csv", infer_schema_length=None)
    return summary, rows.rename(lambda name: name.replace('""', '"'))  # Polars leaves a header's quotes doubled


def test_the_deflection_database(data, datasets, tmp_path):
    summary, rows = evaluated("deflection", datasets / "deflection-nguyen.xlsx", data, tmp_path / "result")
    assert summary["n"].to_list() == [215] * 5
    assert rows.filter(pl.col("status") != "ok")["type"].unique().to_list() == ["IT"]

    branson = rows.filter(pl.col("method").str.contains("2014"), status="ok")
    for r in branson.iter_rows(named=True):
        dead, live = (r[f"M{part} [N.m]"] or 0 for part in "dq")
        beam = {name: r[f"{name} [mm]"] for name in ("b", "h", "d")} | {
            "bw": r["bw [mm]"] or r["b [mm]"],
            "hf": r["hf [mm]"] or 0,
            "As": r["As [mm2]"],
            "As2": r["A's [mm2]"] or 0,
            "d2": r["h [mm]"] - (r['d" [mm]'] or 0),
            "fc": r["f'c [N/mm2]"],
            "span": r["L [mm]"],
            "M": (dead + live) / 1000,
            "K": (dead * (r["Kd"] or 0) + live * (r["Kq"] or 0)) / (dead + live),
            "age": r["t [days]"],
            "age_loading": r["ti [days]"],
            "sustained": 1,
            "aci_edition": 2014,
        }
        assert r["predicted"] == pytest.approx(sum(members.aci_deflections(beam)))


def test_the_shear_database(data, datasets, tmp_path):
    summary, rows = evaluated("shear", datasets / "shear-megahed.xlsx", data, tmp_path / "result")
    assert summary["n"].to_list() == [840] * 3
    for r in rows.filter(method="ec2", rho_v=0).iter_rows(named=True):
        concrete = ec2_2004.VRdc(r["fck"], r["d"], r["rho"] * r["b"] * r["d"], r["b"], 0, 1, r["fck"], gamma_c=1)
        assert r["predicted"] == pytest.approx(concrete / 1e3)
    for r in rows.filter(method="aci").iter_rows(named=True):
        beam = r | {"bw": r["b"], "hf": 0, "N": 0, "fyw": r["fyv"] or math.inf, "aci_edition": 2019}
        beam |= {"fc": r["fck"], "As": r["rho"] * r["b"] * r["d"], "Asw": r["rho_v"] * r["b"], "spacing": 1}
        assert r["predicted"] == pytest.approx(members.aci_shear(beam) / 1e3)
