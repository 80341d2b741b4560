import collections
import dataclasses
import datetime
import decimal
import os
import threading

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.dataset as ds
import pytest
from polars.testing import assert_frame_equal

import rcbatch
from rcbatch.errors import InputError
from rcbatch.files import ReadOptions, frame_table, open_table

FRAME = pl.DataFrame({"name": ["A", None], "b": [300.0, None], "n": [1, 2]})


@pytest.mark.parametrize(
    "source",
    [
        FRAME,
        FRAME.lazy(),
        FRAME.to_arrow(),
        FRAME.to_arrow().to_batches()[0],
        FRAME.to_pandas(),
        FRAME.to_pandas().set_index("name"),
        FRAME.to_pandas().astype({"b": "Float64", "n": "Int64"}),
        FRAME.to_arrow().to_reader(),
        ds.dataset(FRAME.to_arrow()),
        ds.dataset(FRAME.to_arrow()).scanner(),
        [{"name": "A", "b": 300.0, "n": 1}, {"n": 2}],
        tuple(map(collections.namedtuple("Beam", FRAME.columns)._make, FRAME.rows())),
        [dataclasses.make_dataclass("Beam", FRAME.columns)(*row) for row in FRAME.rows()],
        FRAME.to_pandas().set_axis([7, 3]),
        FRAME.rename({"b": " b "}),
        {"name": ("A", None), "b": np.ma.array([300.0, 1], mask=[0, 1]), "n": range(1, 3)},
        {"name": pa.array(["A", None]), "b": FRAME["b"], "n": np.array([1, 2], ">i8")},
    ],
)
def test_tables_in_memory(source):
    table = open_table(source)
    assert table.schema == FRAME.schema
    assert_frame_equal(table.collect(), FRAME)


def test_float_columns_are_not_copied():
    values = np.arange(10.0)
    for source in ({"b": values}, pl.DataFrame({" b": values}), pa.table({"b": values})):
        table = open_table(source)
        (batch,) = table.batches()
        assert np.shares_memory(table.numbers(batch["b"])[0].to_numpy(), values)


def test_scalars_broadcast_and_mixed_cells_are_kept():
    mixed = {"a": 1, "b": [1, 2.5], "c": [1.5, "x"], "d": np.float64(2), "e": "text", "f": None}
    for source in (mixed, pd.DataFrame(mixed)):
        assert open_table(source).collect().rows() == [(1, 1, "1.5", 2, "text", None), (1, 2.5, "x", 2, "text", None)]
    assert open_table({"b": 300, "h": 500}).collect().rows() == [(300, 500)]
    assert open_table({"b": 300, "h": []}).rows == 0


@pytest.mark.parametrize("cells", [[[1], [2.5], None], [{"a": 1}, {"a": 2.5}]], ids=["lists", "dicts"])
def test_nested_cells_keep_their_fractions(cells):
    assert open_table({"nested": cells}).collect()["nested"].to_list() == cells


def test_an_unnamed_index_of_labels_is_kept():
    frame = pd.DataFrame({"b": [300, 250]}, index=["B1", "B2"])
    assert open_table(frame).collect().to_dict(as_series=False) == {"index": ["B1", "B2"], "b": [300, 250]}
    assert open_table(frame.assign(index=0)).schema.names() == ["level_0", "b", "index"]
    assert open_table(pd.concat({"roof": frame})).collect().row(1) == ("roof", "B2", 250)


def test_series_are_matched_by_their_labels(capsys):
    b, h = pd.Series({"B1": 300, "B2": 250}), pd.Series({"B2": 400, "B1": 500})
    assert open_table({"b": b, "h": h, "c": "x"}).collect().rows() == [("B1", 300, 500, "x"), ("B2", 250, 400, "x")]
    assert open_table({"b": b.set_axis([0, 1]), "h": h.set_axis([1, 0])}).collect().rows() == [(300, 500), (250, 400)]
    assert open_table({"b": b[:1], "h": h}).collect().rows() == [("B1", 300, 500), ("B2", None, 400)]
    assert "warning: column 'b' lacks 1 of the 2 labels" in capsys.readouterr().err


def test_a_dataset_gives_its_partitions(tmp_path):
    ds.write_dataset(FRAME.to_arrow(), tmp_path, format="parquet", partitioning=["n"], partitioning_flavor="hive")
    assert open_table(ds.dataset(tmp_path, partitioning="hive")).collect().rows() == FRAME.rows()


WIDE = pa.array([decimal.Decimal(1)], pa.decimal256(50, 2))
RUNS = pa.RunEndEncodedArray.from_arrays([2], [1.5])
REFUSED = [
    ({"a": [1, 2], "b": [1, 2, 3]}, "'b' has 3 values"),
    ({"a": np.ones((2, 2))}, "flat"),
    (5, "not a table"),
    (pd.Series([1.0]), "Series is not a table"),
    (pl.Series([1.0]), "Series is not a table"),
    (pa.chunked_array([[1.0]]), "ChunkedArray is not a table"),
    ([[300, 500]], "item 1"),
    ([], "empty list"),
    (pd.DataFrame({"a": pd.Categorical([1, "x"])}), "column 'a'"),
    (pa.table({"a": WIDE}), "column 'a' .* decimal256"),
    ({"a": WIDE}, "column 'a' .* decimal256"),
    (pd.DataFrame({"a": pd.arrays.ArrowExtensionArray(WIDE)}), "column 'a' .* decimal256"),
    (pa.table({"a": RUNS}), "column 'a' .* run_end"),
    (ds.dataset(pa.table({"a": RUNS})), "column 'a' .* run_end"),
    (pl.LazyFrame({"a": [1]}).select("b"), "cannot read the table"),
    (pl.LazyFrame({"a": ["x"]}).cast(pl.Int8), "cannot read the table"),
    ({"a": pd.Series([1, 2], [0, 0]), "b": pd.Series([1, 2])}, "repeats a label"),
    ({"a": pd.Series([1, 2], [1, 0]), "b": pd.Series([1, 2]), "c": [1, 2]}, "'c' has none"),
]


