import csv
import io
import subprocess
import sys
import threading

import openpyxl
import polars as pl
import pytest
from polars.testing import assert_frame_equal

from rcbatch.errors import InputError
from rcbatch.files import Legend, atomic_path, open_table, write_csv_stream, write_frames

FORMATS = ["csv", "tsv", "parquet", "arrow", "xlsx"]
RESULT = pl.DataFrame(
    {
        "id": ["007", "a,\tb", None],
        "x [cm²]": [-1.25e-12, None, 0.5],
        "n": [1, -2, 3],
        "status": pl.Series(["ok", "d exceeds h", "ok"], dtype=pl.Enum(["ok", "d exceeds h"])),
        "regime": pl.Series(["cracked", None, "tension"], dtype=pl.Categorical),
    }
)
FORMULAS = [
    "=1+1",
    "+A1",
    "-A1",
    "@SUM(A1)",
    "-2+3",
    "'=1",
    "''-x",
    "'quoted",
    "-5",
    "-",
    "<r>&</r>",
    "{=A1}",
    "_x000D_",
]


@pytest.mark.parametrize("extension", FORMATS)
def test_frames_read_back(tmp_path, extension):
    path = tmp_path / f"out [1].{extension}"
    write_frames([RESULT.clear(), RESULT[:1], RESULT[1:]], path)
    assert_frame_equal(open_table(path).collect().cast(RESULT.schema), RESULT, check_exact=True)
    write_frames([RESULT.clear()], path)
    assert (open_table(path).schema.names(), open_table(path).rows) == (RESULT.columns, 0)
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("extension", FORMATS)
def test_formula_like_text_reads_back_unchanged(tmp_path, extension):
    frame = pl.DataFrame({"=name": FORMULAS, "kind": pl.Series(FORMULAS, dtype=pl.Enum(FORMULAS)), "M": -3.5})
    write_frames([frame], tmp_path / f"out.{extension}")
    back = open_table(tmp_path / f"out.{extension}").collect()
    assert (back.columns, back.rows()) == (frame.columns, frame.rows())


def test_no_csv_cell_starts_a_formula(tmp_path):
    texts = [*FORMULAS, " =1", "\t=1", "\r=1"]
    stream = io.BytesIO()
    write_csv_stream([pl.DataFrame({"=name": texts, "M": -3.5})], stream)
    cells = {cell for row in csv.reader(io.StringIO(stream.getvalue().decode(), newline="")) for cell in row}
    assert {cell for cell in cells if cell[0] in "=+-@\t\r "} == {"-5", "-", "-3.5"}
    (tmp_path / "out.csv").write_bytes(stream.getvalue())
    assert open_table(tmp_path / "out.csv").collect()["=name"].to_list() == texts


def test_a_byte_order_mark_on_request(tmp_path):
    stream = io.BytesIO()
    write_csv_stream([RESULT, RESULT], stream, Legend(bom=True))
    write_frames([RESULT, RESULT], tmp_path / "marked.csv", Legend(bom=True))
    write_frames([RESULT, RESULT], tmp_path / "plain.csv")
    plain = (tmp_path / "plain.csv").read_bytes()
    assert plain.startswith(b"id,")
    assert stream.getvalue() == (tmp_path / "marked.csv").read_bytes() == b"\xef\xbb\xbf" + plain


def test_workbook_cells_are_text_or_numbers(tmp_path):
    write_frames([pl.DataFrame({"=a": ["=1+1"], "M": -3.5, "x": float("inf"), "id": 2**60})], tmp_path / "out.xlsx")
    header, row = openpyxl.load_workbook(tmp_path / "out.xlsx").active.rows
    assert [(cell.data_type, cell.value) for cell in (header[0], *row)] == [
        ("s", "=a"), ("s", "=1+1"), ("n", -3.5), ("s", "inf"), ("s", str(2**60)),
    ]  # fmt: skip


