"""`rcbatch run -o` parses a large text file once, and writes what it would after a look at every cell."""

import pytest

from rcbatch.cli import execute
from rcbatch.files import decoding, survey
from rcbatch.files.text_file import TextFile

HEADER, ROW, ROWS = "id;b;d;As;M;kind;\n", "7;300;450;1200;80;;\n", 1500
AGAIN = "starting again"


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(decoding, "FIRST_PIECE", 1024)
    monkeypatch.setattr(decoding, "PIECE", 1500)
    monkeypatch.setattr(survey, "KEPT_CELLS", 1000)


@pytest.fixture
def run(tmp_path, capfd):
    def ran(late, *options, usual=ROW):
        (tmp_path / "in.csv").write_bytes((HEADER + usual * ROWS + late + usual * 200).encode("cp1252"))
        code = execute(["run", "stress", "in.csv", *options])
        return code, *capfd.readouterr()

    return ran


@pytest.mark.parametrize(
    ("usual", "late", "again", "shown"),
    [
        (ROW, "8;310;450;1200;n/a;;\n", False, "8,310,450,1200,,"),
        (ROW, "\n" + HEADER, False, "7,300,"),
        (ROW, "007;300;450;1200;80;;\n", True, "007,300,"),
        (ROW, "8;300,5;450;1200;80;;\n", True, "8,300.5,"),
        (ROW, "8;ca. 30;450;1200;80;;\n", True, "8,ca. 30,"),
        (ROW, "8;300;450;1200;80;Träger;\n", True, ",Träger,"),
        (ROW, "8;300;450;1200;80;;unnamed\n", True, ",unnamed,"),
        ("7;300;450;1.200;80;;\n", "8;300;450;942,5;80;;\n", False, "7,300,450,1200.0,"),
    ],
)
def test_a_late_row_counts_as_an_early_one_would(run, tmp_path, usual, late, again, shown):
    _, piped, told = run(late, usual=usual)
    code, _, told_with_file = run(late, "-o", "out.csv", usual=usual)
    assert code == 0
    assert (tmp_path / "out.csv").read_text(encoding="utf-8") == piped
    assert shown in piped
    assert (AGAIN in told_with_file) == again
    assert {line for line in told.splitlines() if "compiling" not in line} <= set(told_with_file.splitlines())


def test_a_formula_may_need_what_only_a_late_row_shows(run, tmp_path):
    assert run("8;300;450;1200;80;edge;\n", "--where", "kind == 'edge'", "-o", "out.csv")[0] == 0
    assert len((tmp_path / "out.csv").read_text().splitlines()) == 2


@pytest.mark.parametrize(
    ("late", "message"),
    [("8;300;450;1200;80;;;9\n", f"row {ROWS + 2} of in.csv has more cells"), ("8;300;450;1.200;80;;\n", "--decimal")],
)
def test_a_late_fault_leaves_the_old_file(run, tmp_path, late, message):
    (tmp_path / "out.csv").write_text("old")
    code, _, told = run(late, "-o", "out.csv")
    assert code == 2
    assert message in told
    assert {each.name for each in tmp_path.iterdir()} == {"in.csv", "out.csv"}
    assert (tmp_path / "out.csv").read_text() == "old"


def test_the_body_is_read_once(run, monkeypatch):
    body, reads = TextFile.body, []
    monkeypatch.setattr(TextFile, "body", lambda self: reads.append(self) or body(self))
    assert run("", "-o", "out.csv")[0] == 0
    assert len(reads) == 1
