"""Keep text that looks like a formula from running when a spreadsheet opens a CSV file.

Such text is written behind an apostrophe, and read without it. Text that already starts so gets one more.
"""

import polars as pl

_RISKY = r"'*(?:\s*[=+@＝＋－＠-]|[\t\r\n])"
# A signed number or a dash is no formula, and a number must stay one.
_HARMLESS = r"^(?:[+-][0-9.,]*(?:[0-9][eE][+-]?[0-9]+)?|--|-inf)$"


def protect(text: pl.Series) -> pl.Series:
    least, greatest = text.min(), text.max()
    if isinstance(least, str) and isinstance(greatest, str) and "A" <= least <= greatest < "~":  # far quicker to see
        return text
    risky = text.str.contains(f"^{_RISKY}")
    if not risky.any():
        return text
    return ("'" + text).zip_with(risky & ~text.str.contains(_HARMLESS), text).alias(text.name)


def restore(text: pl.Series) -> pl.Series:
    if not text.str.starts_with("'").any():
        return text
    return text.str.slice(1).zip_with(text.str.contains(f"^'{_RISKY}"), text)
