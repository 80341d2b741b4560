"""The manual's examples run and print what the pages show, its pictures can be redrawn, and its links lead somewhere.

An `output` block shows lines that the example before it prints on a terminal, with … for anything that is left out.
A `toml` block that starts with the comment `# data/...` quotes lines of that file.
"""

import re
import runpy
import shutil
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

ROOT = Path(__file__).resolve().parent.parent
DOCS = ROOT / "docs"
manual = SimpleNamespace(**runpy.run_path(DOCS / "pictures" / "redraw.py"))
every_page = pytest.mark.parametrize("page", manual.PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())


def lines(text):
    """Without colours, rules or the spaces that align columns."""
    plain = re.sub(r"\x1b\[[\d;]*m|─", "", text)
    return [" ".join(line.split()) for line in plain.splitlines() if line.strip()]


def missing(shown, text):
    whole = " ".join(lines(text))
    return [line for line in lines(shown) if not re.search(".*".join(map(re.escape, line.split("…"))), whole)]


@every_page
def test_examples_run_and_give_what_is_shown(page, cli, data, capfd, monkeypatch, forgetting_methods):
    shutil.copytree(data, "data")
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setenv("COLUMNS", "120")
    namespace, printed = {"__name__": "example"}, ""
    for language, block in manual.blocks(page):
        if language == "python":
            exec(compile(block, page.name, "exec"), namespace)
            printed = "".join(capfd.readouterr())
        elif language == "sh":
            printed = ""
            for command in manual.commands(block):
                briefly = ["--rows", "100", "--no-peers"] if command[0] == "bench" else []
                code, out, err = cli(*command, *briefly)
                assert code == 0, (command, err)
                assert "rcbatch: warning" not in err or "rcbatch: warning" in page.read_text(encoding="utf-8"), err
                printed += out + err
        elif language == "output":
            assert missing(block, printed) == [], printed
        elif language == "toml" and block.startswith("# data/"):
            path, quoted = block.removeprefix("# ").split("\n", 1)
            assert missing(quoted, Path(path).read_text(encoding="utf-8")) == []
    assert [name for name in manual.pictures(page) if name != "signs.png" and not any(Path().rglob(name))] == []


@pytest.mark.parametrize("name", ["signs.png", "front.png"])
def test_a_picture_is_redrawn(name, tmp_path):
    manual.redraw(name, tmp_path)
    assert (tmp_path / name).read_bytes().startswith(b"\x89PNG")


def test_each_picture_is_shown_and_small():
    files = [file for file in (DOCS / "pictures").iterdir() if file.suffix in (".png", ".svg")]
    assert {file.name for file in files} == {name for page in manual.PAGES for name in manual.pictures(page)}
    assert [file.name for file in files if file.stat().st_size > 100_000] == []


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.S | re.M)


def links(page):
    """The file and the anchor of each link and picture."""
    found = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", re.sub(r"`[^`\n]*`", "", prose(page)))
    return [((page.parent / path).resolve() if path else page, anchor) for path, anchor in found]


def anchors(page):
    """As GitHub makes them from the headings."""
    return {re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in re.findall(r"(?m)^#+ (.*)", prose(page))}


@every_page
def test_links_lead_somewhere(page):
    assert [(to, at) for to, at in links(page) if not to.exists() or (at and at not in anchors(to))] == []


def test_the_index_lists_every_page():
    index = DOCS / "README.md"
    assert set(DOCS.rglob("*.md")) - {to for to, _ in links(index)} == {index}
    assert index in {to for to, _ in links(ROOT / "README.md")}


def test_the_code_and_the_examples_name_pages_that_exist():
    files = [*ROOT.glob("data/studies/*.toml"), *ROOT.glob("pipeline/**/*.py"), *ROOT.glob("kernels/**/*.py")]
    named = {path for file in files for path in re.findall(r"\bdocs/[\w/-]+\.md", file.read_text(encoding="utf-8"))}
    assert named
    assert [path for path in named if not (ROOT / path).exists()] == []
