"""Joins, and the worst row of each group, in `run`, `evaluate` and studies."""

import openpyxl
import polars as pl
import pytest
import xlsxwriter
from polars.testing import assert_frame_equal

import rcbatch
from rcbatch import InputError
from rcbatch.modelling import stream
from rcbatch.studies import execution

FORCES = pl.DataFrame({"member": list("ABABCA"), "case": [1, 1, 2, 2, 1, 3], "M": [50.0, 80, 120, 60, 70, 120]})
SECTIONS = pl.DataFrame({"member": ["B", "A"], "b [cm]": [25, 30], "d": [400, 450], "As": [900, 1200]})
BEAM = {"b": 400, "h": 400, "d": 350, "As": 1000, "fc": 30, "fy": 500}


def study(table, joins=(), analysis="stress", formulas=None, **result):
    blocks = {"join": list(joins), "set": formulas or {}, "analysis": [{"name": analysis}], "result": result}
    return rcbatch.study(blocks, table=table)


def test_the_receipt_counts_a_key_as_used(caplog):
    caplog.set_level("INFO", "rcbatch")
    rcbatch.run("stress", FORCES, join=SECTIONS, on="member")
    study(FORCES, [{"table": SECTIONS, "on": "member"}])
    rcbatch.evaluate("stress", FORCES, measured="case", predicted="sigma_c", join=SECTIONS, on="member")
    lines = caplog.text.splitlines()
    assert sum(line.startswith("  also used member") for line in lines) == 3
    assert not any("member" in line for line in lines if "not read" in line)


def test_each_row_gets_its_partner_or_a_reason():
    result = rcbatch.run("stress", FORCES, join=SECTIONS, on="member")
    by_hand = rcbatch.run("stress", FORCES.join(SECTIONS, on="member", how="left", maintain_order="left"))
    assert_frame_equal(result.drop("status"), by_hand.drop("status"))
    assert result["status"].to_list() == ["ok"] * 4 + ["no row of the joined table has this member", "ok"]
    assert_frame_equal(rcbatch.run("stress", FORCES.lazy(), join=SECTIONS, on="member").collect(), result)
    assert_frame_equal(study(FORCES, [{"table": SECTIONS, "on": "member"}]), result)


def test_a_row_without_a_partner_has_no_results_even_if_it_could_be_computed():
    top = {"member": ["A"], "As2": [400], "d2": [50]}
    for table in (FORCES, FORCES.drop("M")):
        result = rcbatch.run("capacity", table, join=top, on="member", **BEAM)
        assert result["M_u"].is_null().to_list() == (FORCES["member"] != "A").to_list()
    notes = {"member": ["A"], "note": ["x"]}
    assert rcbatch.run("capacity", FORCES, join=notes, on="member", **BEAM)["M_u"].null_count() == 3
    done = rcbatch.evaluate("capacity", FORCES, join=top, on="member", measured="M", **BEAM)
    assert done.summary.select("n", "reasons").row(0) == (3, "3 × no row of the joined table has this member")


@pytest.mark.parametrize(
    ("ours", "theirs", "on"),
    [
        ({"id": [101, 7]}, {"id": [7.0, 101.0]}, "id"),
        ({"id": [101.0, 7.0]}, {"id": ["7", " 101"]}, "id"),
        ({"Unique Name": ["a", "b"]}, {"UniqueName": pl.Series(["b", "a"], dtype=pl.Categorical)}, "Unique Name"),
        ({"size [m]": [0.3, 0.7]}, {"size [mm]": [700, 300]}, "size"),
        ({"s": [1, 2], "c": ["x", "x"]}, {"s": [2, 1], "label": ["x", "x"]}, "s, c=label"),
        ({"s": [1, 2], "c": ["x", "x"]}, {"s": [2, 1], "c": ["x", "x"]}, ["s", "c"]),
        ({"a,b=c": [1, 2]}, {"a,b=c": [2, 1]}, "a,b=c"),
        ({"id": [2**60, 2**60 + 1]}, {"id": [2**60 + 1, 2**60]}, "id"),
    ],
)
def test_keys_meet_however_they_are_stored(ours, theirs, on):
    result = rcbatch.run("capacity", ours, join=theirs | {"N": [20, 10]}, on=on, **BEAM)
    assert result["N"].to_list() == [10, 20]


