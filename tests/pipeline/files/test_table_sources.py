import datetime
import os

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from polars.testing import assert_frame_equal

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


@pytest.mark.parametrize(
    ("source", "message"),
    [({"a": [1, 2], "b": [1, 2, 3]}, "'b' has 3 values"), ({"a": np.ones((2, 2))}, "flat"), (5, "not a table")],
)
def test_what_is_no_table_is_refused(source, message):
    with pytest.raises(InputError, match=message):
        open_table(source)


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


def test_parts_stream_in_name_order(tmp_path):
    for part in (2, 0, 1):
        rows = pl.DataFrame({"row": np.arange(70_000) + 70_000 * part})
        rows.write_parquet(tmp_path / f"part-{part}.parquet", row_group_size=10_000)
    (tmp_path / "manifest.json").write_text("{}")
    table = open_table(tmp_path)
    assert table.rows == 210_000
    assert next(table.batches()).height < table.rows
    assert np.array_equal(table.collect()["row"], np.arange(210_000))
    FRAME.write_parquet(tmp_path / "part-3.parquet")
    with pytest.raises(InputError, match=r"part-3\.parquet and part-0\.parquet"):
        open_table(tmp_path)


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
