"""Nothing that looks like an input is passed over or misread without a word."""

import subprocess
import sys

import pandas as pd
import pytest
from polars.testing import assert_frame_equal

import rcbatch
import rckernels
from rcbatch import InputError

SLAB = {"b": 1000, "d": 130, "As": 785, "M": 8}
BEAM = {"b": 300, "h": 500, "d": 450, "As": 1000, "fc": 30, "fy": 500}


@pytest.mark.parametrize(
    ("columns", "options", "words"),
    [
        *(
            ({header: 5}, {}, f"column '{header}' is not used; if it is N,")
            for header in ("N_kN", "N kN", "N, kN", "N in kN", "N/kN", "N (service) [kN]", "P [kN]", "Nu")
        ),
        ({"As2_mm2": 5}, {}, "if it is As2,"),
        ({"N": 0, "NEd": 5}, {}, "'NEd' is not used, since N comes from 'N'"),
        ({"b [cm]": 5}, {}, "'b [cm]' is not used, since b comes from 'b'"),
        ({}, {"AS": 400}, "AS is not an input of stress by cracked (did you mean 'As'?)"),
        ({"Thickness (t)": 5}, {"y": "2 * col('Thickness (t)')"}, "(t) in 'Thickness (t)' as a unit of force"),
        ({"Axial force (N)": 5}, {}, "(N) in 'Axial force (N)' as a unit of force"),
        ({}, {"where": "regime in ('cracked', 'Tension')"}, "regime is never 'Tension'"),
        ({}, {"where": "status == 'OK'"}, "write 'ok'"),
        ({"M": -8e6}, {}, "M of -8e+06 kNm is unusual"),
        ({"bw": 300, "hf": 0.1}, {}, "hf of 0.1 mm is unusual"),
    ],
)
def test_a_doubtful_call_is_remarked_on(capsys, columns, options, words):
    rcbatch.run("stress", SLAB | columns, **options)
    assert words in capsys.readouterr().err


def test_ordinary_other_columns_draw_no_remark(capsys):
    others = {"name": "a", "D": 1, "P [mm]": 1, "n_bars": 4, "Length (m)": 5, "N_test": 1, "fc": 30}
    rcbatch.run("stress", SLAB | others, fy=500, y="col('Length (m)')", where="regime == 'cracked'")
    assert [line for line in capsys.readouterr().err.splitlines() if "compiling" not in line] == []


def test_a_setting_of_another_method_is_remarked_on(capsys):
    rcbatch.run("capacity", BEAM, method="herzog", eps_su=0.05)
    assert "eps_su is not an input of capacity by herzog" in capsys.readouterr().err


def test_a_missing_column_is_found_behind_an_attached_unit():
    with pytest.raises(InputError, match=r"'b' \(did you mean 'b_mm'"):
        rcbatch.run("stress", {"b_mm": 1000, "d": 130, "As": 785, "M": 8})


def test_no_value_is_converted_twice():
    table = {"b": 1000, "h [cm]": 15, "As": 785, "M": 8, "depth": 13}
    for formulas in ({"d [cm]": "h - 2"}, {"d [cm]": "t", "t": "col('h [cm]') - 2"}, {"d": 130, "y [cm]": "x"}):
        with pytest.raises(InputError, match="already converted"):
            rcbatch.run("stress", table, **formulas)
    assert rcbatch.run("stress", table, d=130, **{"xi [%]": "100 * x / d"})["xi"][0] == pytest.approx(0.3446, 2e-4)
    assert rcbatch.run("stress", table, **{"d [cm]": "max(depth, 1) if h > 100 else 8"})["d"][0] == 130


def test_measured_columns_beside_a_status_are_not_taken_for_results():
    result = rcbatch.run("capacity", BEAM | {"M_u": 200, "mode": "shear", "status": "tested"})
    assert result.select("input_M_u", "input_mode", "input_status").row(0) == (200, "shear", "tested")


def test_a_second_run_leaves_no_result_that_it_does_not_give():
    first = rcbatch.run("stress", SLAB, sigma_c_allow=4, sigma_s_allow=120).drop("sigma_c_allow", "sigma_s_allow")
    assert_frame_equal(rcbatch.run("stress", first), rcbatch.run("stress", SLAB))
    own = rcbatch.run("stress", SLAB | {"utilisation": "office"})
    assert_frame_equal(rcbatch.run("stress", own), own)
    span = {"L1": 5000, "g": 10}
    assert_frame_equal(
        rcbatch.run("beam", rcbatch.run("beam", span | {"L2": 4000}).drop("L2")), rcbatch.run("beam", span)
    )


