import pickle
import subprocess
import sys

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from rcbatch.errors import InputError
from rcbatch.files import ReadOptions, decoding, open_table, survey

CLEAN = "id,name,b,As,M\n007,Träger A,300,1250.5,120.25\n008,B 2,1200,942,\n009,C,250,2454.75,-310\n"
HEAD, BODY = CLEAN.split("\n", 1)
EXPECTED = pl.DataFrame(
    {
        "id": ["007", "008", "009"],
        "name": ["Träger A", "B 2", "C"],
        "b": [300, 1200, 250],
        "As": [1250.5, 942, 2454.75],
        "M": [120.25, None, -310],
    }
)
ALIGNED = 'id  name  b  As  M\n 007 "Träger A" 300 1250.5 120.25\n008 "B 2"\t1200 942 -\n009 C 250 2454.75 -310 \n'
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


@pytest.fixture
def table(tmp_path):
    def opened(content, **options):
        path = tmp_path / "table.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return open_table(path, ReadOptions(**options))

    return opened


@pytest.fixture
def read(table):
    return lambda content, **options: table(content, **options).collect()


@pytest.fixture(params=["kept", "read again"])
def small_blocks(request, monkeypatch):
    """Make a file of a few kilobytes take the path of one of gigabytes."""
    monkeypatch.setattr(decoding, "FIRST_PIECE", 1024)
    monkeypatch.setattr(decoding, "PIECE", 1500)
    if request.param == "read again":
        monkeypatch.setattr(survey, "KEPT_CELLS", 400)


SAVED = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "utf-16 without mark": CLEAN.encode("utf-16-be"),
    "windows-1252": CLEAN.encode("cp1252"),
    "decomposed accents": CLEAN.replace("ä", "a\u0308"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "mixed line ends": CLEAN.replace("\n", "\r", 2),
    "no last line end": CLEAN.rstrip(),
    "ctrl-z": CLEAN + "\x1a",
    "bars": CLEAN.replace(",", "|"),
    "semicolons": CLEAN.replace(",", ";"),
    "sep line": "sep=;\n" + GERMAN,
    "decimal commas": GERMAN,
    "quoted decimal commas": '"' + GERMAN.rstrip().replace(";", '","').replace("\n", '"\n"') + '"',
    "thousands points": GERMAN.replace("1250", "1.250").replace("1200", "1.200"),
    "thousands spaces": GERMAN.replace("1250", "1\u00a0250").replace("1200", "1 200"),
    "thousands commas": CLEAN.replace("1250.5", '"1,250.5"').replace("1200", '"1,200"'),
    "thousands apostrophes": CLEAN.replace("1250", "1'250"),
    "aligned": ALIGNED,
    "aligned, with a title": "Beams of the old mill, as we found them\n# " + ALIGNED,
    "titles": "Beam tests, series 3\n\n" + CLEAN,
    "title as wide as the header": "Tests,by,Smith,and,Jones\n\n" + CLEAN,
    "export details": "Project:,Bridge\nRows:,3\nDate:,2024-01-02\n" + CLEAN,
    "comments": "# made by hand, in 2024\n" + HEAD + "\n# series 1\n" + BODY,
    "groups": "Specimen,,Section,,Load\n" + CLEAN,
    "repeated groups": "Specimen,Specimen,Section,Section,Load\n" + CLEAN,
    "descriptions above": "Number,Specimen,Width of beam,Steel area,Moment\n" + CLEAN,
    "descriptions below": HEAD + "\nNumber,Specimen,Width of beam,Steel area,Moment\nDATASTART\n" + BODY,
    "dashes for units": HEAD + "\n,,-,-,-\n" + BODY,
    "underlined": HEAD + "\n--,----,---,---,---\n" + BODY,
    "blank rows": "\n" + CLEAN.replace("\n", "\n\n  \n,,,,\n"),
    "trailing columns": CLEAN.replace("\n", ",,\n"),
    "trailing columns in the body": HEAD + "\n" + BODY.replace("\n", ", ,\n"),
    "short row": CLEAN.replace("942,", "942"),
    "repeated header": CLEAN.replace("\n009", f"\n{HEAD.upper()}\n009"),
    "spaces": CLEAN.replace(",", " , "),
    "space before a quote": CLEAN.replace("B 2", ' "B 2" '),
    "n/a": CLEAN.replace("942,", "942,N/A"),
    "dash": CLEAN.replace("942,", "942, - "),
    "minus sign": CLEAN.replace("-", "−"),
    "exponent": CLEAN.replace("1250.5", "1.2505E+03"),
}


