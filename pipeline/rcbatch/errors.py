"""What rcbatch tells its user: one exception for unusable input, and notes on standard error."""

import difflib
import re
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

_in_study = ContextVar("in_study", default=False)


class InputError(ValueError):
    """A file, table, formula or call that cannot be used. The message is one plain sentence that names the cause."""


def _for_study(message: str) -> str:
    """A message with the keys of a study file in place of the options of `rcbatch run`."""
    message = re.sub(r"(?:with --set|in \[set\]) (\S+?)=('col\(.*?\"\)'|\.\.\.)", r"with \1 = \2 in [set]", message)
    message = re.sub(r"(?:--set|\[set\]) (\w+)=n\b", r'[set] \1 = "n"', message).replace("with --set", "in [set]")
    message = re.sub(r"--decimal ([.,])(?= or|$)", r'[table] decimal = "\1"', message)
    message = re.sub(r"--(sheet|encoding|delimiter|decimal)\b", r"[table] \1", message)
    return message.replace("--header-row", "[table] header_row").replace("--units", "the key units")


@contextmanager
def worded_for_study() -> Iterator[None]:
    """Within this, errors and notes advise on a study file."""
    token = _in_study.set(True)
    try:
        yield
    except InputError as error:
        error.args = (_for_study(str(error)),)
        raise
    finally:
        _in_study.reset(token)


def note(message: str) -> None:
    """Tell the user something that does not stop the work."""
    print(f"rcbatch: {_for_study(message) if _in_study.get() else message}", file=sys.stderr)


def nearest(name: str, candidates: Iterable[str], cutoff: float = 0.5, shown: Mapping[str, str] | None = None) -> str:
    """A clause that suggests the candidate closest to `name`, or nothing if none is close. `shown` respells it."""
    folded = {candidate.casefold(): shown[candidate] if shown else candidate for candidate in candidates}
    close = difflib.get_close_matches(name.casefold(), folded, n=1, cutoff=cutoff)
    return f" (did you mean '{folded[close[0]]}'?)" if close else ""
