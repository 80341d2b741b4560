"""Messages advise on the options of `rcbatch run`. For a study, they name the keys of its file instead."""

import re
from functools import partial

from rcbatch.messages import reworded


def _setting(found: re.Match[str]) -> str:
    formula = found[2] if found[2].startswith(("'", '"', "...")) else f'"{found[2]}"'
    return f"with {found[1]} = {formula} in [set]"


def _for_study(message: str) -> str:
    message = re.sub(r"(?:--set|\[set\]) (\w+)=n\b", r'[set] \1 = "n"', message)
    message = re.sub(r"(?:with --set|in \[set\]) (\S+?)=('.*?'(?![\w\"])|\".*?\"|\.\.\.|-?\w+)", _setting, message)
    message = message.replace("with --set", "in [set]")
    message = re.sub(r"--decimal ([.,])(?= or|$)", r'[table] decimal = "\1"', message)
    message = re.sub(r"--(sheet|encoding|delimiter|decimal)\b", r"[table] \1", message)
    return message.replace("--header-row", "[table] header_row").replace("--units", "the key units")


worded_for_study = partial(reworded, _for_study)
