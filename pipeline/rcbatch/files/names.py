"""Column names: trimmed, never empty, and unique."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

from rcbatch.messages import first_few, note
from rcbatch.units import split_header


@lru_cache(maxsize=8192)
def fold(name: str) -> str:
    """A name without the differences of case, spaces, underscores and kinds of apostrophe."""
    return re.sub(r"[\s_]", "", re.sub("[′’´`]", "'", name)).casefold()


def is_pattern(header: str) -> bool:
    """Whether Polars would take a header for a choice of columns."""
    return header == "*" or (header.startswith("^") and header.endswith("$"))


def unique_names(table: str, headers: Sequence[str], positions: Sequence[int] | None = None) -> list[str]:
    """Usable names. An empty header becomes `column 7`, by its position from 0; a second `d [cm]` is `d 2nd [cm]`.

    A plain number would not do as the suffix: `d 2` and `As_2` read as the top steel.
    """
    headers = [unicodedata.normalize("NFC", header.strip()) for header in headers]
    taken = set(headers)
    seen = Counter[str]()
    names, renamed = [], []
    for position, header in zip(positions or range(len(headers)), headers, strict=True):
        name = wanted = f"column {header}" if is_pattern(header) else header or f"column {position + 1}"
        if name != header and header:
            note(f"{table} has the header '{header}', which Polars would take for a pattern; it becomes '{name}'")
        seen[wanted] += 1
        if seen[wanted] > 1 or (name != header and name in taken):
            stem = split_header(wanted)[0]
            seen[wanted] = max(seen[wanted], 2)
            while (name := f"{stem} {_ordinal(seen[wanted])}{wanted[len(stem) :]}") in taken:
                seen[wanted] += 1
            renamed.append(f"'{name}'")
        taken.add(name)
        names.append(name)
    if renamed:
        note(f"{table} repeats headers; the later columns are named {first_few(renamed, 4)}")
    return names


def _ordinal(number: int) -> str:
    return f"{number}{'th' if number % 100 in (11, 12, 13) else {1: 'st', 2: 'nd', 3: 'rd'}.get(number % 10, 'th')}"
