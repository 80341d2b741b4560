import tomllib

import polars as pl
import pytest

import rcbatch
from rcbatch.errors import InputError

CAPACITY = {"name": "capacity"}


def compare(table, analyses, output=None, **keys):
    return rcbatch.study({"analysis": analyses, "compare": {"measured": "M_test", **keys}}, table=table, output=output)


def test_each_analysis_is_a_method_with_its_own_settings(beams, tmp_path, no_figures):
    aci = {**CAPACITY, "method": "aci"}
    analyses = [aci, {**aci, "set": {"As2": 0}}, {**aci, "prefix": "weak_", "set": {"fy": "fy / 2"}}]
    summary = compare(beams.with_columns(As2=500, d2=40), analyses, tmp_path, credit="Data: <a lab>")
    assert summary["method", "settings"].rows() == [
        ("aci", None),
        ("aci (As2 = 0)", "As2 = 0"),
        ("weak", "fy = fy / 2"),
    ]
    assert summary["mean"][0] < summary["mean"][1] == pytest.approx(1.25)
    assert pl.read_csv(tmp_path / "summary.csv")["mean"].equals(summary["mean"])
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "Data: &lt;a lab&gt;" in page
    assert "Run with <code>fy = fy / 2</code>" in page


def test_methods_widen_one_analysis_and_a_setting_goes_where_it_applies(beams):
    summary = compare(beams, [{**CAPACITY, "set": {"modular_ratio": 10}}], methods=["aci", "din1932"])
    assert summary["method", "n", "settings"].rows() == [("aci", 6, None), ("din1932", 6, "modular_ratio = 10")]


def test_both_kinds_of_where_apply(beams):
    block = {"measured": "M_test", "where": "factor > 0.85"}
    study = {"analysis": [CAPACITY], "result": {"where": ["series == 'x'"]}, "compare": block}
    assert rcbatch.study(study, table=beams)["n"][0] == 2


@pytest.mark.parametrize(
    ("analyses", "keys", "words"),
    [
        ([CAPACITY], {"measured": None}, "measured is missing"),
        ([CAPACITY], {"predict": "M_u"}, "did you mean 'predicted'"),
        ([CAPACITY], {"by": 3}, "by takes a text or a list"),
        ([CAPACITY], {"where": "q > 1"}, r"\[compare\] where uses the unknown name"),
        ([CAPACITY, CAPACITY], {}, "ec2 twice"),
        ([CAPACITY, CAPACITY], {"methods": "all"}, "a single"),
        ([CAPACITY, {"name": "stress"}], {}, "of the same name"),
        ([{**CAPACITY, "set": {"nonsense": 1}}], {"methods": "all"}, "no input 'nonsense'"),
    ],
)
def test_an_unusable_block_names_its_cause(beams, analyses, keys, words):
    with pytest.raises(InputError, match=words):
        compare(beams, analyses, **keys)


@pytest.fixture(scope="module")
def flexure(data, datasets):
    return rcbatch.study(data / "studies" / "flexure-database.toml", table=datasets / "flexure-matthews.csv")


def test_the_flexure_database_gives_the_independent_figures(flexure):
    assert flexure["n"].to_list() == [149] * 7
    figures = {method: (mean, cov) for method, mean, cov in flexure["method", "mean", "cov"].rows()}
    assert figures["aci"] == pytest.approx((1.2131, 0.2884), abs=5e-5)
    assert figures["ec2"] == pytest.approx((1.1929, 0.2900), abs=5e-5)


def test_the_docs_show_todays_flexure_figures(flexure, data, datasets):
    study = tomllib.loads((data / "studies" / "flexure-database.toml").read_text(encoding="utf-8"))
    study["compare"]["where"] = [study["compare"]["where"], "M_max_exp <= (As * d + As2 * d2) * fu / 1e6"]
    plausible = rcbatch.study(study, table=datasets / "flexure-matthews.csv")
    page = (data.parent / "docs" / "validation.md").read_text(encoding="utf-8")
    for line in (*flexure.rows(named=True), *plausible.rows(named=True)):
        figures = " | ".join(f"{line[name]:.3f}" for name in ("mean", "cov", "median", "p05", "p95"))
        assert f"| `{line['method']}` | {line['n']} | {figures} | {100 * line['unsafe_share']:.0f} % |" in page


def test_the_strut_study_gives_the_figures_of_the_docs(data, datasets, tmp_path, no_figures):
    rcbatch.study(data / "studies" / "shear-strut.toml", table=datasets / "shear-megahed.xlsx", output=tmp_path)
    page = (data.parent / "docs" / "validation.md").read_text(encoding="utf-8")
    lines = pl.read_csv(tmp_path / "calibration.csv").rows(named=True)
    for line, prefix, words in [*((each, "", "") for each in lines), (lines[-1], "cv_", ", cross-validated")]:
        figures = " | ".join(f"{line[prefix + name]:.2f}" for name in ("mean", "cov", "b", "V_delta", "factor_k"))
        assert f"| `{line['method']}`{words} | {line[prefix + 'n']} | {figures} |" in page
    for name, value, error in pl.read_csv(tmp_path / "fit.csv")["name", "value", "standard_error"].rows():
        assert f"{name} = {value:.2f} ± {error:.2f}" in page