def test_empty_keys_meet_nothing_and_a_shared_column_is_pointed_out(caplog):
    result = rcbatch.run("capacity", {"k": [None, "a"], "N": 1}, join={"k": [None, None, "a"], "N": 2}, on="k", **BEAM)
    assert result.select("N", "joined_N").rows() == [(1, None), (1, 2)]
    assert "both tables have a column 'N'" in caplog.text


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"join": pl.concat([SECTIONS, SECTIONS]), "on": "member"}, "has member = B more than once"),
        ({"join": SECTIONS, "on": "membr"}, "no column 'membr' to join on .did you mean 'member'"),
        ({"join": SECTIONS, "on": "case"}, "the joined table has no column 'case'"),
        ({"join": [SECTIONS, SECTIONS], "on": "member"}, "each --join needs its own --on"),
        ({"join": SECTIONS}, "join needs on too"),
        ({"join": "::sheet", "on": "member"}, "no workbook"),
        ({"join": SECTIONS, "on": ""}, "needs a key"),
        ({"join": SECTIONS, "on": "member", "worst": "sigma_s", "per": "membr"}, "--per: there is no column"),
        ({"join": SECTIONS, "on": "member", "worst": "regime", "per": []}, "--worst uses text"),
    ],
)
def test_a_bad_request_is_refused(options, words):
    with pytest.raises(InputError, match=words):
        rcbatch.run("stress", FORCES, **options)


@pytest.fixture(params=["run", "lazy", "study"])
def worst(request, monkeypatch):
    """The worst rows by each way to ask for them, two rows to a chunk."""
    monkeypatch.setattr(stream, "_LARGEST", 2)
    monkeypatch.setattr(execution, "CHUNK_ROWS", 2)

    def find(table, formula, per, where=()):
        if request.param == "study":
            return study(table, (), "capacity", BEAM, worst=formula, per=per, where=list(where))
        table = pl.LazyFrame(table) if request.param == "lazy" else table
        return rcbatch.run("capacity", table, worst=formula, per=per, where=list(where), **BEAM).lazy().collect()

    return find


def test_the_greatest_of_each_group_and_the_first_of_equals(worst):
    assert worst(FORCES, "M / M_u", ["member"]).select("member", "case").rows() == [("A", 2), ("B", 1), ("C", 1)]
    assert worst(FORCES, "-M", [])["M"].to_list() == [50]
    assert worst(FORCES, "M", ["member"], ["case != 2"])["case"].to_list() == [3, 1, 1]
    assert worst(FORCES, "M", ["member"], ["case > 9"]).height == 0


def test_a_row_that_could_not_be_judged_is_the_worst(worst, caplog):
    table = {"g": list("aaabbbcc"), "N": [0, 9000, 0, 0, 0, 0, 0, 0], "u": [1e400, 1, 5, 1, None, 3, 2, 1e400]}
    for where in ([], ["M_u > 0"]):
        found = worst(table, "u", ["g"], where)
        assert found.select("N", "u").rows() == [(9000, 1), (0, None), (0, 1e400)]
        assert found["status"][0] == "N above squash load"
    assert "could not be judged" in caplog.text


def test_an_extreme_that_passes_over_refused_rows_names_their_groups(cli, tmp_path):
    def told(result):
        blocks = "[grid]\nfc = [30, 90]\nN = [500, 9000]\n[set]\nb = 400\nh = 400\nd = 350\nAs = 1000\nfy = 500\n"
        (tmp_path / "s.toml").write_text(f'{blocks}[[analysis]]\nname = "capacity"\n[result]\n{result}')
        code, _, err = cli("study", "s.toml", "--quiet", "--strict")
        assert code == 1
        return err

    assert "1 row had no finite result for fc = 30;" in told('maximize = "100 / M_u"\nper = "fc"')
    assert "1 row had no finite result;" in told('minimize = "M_u"')
    assert told('maximize = "100 / M_u"\nwhere = "N < 1000"') == told('minimize = "fc"\nwhere = "M_u > 9"') == ""


@pytest.fixture
def export(tmp_path):
    """Three sheets as a frame program writes them. C2 is above its squash load of 30 × 400² + 400 × 2513 N."""
    forces = [
        ["L1", name, case, 0, P, 1, 2, 3]
        for name, case, P in [("C1", "D", -90), ("C1", "E", -200), ("C2", "E", -900), ("C2", "D", -50)]
    ]
    sheets = {
        "Frame Sec Def - Conc Rect": [["Name", "Depth", "Width"], [None, "m", "m"], ["S1", 0.6, 0.4], ["S2", 0.4, 0.4]],
        "Frame Assigns - Sect Prop": [
            ["Story", "Label", "UniqueName", "Section Property"],
            ["L1", "C2", 2, "S2"],
            ["L1", "C1", 1, "S1"],
        ],
        "Element Forces - Columns": [
            ["Story", "Column", "Output Case", "Station", "P", "T", "M2", "M3"],
            [None, None, None, "m", "tonf", "tonf-m", "tonf-m", "tonf-m"],
            *forces,
        ],
    }
    with xlsxwriter.Workbook(tmp_path / "export.xlsx") as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate([[f"TABLE:  {name}"], *rows]):
                sheet.write_row(number, 0, row)
    return tmp_path / "export.xlsx"