@pytest.mark.parametrize("way", SAVED)
def test_each_way_of_saving_gives_the_clean_table(read, way):
    assert_frame_equal(read(SAVED[way]), EXPECTED, check_exact=True)


@pytest.mark.parametrize(
    ("way", "told"),
    [
        ("clean", ""),
        ("titles", "skipped row 1 above the header"),
        ("descriptions below", "skipped rows 2 to 3 below the header"),
        ("repeated header", "1 row that repeats the header"),
        ("windows-1252", "--encoding"),
        ("short row", "fewer cells"),
    ],
)
def test_what_is_skipped_or_assumed_is_told_once(table, capsys, way, told):
    opened = table(SAVED[way])
    opened.collect(), opened.collect()
    lines = capsys.readouterr().err.splitlines()
    assert [told in line for line in lines] == [True] * bool(told)


@pytest.mark.parametrize(
    ("top", "headers"),
    [
        ("no,b,As,M\n-,cm,cm²,tm", ["no", "b [cm]", "As [cm²]", "M [tm]"]),
        ("no,b,As,M\nUnit,[cm],(cm2),", ["no", "b [cm]", "As [cm2]", "M"]),
        ("no,b,As,M\n\n,cm,furlong²,tm", ["no", "b [cm]", "As [furlong²]", "M [tm]"]),
        ("no,b,As,M\n,Zoll,Zoll²,cmkg", ["no", "b [Zoll]", "As [Zoll²]", "M [cmkg]"]),
        ("no,b,n,M\n,cm,1,tm", ["no", "b [cm]", "n", "M [tm]"]),
        ("no,b,h,N\n,m,m,t", ["no", "b [m]", "h [m]", "N [t]"]),
        (",cm,cm²,tm\nno,b,As,M", ["no", "b [cm]", "As [cm²]", "M [tm]"]),
        ("no,b [cm],As,M\n,cm,cm²,tm", ["no", "b [cm]", "As [cm²]", "M [tm]"]),
        ("no,b,As,M\n,width,steel,moment\n,cm,cm²,tm", ["no", "b [cm]", "As [cm²]", "M [tm]"]),
        (",Size [cm],,Load\nno,b,h,M", ["no", "b [cm]", "h [cm]", "M"]),
        ("no,b,As,M\nBeam,Width [cm],Steel (cm²),Moment", ["no", "b [cm]", "As [cm²]", "M"]),
        ("no,b,As,M\n,in cm,in cm²,in lb", ["no", "b [cm]", "As [cm²]", "M [in lb]"]),
        ("no,Steel,,M\n,As,d,", ["no", "As", "d", "M"]),
        (",Top,Bottom,\nno,As,As,M", ["no", "Top As", "Bottom As", "M"]),
        ("no,d [cm],d [cm],", ["no", "d [cm]", "d 2nd [cm]", "column 4"]),
        ("Loads\nt,d,M,N", ["t", "d", "M", "N"]),
        ("no,P,M2,M3\nText,Tonf,Tonf-m,Tonf-m", ["no", "P [Tonf]", "M2 [Tonf-m]", "M3 [Tonf-m]"]),
        ("TABLE:  Forces\nno,P,M2,M3", ["no", "P", "M2", "M3"]),
        ("Frame,Relative,Angle,P\nText,Unitless,Degrees,KN", ["Frame", "Relative", "Angle [Degrees]", "P [KN]"]),
        ("no,x,P,M\n,m,xyz,xyz-m", ["no", "x [m]", "P [xyz]", "M [xyz-m]"]),
        ("no,x,P,M\n,,ton,ton-ft", ["no", "x", "P [ton]", "M [ton-ft]"]),
        ("no,x,P,M\n,,кН,", ["no", "x", "P [кН]", "M"]),
        ("no,x,P,M\nUnits:,Zoll,Pfund,Zoll", ["no", "x [Zoll]", "P [Pfund]", "M [Zoll]"]),
        ("no,x,P,M\n,cm,1,sthène", ["no", "x [cm]", "P", "M [sthène]"]),
        ("no,x,P,M\n,cm,10^3 kN,1e3 kNm", ["no", "x [cm]", "P [10^3 kN]", "M [1e3 kNm]"]),
        (",,ton,ton-ft\nno,x,P,M", ["no", "x", "P [ton]", "M [ton-ft]"]),
        ("Specimen,Breadth,Height,Loading\nunit,m,cm,t", ["Specimen", "Breadth [m]", "Height [cm]", "Loading [t]"]),
        (",,Forces [xyz],\nno,x,N,V", ["no", "x", "N [xyz]", "V [xyz]"]),
        ("no,b,N,M\nBeam,Width (bw),Force (ton),Moment [xyz]", ["no", "b", "N [ton]", "M [xyz]"]),
        ("no,b,N [kN],M\n,cm,t,tm", ["no", "b [cm]", "N [kN or t]", "M [tm]"]),
        ("Specimen name,Width of web,Concrete strength,Moment\nID,b,fc28,M", ["ID", "b", "fc28", "M"]),
        (",,Forces [kN],\n,,,\nno,x,N,V", ["no", "x", "N [kN]", "V [kN]"]),
        (",cm,kN,kNm\n\nno,x,N,M", ["no", "x [cm]", "N [kN]", "M [kNm]"]),
        ("Length,cm\n\nno,x,N,M", ["no", "x", "N", "M"]),
        ("table: forces\nno,p,m2,m3\n,kN,kNm,kNm", ["no", "p [kN]", "m2 [kNm]", "m3 [kNm]"]),
        ("no,x,P,M\n,m,sthène,funal-mètre", ["no", "x [m]", "P [sthène]", "M [funal-mètre]"]),
        ("no,x,P,M\n,,sthène,", ["no", "x", "P [sthène]", "M"]),
        ("no,x,P,M\n,,Tonnen,Tonnenmeter", ["no", "x", "P [Tonnen]", "M [Tonnenmeter]"]),
        ("no,x,P,M\nЕд.,см,кН,кНм", ["no", "x [см]", "P [кН]", "M [кНм]"]),
        ("no,b,h,M\n,width,height,moment", ["no", "b", "h", "M"]),
        ("# no,b,As,M", ["no", "b", "As", "M"]),
        ('no,"b\n[cm]",d",M', ["no", "b [cm]", 'd"', "M"]),
    ],
)
def test_header_rows_merge(read, top, headers):
    frame = read(top + "\nA,30,12.5,8\nB,25,9.5,6\n")
    assert (frame.columns, frame.rows()) == (headers, [("A", 30, 12.5, 8), ("B", 25, 9.5, 6)])