@pytest.mark.parametrize(("source", "message"), REFUSED)
def test_what_is_no_table_is_refused(source, message, capfd):
    with pytest.raises(InputError, match=message):
        open_table(source).collect()
    assert capfd.readouterr().err == ""


def test_a_query_that_fails_in_its_last_row_does_not_pass_for_a_shorter_table():
    cells = pl.int_range(500_000, eager=True).cast(pl.String).append(pl.Series(["x"]))
    with pytest.raises(InputError, match="cannot read the table"):
        open_table(pl.LazyFrame({"a": cells}).cast(pl.Int64)).collect()


def test_a_query_stops_when_its_rows_are_no_longer_wanted(tmp_path):
    pl.DataFrame({"a": np.zeros(3_000_000)}).write_parquet(tmp_path / "long.parquet", row_group_size=100_000)
    before = set(threading.enumerate())
    batches = open_table(tmp_path / "long.parquet").batches()
    assert next(batches).height < 1_000_000
    [reader] = [each for each in set(threading.enumerate()) - before if each.name == "rcbatch-reader"]
    del batches
    reader.join(30)
    assert not reader.is_alive()


def test_float32_gives_the_decimals_that_it_was_made_from():
    rng = np.random.default_rng(1)
    written = [
        float(f"{m}e{e}")
        for m, e in zip(rng.integers(-999_999, 999_999, 40_000), rng.integers(-14, 2, 40_000), strict=True)
    ]
    written += [0.0, float("inf"), None]
    assert frame_table(FRAME).numbers(pl.Series(written, dtype=pl.Float32))[0].to_list() == written
    any_bits = rng.integers(0, 2**32, 40_000, dtype=np.uint32).view(np.float32)
    back = frame_table(FRAME).numbers(pl.Series(any_bits))[0].to_numpy().astype(np.float32)
    assert np.array_equal(back, any_bits, equal_nan=True)


@pytest.mark.parametrize("rho", [np.array([0.1], "f4"), np.array([0.1], "f2"), np.float32(0.1), [np.float32(0.1), 1]])
def test_a_narrow_float_meets_its_own_limit(rho):
    if np.asarray(rho).dtype == "f2" and not hasattr(pl, "Float16"):
        pytest.skip("this Polars turns 16 bits into 32, where the number is 0.099976")
    beam = {"b": 300, "h": 500, "d": 450, "As": 1000, "fc": 30, "fy": 500, "rho": rho}
    assert rcbatch.run("capacity", beam, where=["rho <= 0.1", "rho >= 0.1"]).height == 1


@pytest.mark.parametrize(
    ("cells", "values", "text"),
    [
        (pl.Series([1, None], dtype=pl.Int8), [1, None], None),
        (pl.Series([None, None]), [None, None], None),
        (pl.Series([" 1.5", "n/a", "", None, "−2", "007"]), [1.5, None, None, None, -2, 7], None),
        (pl.Series(["1,234", "2", None], dtype=pl.Categorical), [None, 2, None], [True, False, False]),
        (pl.Series([datetime.date(2024, 1, 2), None]), [None, None], [True, False]),
        (pl.Series([[1.0]]), [None], [True]),
    ],
)
def test_numbers_of_any_column(cells, values, text):
    found, mask = frame_table(FRAME).numbers(cells)
    assert (found.dtype, found.to_list(), None if mask is None else mask.to_list()) == (pl.Float64, values, text)


def test_the_decimal_option_reaches_text_columns():
    table = open_table({"b": ["1.234,5"]}, ReadOptions(decimal=","))
    assert table.numbers(table.collect()["b"])[0].to_list() == [1234.5]


@pytest.mark.parametrize(
    ("name", "write"),
    [
        ("t[1]*.parquet", "write_parquet"),
        ("t?.ARROW", "write_ipc"),
        ("t.ipc", "write_ipc_stream"),
        ("[t].csv", "write_csv"),
    ],
)
def test_a_path_is_never_a_pattern_or_a_partition(tmp_path, name, write):
    path = tmp_path / "b=1" / name
    path.parent.mkdir()
    with path.open("wb") as file:
        getattr(FRAME, write)(file)
    assert_frame_equal(open_table(str(path)).collect(), FRAME)


def test_unusable_paths(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("beams.csv", "text.parquet", "text.arrow", "old.xls"):
        (tmp_path / name).write_text("b,h\n300,500\n")
    (tmp_path / "empty.csv").touch()
    os.mkdir("folder")
    for name, message in {
        "beam.csv": "did you mean 'beams.csv'",
        "*.csv": "does not exist",
        "file:///beams.parquet": "not a local file",
        "text.parquet": "not a readable Parquet",
        "text.arrow": "not a readable Arrow",
        "old.xls": "save it as",
        "empty.csv": "is empty",
        "folder": "without Parquet files",
        "": "not a file name",
    }.items():
        with pytest.raises(InputError, match=message):
            open_table(name)
