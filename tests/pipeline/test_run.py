"""`rcbatch.run`. Expected figures are the worked values of the sources."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import polars as pl
import pytest
from polars.testing import assert_frame_equal

import rcbatch
from rcbatch import InputError
from rcbatch.chunks import Chunk
from rcbatch.files import open_table
from rcbatch.modelling import Layout, Model, Recipe, Step

COLUMN = {"b": 300, "h": 500, "d": 450, "As": 300 * math.pi, "d2": 50, "As2": 128 * math.pi}
LOADED = COLUMN | {"modular_ratio": 20 / 3, "M": 100, "N": [0, 500]}
X = pytest.approx([113.77226, 271.58605], abs=1e-5)
SLAB = {"b": 100, "d": 13, "As": 7.85, "M": 81900}


def frame(columns):
    rows = max(len(value) if isinstance(value, list) else 1 for value in columns.values())
    return pl.DataFrame({name: value if isinstance(value, list) else [value] * rows for name, value in columns.items()})


@pytest.mark.parametrize("convert", [lambda f: f, pl.DataFrame.to_arrow, pl.DataFrame.to_pandas, pl.DataFrame.to_dict])
def test_any_table_keeps_its_columns_and_gains_results(convert):
    table = frame({"name": ["007", "=B2"]} | LOADED)
    result = rcbatch.run("stress", convert(table))
    assert_frame_equal(result[table.columns], table)
    assert result.columns[table.width :] == ["x", "sigma_c", "sigma_s", "sigma_s2", "z", "I_cr", "regime", "status"]
    assert result["x"].to_list() == X
    assert result.select("regime", "status").rows() == [("cracked", "ok")] * 2


def test_lazy_stays_lazy_and_works_inside_a_query():
    query = rcbatch.run("stress", frame(LOADED).lazy(), ratio="x / d")
    assert isinstance(query, pl.LazyFrame)
    assert query.collect_schema() == query.collect().schema
    for engine in ("streaming", "in-memory"):
        found = query.filter(pl.col("x") > 200).select("N", "ratio").collect(engine=engine)
        assert found.rows() == [(500, pytest.approx(271.58605 / 450))]


@pytest.mark.parametrize("selection", [{"where": "M > 15"}, {"worst": "M", "per": "case"}])
def test_a_slice_of_a_query_is_of_its_results(selection):
    table = pl.LazyFrame({"case": ["a", "b", "b"], "M": [10, 20, 30]})
    query = rcbatch.run("stress", table, b=300, d=450, As=1000, **selection)
    assert query.slice(1, 1).select("M").collect().rows() == [(30,)]


def test_large_tables_keep_their_order_from_several_threads_and_are_not_copied():
    As = np.linspace(300, 3000, 700_001)
    table = pl.concat([pl.DataFrame({"As": part}) for part in np.array_split(As, 3)], rechunk=False)
    with ThreadPoolExecutor(3) as pool:
        for result in pool.map(lambda b: rcbatch.run("stress", table, b=b, d=450, M=50), [300] * 3):
            np.testing.assert_allclose(result["x"], As / 20 * (np.sqrt(1 + 18000 / As) - 1), rtol=1e-12)
            assert np.shares_memory(result["As"].get_chunks()[0].to_numpy(), As)


def test_an_empty_table_gives_the_same_columns():
    assert rcbatch.run("stress", frame(LOADED).clear()).schema == rcbatch.run("stress", LOADED).schema


def test_an_impossible_row_keeps_its_place_with_a_reason():
    table = COLUMN | {
        "b": [300, -300, 300, 300, 300, 300, 300, 300],
        "d": [450, 450, 600, 450, 450, 450, 450, 450],
        "fc": [20, 20, 20, None, math.inf, 20, 20, 20],
        "N": [0, 0, 0, 0, 0, 9000, 0, None],
        "As2": [str(128 * math.pi)] * 6 + ["2 bars", "N/A"],
    }
    result = rcbatch.run("capacity", table, fy=435, twice="2 * M_u")
    assert result["status"].to_list() == [
        "ok",
        "b is not positive",
        "d exceeds h",
        "fc is missing",
        "fc is not finite",
        "N above squash load",
        "As2 is not a number",
        "N or e is missing",
    ]
    assert result["M_u"][0] == pytest.approx(171.14117, abs=1e-5)
    assert result[1:].select("M_u", "N_u", "x_u", "sigma_s_u", "mode", "twice").null_count().row(0) == (7,) * 6


def test_a_fault_behind_an_optional_input_is_not_taken_for_its_absence():
    table = COLUMN | {"M": 100, "top": ["1", "x", "-1", None]}
    result = rcbatch.run("stress", table, As2="400 * root", root="sqrt(top)")
    assert result["status"].to_list() == ["ok", "top is not a number", "root gives no number", "ok"]


def test_where_uses_inputs_results_and_status():
    table = LOADED | {"N": [0, 500, None]}
    assert rcbatch.run("stress", table, where="x > 200")["N"].to_list() == [500]
    assert rcbatch.run("stress", table, where="status != 'ok'")["status"].to_list() == ["N is missing"]
    assert rcbatch.run("stress", table, where=["regime == 'cracked'", "N < 1"])["N"].to_list() == [0]
    assert rcbatch.run("stress", table, where="b < 0", fy=1).shape == (0, 18)


def test_units_in_headers():
    table = {"b [m]": 1, "d (cm)": 13, "As [cm²]": 7.85, "M (kgcm)": 81900}
    assert rcbatch.run("stress", table).select("x", "sigma_s").row(0) == pytest.approx((44.79, 906.7 * 0.0980665), 2e-4)


def test_a_unit_system_reads_bare_columns_and_formulas_and_labels_results():
    result = rcbatch.run("stress", {"b [mm]": 1000, "h": 15, "M": 81900}, units="kg-cm", d="h - 2", As=7.85)
    assert result.select("d [cm]", "x [cm]", "sigma_c [kg/cm²]").row(0) == pytest.approx((13, 4.479, 31.78), 2e-4)


def test_a_result_file_can_be_run_again():
    first = rcbatch.run("stress", LOADED | {"b": [300, 0]})
    assert_frame_equal(rcbatch.run("stress", first), first)
    assert rcbatch.run("stress", first, b=300)["x"].to_list() == X
    assert rcbatch.run("capacity", first, fc=20, fy=435, b=300).columns.count("status") == 1
    assert "x [cm]" not in rcbatch.run("stress", rcbatch.run("stress", SLAB, units="kg-cm"), units="us").columns


def test_a_users_own_column_with_a_results_name_is_not_lost(capsys):
    result = rcbatch.run("stress", LOADED | {"x": 7, "status": "built"})
    assert result.select("input_x", "input_status", "status").row(0) == (7, "built", "ok")
    assert "kept as 'input_x'" in capsys.readouterr().err


def test_a_loose_match_is_reported(capsys):
    table = {
        "B": 300,
        "H [mm]": 500,
        "d": 450,
        "AS": 300 * math.pi,
        "d'": 50,
        "As_2": 128 * math.pi,
        "f'c": 20,
        "E": 2e5,
    }
    assert rcbatch.run("capacity", table, fy=435)["M_u"][0] == pytest.approx(171.14117, abs=1e-5)
    assert "reading 'f'c' as fc" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("columns", "formulas"),
    [
        ({"n": 20 / 3, "N": [0, 500]}, {}),
        ({"n": [0, 500], "modular_ratio": 20 / 3}, {}),
        ({"n [kN]": [0, 500], "Ec": 30000}, {}),
        ({"n": [0, 500], "Ec": 30000}, {"N": "n"}),
    ],
)
def test_a_bare_n_is_read_when_something_settles_it(columns, formulas):
    assert rcbatch.run("stress", COLUMN | {"M": 100} | columns, **formulas)["x"].to_list() == X


def test_a_renamed_column_feeds_nothing_else():
    assert rcbatch.run("stress", COLUMN | {"M": 100, "n": 20 / 3}, modular_ratio="n")["x"][0] == pytest.approx(
        113.77226
    )
    with pytest.raises(InputError, match="no column 'd'"):
        rcbatch.run("stress", {"b": 300, "D (mm)": 500, "As": 900, "M": 1}, h='col("D (mm)")')


@pytest.mark.parametrize(
    ("table", "options", "words"),
    [
        ({"b": 1, "d": 1, "Ass": 1, "M": 1}, {}, "no column 'As' .did you mean 'Ass'"),
        (SLAB | {"n": 15}, {}, "axial force or the modular ratio"),
        (SLAB | {"N [mm]": 15}, {}, "unit of length, but N is a force"),
        (SLAB | {"P [mm]": 15}, {"N": 'col("P [mm]")'}, "unit of length, but N is a force"),
        (SLAB | {"h [furlong]": 15}, {}, "unknown unit 'furlong'"),
        (SLAB | {"h [cm]": 15, "h [mm]": 150}, {}, "both .* could be h"),
        (SLAB, {"x": 1}, "x is a result"),
        (SLAB, {"d": "x + 10"}, "cycle"),
        (SLAB, {"d": "'deep'"}, "d must be a number"),
        (SLAB, {"preset": "fancy"}, "preset is one of ordinary_a"),
        (SLAB, {"method": "exact"}, "no method 'exact'"),
        (SLAB, {"units": "metric"}, "--units takes"),
        (SLAB, {"where": "b"}, "--where has a number where a condition"),
    ],
)
def test_an_unusable_call_names_its_cause(table, options, words):
    with pytest.raises(InputError, match=words):
        rcbatch.run("stress", table, **options)


def test_a_word_input_takes_a_bare_word_or_a_column():
    by_word = rcbatch.run("stress", SLAB, units="kg-cm", preset="ordinary_b")
    assert by_word["utilisation"][0] == pytest.approx(31.78 / 40, 2e-4)
    by_column = rcbatch.run("stress", SLAB | {"preset": [" Ordinary_C", "best", None]}, units="kg-cm")
    assert by_column["utilisation"].to_list() == [pytest.approx(31.78 / 35, 2e-4), None, None]
    assert [status[:13] for status in by_column["status"]] == ["ok", "preset is not", "ok"]


def test_odd_magnitudes_and_misspelt_settings_draw_a_warning(capsys):
    rcbatch.run("capacity", COLUMN | {"b": 0.3, "fc": 4000}, fy=435, gama_c=1.5)
    told = capsys.readouterr().err
    assert "b of 0.3 mm is unusual" in told
    assert "fc of 4000 MPa is unusual" in told
    assert "did you mean 'gamma_c'" in told


def test_in_a_chain_a_row_keeps_its_first_reason_and_loses_all_results():
    table = frame(COLUMN | {"fc": [20, -1, 20], "fy": 435, "modular_ratio": [20 / 3, -1, -1]})
    steps = [Step("capacity"), Step("stress", formulas={"M": "M_u * 100 / 171.14117"}), Step("capacity", "aci", "aci_")]
    model = Model(Recipe(table.schema, {}, steps))
    result = Layout(model, ["M_u", "x", "aci_M_u", "mode", "status"]).frame(model.values(Chunk.of(table)))
    assert result.row(0)[:3] == pytest.approx((171.14117, 113.77226, 169.84231), abs=1e-5)
    assert result[1:].rows() == [(*[None] * 4, "fc is not positive"), (*[None] * 4, "modular_ratio is not positive")]


def test_pandas_missing_values_are_absent_steel():
    table = pd.DataFrame({"b": 1000.0, "d": 130.0, "As": 785.0, "M": 8.0, "As2": [np.nan], "d2": [np.nan]})
    assert rcbatch.run("stress", table).select("x", "sigma_s2").row(0) == (pytest.approx(44.79, 2e-4), None)


def test_chained_through_a_result_a_row_keeps_its_first_reason():
    stresses = rcbatch.run("stress", LOADED | {"M": [100, None]})
    both = rcbatch.run("capacity", stresses, fc=20, fy=435)
    assert both.select("M_u", "status").rows() == [(pytest.approx(171.14117), "ok"), (None, "M is missing")]
    assert rcbatch.run("capacity", both)["status"].to_list() == ["ok", "M is missing"]


def test_another_method_leaves_none_of_the_earlier_ones_results():
    beam = {"b": 200, "d": 300, "As": 500, "fc": 20, "fy": 400}
    assert_frame_equal(
        rcbatch.run("capacity", rcbatch.run("capacity", beam, method="moser")), rcbatch.run("capacity", beam)
    )


@pytest.mark.parametrize("extension", ["csv", "parquet", "xlsx"])
def test_headers_that_polars_would_take_for_patterns_are_renamed(cli, tmp_path, extension):
    (tmp_path / "in.csv").write_text('b,d,As,M,^b$,*,^.*$\n1000,130,785,8,=one,"1,5 kg",3\n1000,130,785,9,two,x,4\n')
    flags = [
        "--set",
        'y=2 * col("column ^.*$")',
        "--set",
        "N=0",
        "--where",
        "col('column ^b$') != 'two' and col('column *') != 'x'",
    ]
    assert cli("run", "stress", "in.csv", *flags, "-o", f"out.{extension}")[0] == 0
    result = open_table(f"out.{extension}").collect()
    assert result.row(0)[:8] == (1000, 130, 785, 8, "=one", "1,5 kg", 3, 6)
    assert result.columns[4:7] == ["column ^b$", "column *", "column ^.*$"]


def test_a_points_column_serves_if_it_has_one_value():
    table = COLUMN | {"M": [50, 100], "points": 5}
    assert rcbatch.run("curvature", table, method="uncracked")["M_kappa"].to_list()[5:] == [0, 25, 50, 75, 100]
    with pytest.raises(InputError, match="one number for all rows"):
        rcbatch.run("curvature", table | {"points": [5, 6]}, method="uncracked")