def test_from_an_export_to_a_workbook_for_the_checker(cli, data, export):
    assert cli("study", data / "studies/frame-export.toml", "--table", export, "-o", "out.xlsx", "-q")[::2] == (0, "")
    book = openpyxl.load_workbook("out.xlsx")
    sheet = book["results"]
    head, first, second = ([cell.value for cell in row] for row in sheet)
    assert head[-5:] == ["N", "M", "M_lat", "utilisation", "status"]
    assert (first[1:3], second[1:3]) == (["C1", "E"], ["C2", "E"])
    assert first[-2] < 1 < 900 * 9.80665 / 5805 < second[-2] < 1.65
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("A2", "A1:K3")
    assert [sheet[each].number_format for each in ("G1", "G2", "J2")] == ['@" [kN]"', "0", "0.000"]
    assert [rule.formula for each in sheet.conditional_formatting for rule in each.rules] == [['OR($J2>1,$K2<>"ok")']]
    account = [[cell for cell in row if cell] for row in book["receipt"].values]
    assert all(each in account for each in ([f"rcbatch {rcbatch.__version__}"], ["N", "-P"], ["worst", "utilisation"]))


def test_the_command_joins_sheets_and_guards_its_inputs(cli, export, tmp_path):
    sets = [word for each in ("N=-P", "h=Depth", "d=350", "As=900", "fc=30", "fy=500") for word in ("--set", each)]
    call = ["run", "capacity", export, "--sheet", 3, *sets, "--worst=-M_u", "--per", "Story,Column"]
    call += ["--join", f"{export}::2", "--on", "Story,Column=Label", "--join", "::1", "--on", "Section Property=Name"]
    code, out, told = cli(*call)
    assert (code, pl.read_csv(out.encode())["Width [m]"].to_list()) == (0, [0.4, 0.4])
    assert "4 rows, 1 not ok (1 × N above squash load); kept the worst 2 rows" in told
    SECTIONS.write_csv(tmp_path / "sections.csv")
    FORCES.write_csv(tmp_path / "forces.csv")
    assert (
        "would be lost"
        in cli("run", "stress", "forces.csv", "--join", "sections.csv", "--on", "member", "-o", "sections.csv")[2]
    )


def test_a_folder_knows_when_a_joined_table_has_changed(tmp_path):
    SECTIONS.write_csv(tmp_path / "sections.csv")
    FORCES.write_csv(tmp_path / "forces.csv")
    blocks = {"table": {"path": tmp_path / "forces.csv"}, "analysis": [{"name": "stress"}]}
    blocks["join"] = [{"path": tmp_path / "sections.csv", "on": "member"}]
    assert rcbatch.study(blocks, output=tmp_path / "out").collect().height == 6
    SECTIONS.with_columns(As=5).write_csv(tmp_path / "sections.csv")
    with pytest.raises(InputError, match="other input"):
        rcbatch.study(blocks, output=tmp_path / "out")


def test_a_result_workbook_reads_back_and_may_be_run_again_in_place(cli, data):
    cli("run", "capacity", data / "beams.csv", "-o", "r.xlsx", "--set", "label='=1+1'")
    code, _, told = cli("run", "capacity", "r.xlsx", "--method", "aci", "-o", "r.xlsx")
    assert (code, "sheet" in told) == (0, False)
    book = openpyxl.load_workbook("r.xlsx")
    assert {cell.data_type for sheet in book for row in sheet for cell in row} <= {"s", "n"}
    expected = rcbatch.run("capacity", data / "beams.csv", method="aci")["M_u"].to_list()
    assert rcbatch.run("stress", "r.xlsx", M=1)["M_u"].to_list() == pytest.approx(expected, rel=1e-14)
    book.create_sheet("my notes")["A1"] = "keep"
    book.save("r.xlsx")
    assert "would be lost" in cli("run", "capacity", "r.xlsx", "-o", "r.xlsx")[2]