@pytest.mark.parametrize("meaning", ["N", "modular_ratio"])
def test_a_second_run_does_not_give_n_its_other_meaning(meaning):
    first = rcbatch.run("stress", SLAB | {"h": 150, "n": 10}, **{meaning: "n"})
    with pytest.raises(InputError, match="hold the same numbers"):
        rcbatch.run("stress", first)
    assert_frame_equal(rcbatch.run("stress", first, **{meaning: "n"}), first)
    both = rcbatch.run("stress", SLAB | {"h": 150, "n": 10, meaning: 12})
    assert_frame_equal(rcbatch.run("stress", both), both)


def test_a_second_run_in_other_units_draws_a_warning(capsys):
    first = rcbatch.run("stress", {"b": 100, "d": 40, "As": 20, "M": 8e5}, units="kg-cm")
    rcbatch.run("stress", first, units="kg-cm")
    assert "warning" not in capsys.readouterr().err
    rcbatch.run("stress", first)
    assert "has kg-cm results, but 'b' is read as si" in capsys.readouterr().err


def test_a_curve_is_not_repeated_for_each_of_its_points():
    with pytest.raises(InputError, match="already holds this curve"):
        rcbatch.run("interaction", rcbatch.run("interaction", BEAM))


def test_rare_pandas_columns_keep_their_values():
    table = pd.DataFrame(
        SLAB | {"As": pd.arrays.SparseArray([785]), "cast": pd.period_range("2020-05", periods=1, freq="M")}
    )
    assert rcbatch.run("stress", table).select("cast", "x").row(0) == ("2020-05", pytest.approx(44.79, 2e-4))


def test_several_methods_are_refused_plainly():
    with pytest.raises(InputError, match="one name"):
        rcbatch.run("capacity", BEAM, method=["ec2"])


@pytest.mark.parametrize(
    ("table", "keys", "words"),
    [
        ("b,d,As,M,n\n1000,130,785,8,15", "", '[set] N = "n" or [set] modular_ratio = "n"'),
        ("b,d,As,M,h [x]\n1000,130,785,8,15", "", "with h = 'col(\"h [x]\")' in [set]"),
        ("b,d,As,M\n0.3,130,785,8", "", "or use the key units"),
        ("b;d;As;M\n1.000;130;785;8", "", '[table] decimal = "." or [table] decimal = ","'),
        ("b,d,As,M\n1000,130,785,8", "header_row = 0", "header_row"),
    ],
)
def test_a_study_is_advised_in_its_own_keys(cli, tmp_path, table, keys, words):
    (tmp_path / "in.csv").write_text(table)
    (tmp_path / "s.toml").write_text(f'[table]\npath = "in.csv"\n{keys}\n[[analysis]]\nname = "stress"')
    told = cli("study", "s.toml")[2]
    assert words in told
    assert "--" not in told


def test_a_kernel_passes_over_materials_that_it_does_not_need():
    assert rckernels.stress(**SLAB, fc=30, fy=500).x == pytest.approx(44.79, 2e-4)
    with pytest.raises(TypeError, match="no input 'V'"):
        rckernels.stress(**SLAB, V=30)


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork")
def test_a_forked_worker_says_why_polars_is_stuck():
    program = """
import multiprocessing, threading, polars
from rcbatch.files import forks, open_table
def work():
    open_table({"b": 1})
    for each in threading.enumerate():
        if isinstance(each, threading.Timer):
            each.join()
forks.PATIENCE = 0.3
polars.read_csv(b"a\\n1\\n")
worker = multiprocessing.get_context("fork").Process(target=work)
worker.start()
worker.join()
"""
    told = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, timeout=60).stderr
    assert 'get_context("spawn")' in told


def test_a_decimal_comma_in_a_formula_is_named():
    with pytest.raises(InputError, match=r"write numbers as 1500 and 1\.5"):
        rcbatch.run("stress", SLAB, M="1,5 * M")


def test_a_narrow_code_page_does_not_stop_a_command(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    done = subprocess.run([sys.executable, "-m", "rcbatch", "describe", "stress"], capture_output=True, timeout=60)
    assert (done.returncode, done.stderr) == (0, b"")
    assert b"sigma_c" in done.stdout
