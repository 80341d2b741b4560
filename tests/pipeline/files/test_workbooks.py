import zipfile

import openpyxl
import polars as pl
import pytest

from rcbatch.errors import InputError
from rcbatch.files import ReadOptions, limits, open_table


@pytest.fixture
def book(tmp_path):
    def saved(merge=(), hidden=(), **sheets):
        workbook = openpyxl.Workbook()
        workbook.remove(workbook.active)
        for title, rows in sheets.items():
            sheet = workbook.create_sheet(title)
            sheet.sheet_state = "hidden" if title in hidden else "visible"
            for row in rows:
                sheet.append(row)
            for cells in merge:
                sheet.merge_cells(cells)
        workbook.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return saved


def test_title_merged_header_units_and_merged_cells(book):
    rows = [
        ["Tests of 1936"],
        [],
        ["Beam", "Section", None, "N"],
        [None, "b", "h", None],
        [None, "(cm)", "(cm)", "(t)"],
        ["007", 30, 50.5, 12],
        ["008", 25, "N/A", None],
        [],
        ["009", " 20 ", 40, None],
    ]
    path = book(S=[[None, *row] for row in rows], merge=["B1:E1", "B3:B5", "C3:D3", "E3:E4", "E6:E7"])
    assert open_table(path).collect().to_dict(as_series=False) == {
        "Beam": ["007", "008", "009"],
        "b [cm]": [30, 25, 20],
        "h [cm]": [50.5, None, 40],
        "N [t]": [12, 12, None],
    }


def test_numbers_keep_every_digit_beside_text(book):
    table = open_table(book(S=[["a", "x"], [1, 1.234567890123e-12], [2, "broken"], [3, 1.234], [4, "2,5"], [5, True]]))
    values, text = table.numbers(table.collect()["x"])
    assert values.to_list() == [1.234567890123e-12, None, 1.234, 2.5, None]
    assert text.to_list() == [False, True, False, False, True]


def test_a_number_typed_as_text_may_be_ambiguous(book):
    path = book(S=[["a", "x"], [1.234, "1.234"]])
    with pytest.raises(InputError, match="--decimal"):
        open_table(path)
    assert open_table(path, ReadOptions(decimal=",")).collect().row(0) == (1.234, 1234)


def test_errors_and_uncalculated_formulas_do_not_pass_for_empty_cells(book, capsys):
    rows = [["b", "N"], [300, 5], [300, "#DIV/0!"], [300, "=B4*2"], [300, None]]
    table = open_table(book(S=[[], *([None, *row] for row in rows)]))
    assert table.numbers(table.collect()["N"])[1].to_list() == [False, True, True, False]
    assert "never calculated" in capsys.readouterr().err


def test_sheet_choice(book, capsys):
    path = book(Old=[["a"], [1]], Empty=[], First=[["b"], [2]], Second=[["c"], [3]], hidden=["Old"])
    assert open_table(path).schema.names() == ["b"]
    assert "--sheet" in capsys.readouterr().err
    for sheet, header in [("second", "c"), ("4", "c"), (1, "a")]:
        assert open_table(path, ReadOptions(sheet=sheet)).schema.names() == [header]
    with pytest.raises(InputError, match="did you mean 'Second'"):
        open_table(path, ReadOptions(sheet="Secnod"))
    with pytest.raises(InputError, match="is empty"):
        open_table(path, ReadOptions(sheet="Empty"))


def test_a_sheet_of_notes_is_passed_over(book):
    assert open_table(book(Notes=[["Version", 2]], Beams=[["b", "h"], [300, 500]])).schema.names() == ["b", "h"]


@pytest.mark.parametrize(("cell", "message"), [("XFD1", "16,384 columns"), ("ZZ1000000", "1,000,000 rows by 702")])
def test_a_stray_far_cell_is_refused_before_loading(tmp_path, cell, message):
    workbook = openpyxl.Workbook()
    workbook.active["A1"] = workbook.active[cell] = 1
    workbook.save(tmp_path / "far.xlsx")
    with pytest.raises(InputError, match=message):
        open_table(tmp_path / "far.xlsx")


def test_the_unpacked_size_is_limited(book, monkeypatch):
    monkeypatch.setattr(limits, "WORKBOOK_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to"):
        open_table(book(S=[["a"], [1]]))


def test_damaged_workbooks_are_refused(book):
    path = book(S=[["a"], [1]])
    path.write_bytes(path.read_bytes()[:-200])
    with pytest.raises(InputError, match="not a readable xlsx"):
        open_table(path)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("notes.txt", "no workbook")
    with pytest.raises(InputError, match="not a readable xlsx"):
        open_table(path)


@pytest.mark.parametrize(
    ("file", "sheet", "rows", "numeric"),
    [
        ("flexure-matthews.csv", None, 725, ["W (mm)", "Tension Ratio (%)", "M_max_exp"]),
        ("columns-aci369.csv", None, 326, ["ID", "f'c [psi]", "Bar dia. 3rd [in.]", "Axial load(P) [kips]"]),
        ("deflection-nguyen.xlsx", "Sheet1", 217, ["Number", "bw [mm]", "f'c [N/mm2]", "Md [N.m]", "a(t) [mm]"]),
        ("shear-megahed.xlsx", None, 840, ["h", "fck", "rho", "V"]),
    ],
)
def test_published_databases_open_unedited(datasets, file, sheet, rows, numeric):
    frame = open_table(datasets / file, ReadOptions(sheet=sheet)).collect()
    assert frame.height == rows
    assert set(numeric) <= set(frame.select(pl.selectors.numeric()).columns)
