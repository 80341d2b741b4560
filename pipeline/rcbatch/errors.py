"""The one exception for unusable input, and the suggestions that its messages make."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """A file, table, formula or call that cannot be used. The message is one plain sentence that names the cause."""


def reason_of(error: BaseException) -> str:
    """What a library's error says, in one line."""
    return str(error).strip().partition("\n")[0] or type(error).__name__


def nearest(name: str, candidates: Iterable[str], cutoff: float = 0.5) -> str:
    """A clause that suggests the candidate closest to `name`, or nothing if none is close."""
    folded = {candidate.casefold(): candidate for candidate in candidates}
    close = difflib.get_close_matches(name.casefold(), folded, n=1, cutoff=cutoff)
    return f" (did you mean '{folded[close[0]]}'?)" if close else ""
