"""Cut delimited text into blocks of whole rows with regular quotes and line ends, so that Polars can parse each."""

import re
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from rcbatch.errors import InputError
from rcbatch.files import limits

_QUOTE, _LF, _CR = b'"\n\r'


def blocks(name: str, pieces: Iterable[bytes], delimiter: str) -> Iterator[bytes]:
    """Blocks that each end with a row's line feed. Cells that spaces separate come separated by tabs."""
    rest = b""
    for piece in pieces:
        # A carriage return at the very end may be half of a Windows line end.
        end = piece.rfind(b"\n") + 1 or piece.rfind(b"\r", 0, -1) + 1
        block, unfinished = _whole_rows(rest + memoryview(piece)[:end], delimiter) if end else (b"", b"")
        rest = (unfinished if end else rest) + piece[end:]
        if block:
            yield block
        if len(rest) > limits.ROW_BYTES:
            if unfinished:
                raise _unclosed(name, unfinished)
            raise InputError(f"{name} has a row of more than {limits.ROW_BYTES >> 20} MB, which is the limit")
    # Old DOS programs end a file with Ctrl-Z.
    if rest := rest.removesuffix(b"\x1a"):
        block, unfinished = _whole_rows(rest + b"\n", delimiter)
        if unfinished:
            raise _unclosed(name, unfinished)
        yield block


def separator_of(delimiter: str) -> str:
    """What separates the cells in `blocks`."""
    return "\t" if delimiter == " " else delimiter


def row_ends(block: bytes) -> NDArray[np.intp]:
    """The offset just past each row."""
    return _unquoted(block, _LF) + 1


def cells_per_row(block: bytes, separator: str) -> NDArray[np.intp]:
    return np.diff(np.searchsorted(_unquoted(block, ord(separator)), row_ends(block)), prepend=0) + 1


def leading_zeros(block: bytes, separator: int) -> int:
    """How often a zero and another digit follow the start, the separator, or a byte up to + (space, quote)."""
    data, step = np.frombuffer(block, np.uint8), 1 << 17  # in steps that stay in the cache
    count = int(block[:1] == b"0" and block[1:2].isdigit())
    for start in range(0, len(data), step):
        part = data[start : start + step + 2]
        found = part[:-2] <= ord("+")
        found |= part[:-2] == separator
        found &= part[1:-1] == ord("0")
        if found.any():
            count += int(np.count_nonzero(found & (part[2:] - ord("0") < 10)))
    return count


def _unclosed(name: str, row: bytes) -> InputError:
    start = row[:40].decode(errors="ignore").splitlines()[0]
    return InputError(f"{name} has a quotation mark that is never closed, in the row that starts {start!r}")


def _unquoted(block: bytes, byte: int) -> NDArray[np.intp]:
    """Where this byte stands outside quotes."""
    data = np.frombuffer(block, np.uint8)
    found = np.flatnonzero(data == byte)
    if _QUOTE not in block:
        return found
    return found[np.searchsorted(np.flatnonzero(data == _QUOTE), found) % 2 == 0]


def _whole_rows(text: bytes, delimiter: str) -> tuple[bytes, bytes]:
    """Regular rows, and the last row if a quoted cell in it is still open."""
    if delimiter == " ":
        text = _spaces_to_tabs(text)
    separator = separator_of(delimiter).encode()
    still_open = False
    if _QUOTE in text:
        if not _quotes_are_regular(text, separator):
            text = _requote(text, separator)
        still_open = np.count_nonzero(np.frombuffer(text, np.uint8) == _QUOTE) % 2 == 1
    if _CR in text:
        data = np.frombuffer(text + b"\0", np.uint8)
        returns = _unquoted(text, _CR)
        if len(lone := returns[data[returns + 1] != _LF]):
            data = data.copy()
            data[lone] = _LF
            text = data[:-1].tobytes()
    if not still_open:
        return text, b""
    ends = row_ends(text)
    end = int(ends[-1]) if len(ends) else 0
    return text[:end], text[end:]


def _quotes_are_regular(text: bytes, separator: bytes) -> bool:
    """Whether every quotation mark opens a cell, closes one, or is doubled inside one."""
    data = np.frombuffer(text, np.uint8)
    quotes = np.flatnonzero(data == _QUOTE)
    edge = np.zeros(256, bool)
    edge[[_QUOTE, _LF, _CR, separator[0]]] = True
    # The text ends with a line end, which index -1 finds before a quotation mark at the very start.
    return bool(edge[data[quotes[0::2] - 1]].all() and edge[data[quotes[1::2] + 1]].all())


def _requote(text: bytes, separator: bytes) -> bytes:
    """Drop the spaces around quoted cells, and quote the cells that hold a stray mark, such as d" or 12" bar."""
    ends = re.escape(separator) + rb"\r\n"
    inside = rb'"(?:[^"]++|"")*+'
    cell = rb'(?<![^%b])(?: *+(%b") *+(?![^%b])| *+(%b)\Z|([^"%b]*+"[^%b]*+))' % (
        ends,
        inside,
        ends,
        inside,
        ends,
        ends,
    )
    return re.sub(cell, lambda found: found[1] or found[2] or b'"%b"' % found[3].replace(b'"', b'""'), text)


def _spaces_to_tabs(text: bytes) -> bytes:
    """Separate aligned columns by single tabs. A bracket stays with the name before it, as in `b [cm] h [cm]`."""
    cell = rb'"[^"\r\n]*+"(?!\S)|\S++(?:(?<![\])]) [\[(][^\[\]()\r\n]*+[\])])?'
    lines = (line.removeprefix(b"# ") for line in text.splitlines())
    return b"".join(b"\t".join(re.findall(cell, line)) + b"\n" for line in lines)
