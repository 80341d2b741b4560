"""Seeded fuzzing of the text reader. RCBATCH_FUZZ_CASES sets the number of cases for a longer run."""

import csv
import io
import os
import random

import pytest

from rcbatch.errors import InputError
from rcbatch.files import decoding, open_table, survey, working_through

CASES = int(os.environ.get("RCBATCH_FUZZ_CASES", 60))
NAMES = ["B1", "Träger 2", 'bar 12"', "a, b", "x; y", "two\nlines", "series 3 of 4", "T-1.5", "O'Neil"]
SPLINTERS = [
    *(bytes([byte]) for byte in b'",;\t \r\n\0.-#0[(\xff\xc3'),
    b'""',
    b"mm",
    b"N/A",
    b"1.234",
    b"\xff\xfe",
    b"sep=",
]


def saved_table(rng):
    """A table's header and rows, and its bytes as some program in some country would save them."""
    delimiter, mark = rng.choice(",;\t|"), rng.choice(".,")
    thousands = rng.choice(["", "", " ", "," if mark == "." else "."])
    decimals = [rng.choice([0, 0, 1, 2, 3]) for _ in range(rng.randint(2, 5))]
    if (delimiter, mark, thousands) == (",", ",", "."):
        decimals[0] = 1  # with commas between the cells and nothing else to go by, 1.234 is a fraction by definition

    def spell(number, places):
        if number is None:
            return rng.choice(["", "N/A", "-"])
        return f"{number:,.{places}f}".translate({ord(","): thousands, ord("."): mark})

    header = ["name", *rng.sample(["b", "h", "d", "As", "M", "N", "f'c"], len(decimals))]
    rows = [
        (rng.choice(NAMES), *(round(rng.uniform(-1, 9) * 10 ** rng.randint(0, 4), places) for places in decimals))
        for _ in range(rng.choice([1, 2, 5, 20]))
    ]
    rows[1:] = [(row[0], *(None if rng.random() < 0.1 else cell for cell in row[1:])) for row in rows[1:]]
    lines = [*rng.choice([[], [], [["Beam tests"], []], [["Project:", "Bridge"], ["Rows:", "3"], []]]), header]
    if rng.random() < 0.3:
        lines.append(["", *["cm"] * len(decimals)])
        header = ["name", *(f"{name} [cm]" for name in header[1:])]
    for name, *numbers in rows:
        lines += [[name, *map(spell, numbers, decimals)]] + [[]] * (rng.random() < 0.1)
    text, trailing = io.StringIO(), [""] * rng.choice([0, 0, 2])
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    writer = csv.writer(text, delimiter=delimiter, lineterminator=rng.choice(["\n", "\r\n"]), quoting=quoting)
    writer.writerows(line + trailing for line in lines)
    return header, rows, text.getvalue().encode(rng.choice(["utf-8", "utf-8", "utf-8-sig", "utf-16", "cp1252"]))


@pytest.fixture
def attempt(tmp_path, monkeypatch):
    def opened(rng, content, draft=False):
        monkeypatch.setattr(decoding, "FIRST_PIECE", rng.choice([300, 65536]))
        monkeypatch.setattr(decoding, "PIECE", 150)
        monkeypatch.setattr(survey, "KEPT_CELLS", rng.choice([0, 30, 10**6]))
        (tmp_path / "fuzz.csv").write_bytes(content)
        return open_table(tmp_path / "fuzz.csv", draft=draft)

    return opened


def test_a_saved_table_is_read_exactly_or_the_decimal_mark_is_asked_for(attempt):
    asked = 0
    for seed in range(CASES):
        rng = random.Random(seed)
        header, rows, content = saved_table(rng)
        try:
            frame = attempt(rng, content).collect()
        except InputError as error:
            assert "--decimal" in str(error), (seed, content)
            asked += 1
        else:
            assert (frame.columns, frame.rows()) == (header, rows), (seed, content)
    assert asked < CASES / 4


def damaged(rng):
    content = bytearray(saved_table(rng)[2])
    for _ in range(rng.choice([1, 2, 8])):
        start = rng.randrange(len(content) + 1)
        content[start : start + rng.choice([0, 0, 1, 5, 60])] = rng.choice(SPLINTERS)
    return content


def test_a_draft_ends_in_the_same_table_or_error(attempt):
    def outcome(seed, draft):
        rng = random.Random(seed)
        content = damaged(rng) if seed % 2 else saved_table(rng)[2]
        try:
            frame, numbers = working_through(attempt(rng, content, draft), lambda it: (it.collect(), it.numbers))
        except InputError as error:
            return str(error)
        return frame.schema, frame.write_csv(), numbers

    for seed in range(CASES):
        assert outcome(seed, True) == outcome(seed, False), seed


def test_a_damaged_file_gives_a_sound_table_or_one_sentence(attempt):
    for seed in range(CASES):
        rng = random.Random(-seed)
        content = damaged(rng)
        try:
            table = attempt(rng, content)
        except InputError as error:
            assert "\n" not in str(error), (seed, content)
            continue
        batches = list(table.batches())
        assert all(batch.schema == table.schema for batch in batches), (seed, content)
        assert sum(batch.height for batch in batches) == table.rows, (seed, content)
        assert all(len(table.numbers(cells)[0]) == len(cells) for cells in batches[0]), (seed, content)
