"""What rcbatch tells its user, through the logger "rcbatch": the receipt, notes and warnings.

Notes and warnings go to standard error unless the logger's level is raised. The receipt needs the level INFO.
"""

import logging
import re
import sys
import threading
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import NamedTuple

from rcbatch.errors import InputError

RECEIPT, NOTE, WARNING, ERROR = logging.INFO, logging.INFO + 5, logging.WARNING, logging.ERROR

logger = logging.getLogger("rcbatch")
_wording: ContextVar[Callable[[str], str]] = ContextVar("wording", default=str)
_silent = ContextVar("silent", default=False)


class _StandardError(logging.Handler):
    """Prints a message, unless the program's own logging does so too."""

    def emit(self, record: logging.LogRecord) -> None:
        others = [*logger.handlers, *(logging.root.handlers if logger.propagate else ())]
        if not any(getattr(each, "stream", None) is sys.stderr and each.level <= record.levelno for each in others):
            with suppress(OSError):  # nobody reads it any more, but the work goes on
                print(f"rcbatch: {'warning: ' * (record.levelno == WARNING)}{record.getMessage()}", file=sys.stderr)


logger.addHandler(_StandardError())
if logging.getLevelName(NOTE) == f"Level {NOTE}":
    logging.addLevelName(NOTE, "NOTE")


def is_shown(level: int) -> bool:
    least = logger.level or min(logger.getEffectiveLevel(), NOTE)
    return level >= least and level > logging.root.manager.disable and not _silent.get()


def tell(level: int, *lines: str) -> None:
    if is_shown(level):
        text = "\n".join(printable(_wording.get()(line)) for line in lines)
        logger.handle(logger.makeRecord(logger.name, level, "", 0, text, (), None))


def note(message: str) -> None:
    """Tell the user something that does not put the results in doubt."""
    tell(NOTE, message)


def warn(message: str) -> None:
    """Tell the user that the results may answer another question than the one asked."""
    tell(WARNING, message)


@contextmanager
def showing(level: int) -> Iterator[None]:
    """Within this, the messages from this level up are shown."""
    before = logger.level
    logger.setLevel(level)
    try:
        yield
    finally:
        logger.setLevel(before)


@contextmanager
def silence() -> Iterator[None]:
    """Within this, the calling thread shows nothing."""
    token = _silent.set(True)
    try:
        yield
    finally:
        _silent.reset(token)


@contextmanager
def reworded(wording: Callable[[str], str]) -> Iterator[None]:
    """Within this, messages and each `InputError` pass through `wording`."""
    token = _wording.set(wording)
    try:
        yield
    except InputError as error:
        error.args = (wording(str(error)),)
        raise
    finally:
        _wording.reset(token)


class Remark(NamedTuple):
    """A message that is kept, for a report or to be sent from a worker. There is one for each `subject`."""

    level: int
    text: str
    subject: str

    def __str__(self) -> str:
        return "warning: " * (self.level == WARNING) + self.text


class Remarks:
    """The notes and warnings of one job. They are only collected until `speak` is called."""

    def __init__(self, remarks: Iterable[Remark] = ()) -> None:
        self._kept = {each.subject: each for each in remarks}
        self._aloud, self._lock = False, threading.Lock()

    def __iter__(self) -> Iterator[Remark]:
        return iter(list(self._kept.values()))

    def note(self, text: str, subject: str = "") -> None:
        self.add(Remark(NOTE, text, subject or text))

    def warn(self, text: str, subject: str = "") -> None:
        self.add(Remark(WARNING, text, subject or text))

    def add(self, *remarks: Remark) -> None:
        with self._lock:
            for each in remarks:
                if each.subject not in self._kept:
                    self._kept[each.subject] = each
                    if self._aloud:
                        tell(each.level, each.text)

    def speak(self) -> None:
        """Tell the remarks so far, and from now on each one as it comes."""
        for each in () if self._aloud else self:
            tell(each.level, each.text)
        self._aloud = True


def printable(text: str) -> str:
    """A user's text on one line, without the characters that would steer a terminal."""
    return text if text.isprintable() else re.sub(".", lambda c: c[0] if c[0].isprintable() else " ", text, flags=re.S)


def excerpt(text: str, most: int = 60) -> str:
    """A user's text, short enough for a message or a label."""
    line = " ".join(printable(text).split())
    return line if len(line) <= most else line[: most - 3] + "..."


def listed(words: Iterable[str], last: str = "and") -> str:
    """The words as `a, b and c`."""
    *first, final = words
    return f"{', '.join(first)} {last} {final}" if first else final


def first_few(words: Sequence[str], most: int) -> str:
    """The words as `a, b, c`, with `and more` in place of those past the `most`."""
    return ", ".join(words[:most]) + " and more" * (len(words) > most)


def count(rows: int) -> str:
    return f"{rows:,} row{'' if rows == 1 else 's'}"


def commonest(reasons: Counter[str], most: int = 3) -> str:
    """The most frequent reasons with their counts."""
    ranked = sorted(reasons.items(), key=lambda item: (-item[1], item[0]))
    return "; ".join([f"{number:,} × {reason}" for reason, number in ranked[:most]] + ["..."] * (len(ranked) > most))