@pytest.mark.parametrize(
    "first",
    [
        "A,abc,500,8",
        "A,,,",
        "A,N/A,-,N/A",
        "A,tbd,tbd,tbd",
        "A,abc,,",
        "A,abc,def,8",
        "A,m,500,8",
        "A,in work,,",
        "A,300 mm,500 mm,8 kNm",
        "A,wide,deep,large",
        "A,mm,500,8",
    ],
)
def test_a_poor_first_row_is_still_data(read, first):
    assert read(f"no,b,h,M\n{first}\nB,25,50,6\nC,30,60,7\n")["no"].to_list() == ["A", "B", "C"]


@pytest.mark.parametrize(
    "first", ["300 mm,4Ø20,C30/37", "ca. 300,see drawing,unclear", "tbd,tbd,tbd", "?,,", "#REF!,#NAME?,#VALUE!"]
)
@pytest.mark.parametrize("label", ["", "North"])
def test_a_first_row_of_text_is_data_by_its_values_alone(read, label, first):
    frame = read(f"name of beam,width of web,steel area,concrete\n{label},{first}\nSouth,25,50,6\nEast,30,60,7\n")
    assert (frame.columns[1], frame.height) == ("width of web", 3)


def test_an_index_may_number_the_row_of_units(read):
    assert read(",b,N\n0,cm,tonf\n1,30,12\n").to_dicts() == [{"column 1": 1, "b [cm]": 30, "N [tonf]": 12}]


def test_a_table_without_quantities_has_its_row_of_units_too(read):
    assert read("Frame,Section\nText,Text\nC1,R40\n").rows() == [("C1", "R40")]


def test_the_reach_of_a_unit_is_told_where_the_file_cannot_show_it(read, capsys):
    read("no,b,h,N\n,cm,,kN\nA,30,50,8\n"), read(",Size [cm],,\nno,b,h,e\nA,30,50,8\n")
    gap, group = capsys.readouterr().err.splitlines()
    assert gap.endswith("with units (none for h)") and group.endswith("reach h [cm], e [cm]")


