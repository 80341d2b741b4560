"""Find what separates the cells of a text file."""

import re

from rcbatch.files.header import SAMPLE_ROWS
from rcbatch.files.numbers import is_number

_DELIMITERS = ("\t", ";", ",", "|")


def declared_delimiter(head: str) -> str | None:
    """The delimiter in a first line such as `sep=;`, which is meant for Excel."""
    found = re.match(r'"?sep=([\t -!#-~])"?[\r\n]', head, re.IGNORECASE)
    return found[1] if found else None


def find_delimiter(head: str) -> str:
    """The delimiter that parts a row of names and leaves the most digits in whole numbers; a space for aligned columns.

    Counting delimiters would not do: `1,5;2,5` has more commas than semicolons.
    """
    head = re.sub(r'(?<![^\s,;|])"(?:[^"]++|"")*+"', _without_delimiters, head)
    lines = [line for line in re.split(r"[\r\n]+", head) if line.strip()][: 2 * SAMPLE_ROWS]
    scores = {delimiter: _score([line.split(delimiter) for line in lines]) for delimiter in _DELIMITERS}
    best = max(scores, key=lambda delimiter: scores[delimiter])
    if not scores[best][0] and _score([re.split(r"\s+(?![\s\[(])", line.strip()) for line in lines])[0]:
        return " "
    if scores[best][0] or 2 * scores[best][1] >= len(lines) > 0:
        return best
    if scores[best][1] and not any(is_number(line.strip()) for line in lines):
        return best
    # A single column: any delimiter that does not split its numbers will do.
    return next((delimiter for delimiter in ",;\t|" if not any(delimiter in line for line in lines)), ",")


def _without_delimiters(quoted: re.Match[str]) -> str:
    text = quoted[0][1:-1].strip()
    return "0" * len(text) if is_number(text) else "text"


def _score(rows: list[list[str]]) -> tuple[int, int, int]:
    """The characters in numbers, the rows and the cells that a delimiter gives; nothing unless it parts some names."""
    rows = [[cell.strip() for cell in row] for row in rows if len(row) > 1]
    if not any(re.search(r"[^\W\d]", cell) and not is_number(cell) for row in rows for cell in row):
        return 0, 0, 0
    return sum(len(cell) for row in rows for cell in row if is_number(cell)), len(rows), sum(map(len, rows))
