"""The command as a process among others: pipes, Ctrl-C, shells, and the memory that it is given."""

import codecs
import subprocess
import sys

import pytest

import rcbatch
from rcbatch.studies import result_size

COMMAND = [sys.executable, "-m", "rcbatch"]
STUDY = {"set": {"b": 300, "h": 500, "d": 450, "fc": 30, "fy": 500}, "analysis": [{"name": "capacity"}]}


@pytest.mark.parametrize("arguments", [["table", "geyer"], ["describe", "capacity"], ["--help"]])
def test_a_closed_pipe_is_no_failure(arguments):
    with subprocess.Popen([*COMMAND, *arguments], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait(60)) == (b"", 0)


@pytest.mark.parametrize("module", ["typer", "polars", "numba"])
@pytest.mark.parametrize("caught", ["pass", "raise ImportError from None"])
def test_ctrl_c_while_a_library_is_imported(module, caught):
    program = f"""
import signal, sys
class Interrupting:
    def find_spec(self, name, *_):
        if name == {module!r}:
            try:
                signal.raise_signal(signal.SIGINT)
            finally:
                {caught}
sys.meta_path.insert(0, Interrupting())
sys.argv[1:] = ["run", "stress", "x.csv"]
from rcbatch.__main__ import main
main()
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, timeout=60)
    assert (done.returncode, done.stderr) == (130, b"")


@pytest.mark.parametrize(
    "arguments",
    [("--set", "b='col(W (mm))'"), ("--set", "b=col(W (mm))"), ("--where", "mode==steel"), ("--where", "'M_u>9'")],
)
def test_quotes_that_the_shell_has_taken(cli, data, arguments):
    code, _, told = cli("run", "capacity", data / "beams.csv", *arguments)
    assert (code, "double ones outside and single ones inside" in told) == (2, True)


def test_a_plain_mistake_is_not_blamed_on_the_shell(cli, data):
    assert "quotes" not in cli("run", "capacity", data / "beams.csv", "--where", "M_uu > 1")[2]


@pytest.mark.parametrize("path", [r"C:\Users\me\a.csv", r"D:\data\a.csv", r"C:\temp\new.csv"])
def test_backslashes_in_a_study_file(cli, tmp_path, path):
    (tmp_path / "s.toml").write_text(f'[table]\npath = "{path}"\n[[analysis]]\nname = "stress"')
    assert "write a path with / or in single quotes" in cli("study", "s.toml")[2]


def test_every_command_can_mark_its_csv_for_excel(cli, data, tmp_path):
    cli("run", "capacity", data / "beams.csv", "--bom", "-o", "a.csv")
    cli("study", data / "studies/cheapest-beam.toml", "--bom", "-o", "b.csv")
    cli("evaluate", "capacity", data / "example-tests.csv", "--measured", "M_test", "--bom", "-o", "c")
    every_row = rcbatch.study(STUDY | {"grid": {"As": [900]}}, output=tmp_path / "d.csv", bom=True)
    assert {(tmp_path / each).read_bytes()[:3] for each in ("a.csv", "b.csv", "c/rows.csv", "d.csv")} == {
        codecs.BOM_UTF8
    }
    assert every_row.collect()["As"].to_list() == [900]


@pytest.mark.parametrize("result", [{"minimize": "M_u", "per": "As"}, {"statistics": "M_u", "per": "half"}])
def test_more_groups_than_fit_are_refused_at_once(monkeypatch, tmp_path, result):
    monkeypatch.setattr(result_size, "_memory", lambda: 10**7)
    study = STUDY | {"set": STUDY["set"] | {"half": "As / 2"}, "result": result}
    with pytest.raises(rcbatch.InputError, match=r"per gives at least .* groups"):
        rcbatch.study(study | {"grid": {"As": {"from": 500, "to": 3000, "count": 10**9}}}, output=tmp_path / "a.csv")
    assert rcbatch.study(study | {"grid": {"As": [500, 900], "N": {"from": 0, "to": 9, "count": 10**5}}}).height == 2


def test_a_parameter_that_only_forms_groups_is_used(capsys):
    rcbatch.study(STUDY | {"grid": {"As": [900], "case": ["a", "b"]}, "result": {"minimize": "As", "per": "case"}})
    assert "nothing uses" not in capsys.readouterr().err