def test_a_percent_sign_may_repeat_the_unit_of_its_header(read):
    assert read("a [%];b\n70%;1,2%\n12,5 %;2\n").rows() == [(70, "1,2%"), (12.5, "2")]


def test_positions_stay_as_typed_and_leave_the_decimal_mark_to_the_numbers(read):
    assert read("Pos;N\n1.1;2,5\n1.9;1.250\n1.10;3\n").rows() == [("1.1", 2.5), ("1.9", 1250), ("1.10", 3)]
    assert read("Pos,N\n1.1,2.5\n1.10,3\n")["Pos"].to_list() == ["1.1", "1.10"]


def test_text_in_a_number_cell_spoils_that_row_only(table):
    opened = table("b;M\n1.250,5;ca. 3\n2,5;1.200\n3;N/A\n4;0,125\n5;#N/A\n")
    frame = opened.collect()
    values, text = pickle.loads(pickle.dumps(opened.numbers))(frame["M"])
    assert frame["M"].to_list() == ["ca. 3", "1200", "N/A", "0.125", "#N/A"]
    assert values.to_list() == [None, 1200, None, 0.125, None]
    assert text.to_list() == [True, False, False, False, True]


def test_names_that_look_like_numbers_stay_as_typed(table):
    opened = table("pos;serial;M\n1.101;12345678901234567890;2,5\nB2;2;3,5\nB3;3;4\n")
    frame = opened.collect()
    assert frame.row(0) == ("1.101", "12345678901234567890", 2.5)
    assert opened.numbers(frame["pos"])[0][0] == 1101


@pytest.mark.parametrize(
    ("content", "point", "comma"),
    [
        ("b;As\n300;1.250\n", 1.25, 1250),
        ("b;As\n300;1,250\n", 1250, 1.25),
        ("b\tAs\n300\t1.250\n", 1.25, 1250),
        ('b,As\n300,"1,250"\n', 1250, 1.25),
        ("pos;As\n1.1;1.250\n1.2;2.400\n", 1.25, 1250),
        ("Pos\tAs\n1.1\t1.250\n1.2\t800\n", 1.25, 1250),
        ("Wand|As\n2.3|1.250\n2.4|800\n", 1.25, 1250),
        ("b\tTeil\tAs\n300\t3.1\t1.250\n300\t3.2\t800\n", 1.25, 1250),
        ("b\tItem no.\tAs\n300\t0.2\t1.250\n300\t1004.5\t800\n", 1.25, 1250),
        ("b;As\n30,5;1.250\n25,5;2.400\n20.5;900\n", 1.25, 1250),
        ('bars,As\n"2,4",1.250\n', 1.25, 1250),
    ],
)
def test_an_ambiguous_number_asks_for_the_decimal_mark(read, content, point, comma):
    with pytest.raises(InputError, match=r"1.250 in column 'As'.*--decimal"):
        read(content)
    assert (read(content, decimal=".")["As"][0], read(content, decimal=",")["As"][0]) == (point, comma)


@pytest.mark.parametrize(
    ("content", "value"),
    [
        ("b,As\n300,1.250\n", 1.25),
        ("As\n1.250\n", 1.25),
        ("As\n1,250\n2,5\n", 1.25),
        ("b;As\n0,125;1.250\n", 1250),
        ("b;As\n3;1.250\n3;12.5\n", 1.25),
        ("b\tAs\n0.5\t1,250\n", 1250),
        ("b;As\n3;1 250,125\n", 1250.125),
        ("b\tfc\tAs\n300\t27.5\t1.250\n", 1.25),
        ("As,b\n300,500\n", 300),
    ],
)
def test_other_cells_settle_an_ambiguous_number(read, content, value):
    assert read(content)["As"][0] == value


@pytest.mark.usefixtures("small_blocks")
@pytest.mark.parametrize(
    ("usual", "late", "first", "last"),
    [
        ("300", "300.5", 300.0, 300.5),
        ("1.50", "n.b.", "1.50", "n.b."),
        ("300", "007", "300", "007"),
        ("300", "N/A", 300, None),
        ("", "abc", None, "abc"),
        ("1.250", "2,5", 1250.0, 2.5),
        ("2,5", "1.250", 2.5, 1250.0),
        ("007", "8", "007", "8"),
        ("300", '12" bar', "300", '12" bar'),
        ('"two\nlines; ""x"""', "ä", 'two\nlines; "x"', "ä"),
    ],
)
def test_a_late_cell_sets_the_type_of_every_batch(table, usual, late, first, last):
    opened = table("row;x\n" + "".join(f"{row};{usual}\n" for row in range(900)) + f"\n900;{late}\n")
    batches = list(opened.batches())
    assert len(batches) > 2
    assert all(batch.schema == opened.schema for batch in batches)
    assert opened.collect().rows() == [(row, first) for row in range(900)] + [(900, last)]
    assert opened.rows == 901