@pytest.mark.parametrize("extension", FORMATS)
@pytest.mark.parametrize("failure", [InputError, KeyboardInterrupt])
def test_a_failure_leaves_the_old_file_and_nothing_else(tmp_path, extension, failure):
    def frames():
        yield from [RESULT] * 3
        raise failure("as raised")

    path = tmp_path / f"out.{extension}"
    path.write_text("old")
    with pytest.raises(failure, match=r"^as raised$"):
        write_frames(frames(), path)
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")
    assert "rcbatch-writer" not in [thread.name for thread in threading.enumerate()]


@pytest.mark.parametrize("extension", ["csv", "parquet", "arrow"])
def test_writing_over_the_input(tmp_path, extension):
    path = tmp_path / f"table.{extension}"
    frame = pl.select(row=pl.int_range(200_000))
    write_frames([frame], path)
    write_frames((batch.with_columns(pl.col("row") + 1) for batch in open_table(path).batches()), path)
    assert_frame_equal(open_table(path).collect(), frame + 1)


@pytest.mark.parametrize(
    ("name", "message"),
    [("out.json", "which format"), ("no/out.csv", "folder .* does not exist"), ("f.csv", "is a folder")],
)
def test_a_bad_path_is_refused_before_any_work(tmp_path, name, message):
    (tmp_path / "f.csv").mkdir()
    frames = iter([RESULT])
    with pytest.raises(InputError, match=message):
        write_frames(frames, tmp_path / name)
    assert next(frames) is RESULT


@pytest.mark.parametrize(
    ("frame", "name", "message"),
    [
        (pl.select(row=pl.int_range(1_048_576)), "out.xlsx", "at most 1,048,575 rows"),
        (pl.DataFrame({"a": ["x" * 40_000]}), "out.xlsx", "40,000 characters"),
        (pl.DataFrame({"a": [[1]]}), "out.csv", "column 'a' holds List"),
    ],
)
def test_what_a_format_cannot_hold_is_refused(tmp_path, frame, name, message):
    with pytest.raises(InputError, match=message):
        write_frames([frame], tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_a_full_disk_gives_a_plain_error(tmp_path):
    pytest.importorskip("resource")
    script = f"""
import resource, numpy, polars, xlsxwriter
from rcbatch.errors import InputError
from rcbatch.files import Legend, write_frames
frame = polars.DataFrame({{"x": numpy.random.default_rng(1).random(50_000)}})
resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))
for extension in {FORMATS}:
    try:
        write_frames([frame] * 20, "out." + extension)
    except InputError as error:
        print(error)
"""
    done = subprocess.run(
        [sys.executable, "-B", "-c", script], cwd=tmp_path, capture_output=True, text=True, timeout=60
    )
    assert [line.partition(":")[0] for line in done.stdout.splitlines()] == [f"cannot write out.{e}" for e in FORMATS]
    assert (done.stderr, list(tmp_path.iterdir())) == ("", [])


@pytest.mark.parametrize("name", ["out.csv", "out.parquet", "out.arrow"])
def test_a_disk_without_room_for_the_last_byte_leaves_no_file(tmp_path, name):
    pytest.importorskip("resource")
    script = f"""
import os, resource, polars
from rcbatch.files import write_frames
frames = [polars.DataFrame({{"x": range(1000)}})]
write_frames(frames, "{name}")
resource.setrlimit(resource.RLIMIT_FSIZE, (os.path.getsize("{name}") - 1,) * 2)
os.remove("{name}")
write_frames(frames, "{name}")
"""
    done = subprocess.run(
        [sys.executable, "-B", "-c", script], cwd=tmp_path, capture_output=True, text=True, timeout=60
    )
    assert f"InputError: cannot write {name}" in done.stderr
    assert not list(tmp_path.iterdir())


def test_atomic_path_keeps_the_extension_the_link_and_the_permissions(tmp_path):
    real, link = tmp_path / "real.png", tmp_path / "link.png"
    real.write_text("old")
    real.chmod(0o640)
    link.symlink_to(real)
    with atomic_path(link) as temporary:
        temporary.write_text("new")
        assert (temporary.suffix, real.read_text()) == (".png", "old")
    assert (link.is_symlink(), real.read_text(), real.stat().st_mode & 0o777) == (True, "new", 0o640)