@pytest.mark.usefixtures("small_blocks")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_letters_and_line_ends_may_straddle_blocks(read, encoding):
    rows = [(row, "äö€" * (row % 5 + 1)) for row in range(700)]
    assert read(("a,b\r\n" + "".join(f"{a},{b}\r\n" for a, b in rows)).encode(encoding)).rows() == rows


def test_options_overrule_what_is_found(read):
    frame = read("x:y\nимя:2024\nб:1\n".encode("cp1251"), encoding="cp1251", delimiter=":", header_row=2)
    assert frame.to_dicts() == [{"имя": "б", "2024": 1}]


def test_a_header_alone_is_a_table_without_rows(table):
    assert [(batch.columns, batch.height) for batch in table("b,h\n").batches()] == [(["b", "h"], 0)]


def test_doubtful_rows_are_kept_and_pointed_out(read, capsys):
    assert read('no,note,b\nA,",3\nB,",4\nTotal,,7\n').height == 2
    told = capsys.readouterr().err
    assert "seems to hold further rows" in told
    assert "labelled 'Total'" in told


REFUSED = {
    "is empty": " \n\n",
    "no row of column names": "300,500\n250,400\n",
    "row 3 .* more cells": "name,b,h\nA,300,500\nB,2,250,400\n",
    "never closed.*'B": 'name,b\nA,300\nB,"250\nC,200\n',
    "row 3 .* another table": "b,h\n300,500\nh,b\n400,250\n",
    "row 5 .* another table": "b,h\nmm,mm\n300,500\nb,h\ncm,cm\n25,40\n",
    "row 4 .* another table": "a,b,c,d,N,M\n,,,,kN,kNm\nx,x,x,x,1,2\n,,,,tonf,tonf-m\nx,x,x,x,1,2\n",
    "row 3 .* fewer cells": "b h M\n300 500 8\n250 6\n",
    "zip archive": b"PK\x03\x04abc",
    "not a text file": bytes(range(256)),
    "not utf-16 text": "b,h\n1,2\n".encode("utf-16")[:-1],
    "5,000 columns": ",".join(["b"] * 5000),
    "40,000 characters": "a,b\n" + "x,1\n" * 200 + "x" * 40_000 + ",1\n",
    "too many lines": ",".join(f"c{index}" for index in range(1000)) + "\n1,2" + "\n" * 200_000,
    "row of more than 4 MB": "a,b\n" + "x" * 5_000_000,
}


@pytest.mark.parametrize("message", REFUSED)
def test_an_unusable_file_is_refused_with_its_cause(table, message):
    with pytest.raises(InputError, match=message):
        table(REFUSED[message])


@pytest.mark.parametrize(
    "options",
    [{"encoding": "klingon"}, {"encoding": "hex"}, {"delimiter": ";;"}, {"decimal": ";"}, {"header_row": 0},
     {"header_row": 9}, {"sheet": "A"}],
)  # fmt: skip
def test_a_wrong_option_is_named(table, options):
    with pytest.raises(InputError, match="--" + next(iter(options)).replace("_", "-")):
        table(CLEAN, **options)


def test_a_file_that_changes_between_the_passes_is_refused(table, monkeypatch):
    monkeypatch.setattr(survey, "KEPT_CELLS", -1)
    opened = table(CLEAN)
    table(CLEAN + BODY)
    with pytest.raises(InputError, match="changed while"):
        opened.collect()


def test_csv_in_and_out_loads_no_heavy_library(tmp_path):
    (tmp_path / "in.csv").write_bytes(CLEAN.encode())
    script = (
        "import sys; from rcbatch.files import open_table, write_frames;"
        "write_frames(open_table('in.csv').batches(), 'out.csv');"
        "print(*{'pyarrow', 'pandas', 'fastexcel', 'xlsxwriter'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path).split() == []
