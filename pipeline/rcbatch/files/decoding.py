"""A text file in any encoding as UTF-8, a piece at a time."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path

from rcbatch.errors import InputError

FIRST_PIECE = 64 << 10
PIECE = 8 << 20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SIGNATURES = {
    b"PK\x03\x04": "a workbook or zip archive",
    b"PAR1\x15": "a Parquet file",
    b"ARROW1\0": "an Arrow file",
    b"\x1f\x8b": "a gzip archive",
    b"\xd0\xcf\x11\xe0": "an old Excel workbook",
    b"%PDF-": "a PDF document",
}


class Decoder:
    """Reads a file as UTF-8. `guessed` turns true once a byte that is not UTF-8 was taken as Windows-1252."""

    def __init__(self, name: str, path: Path, encoding: str | None) -> None:
        self.name, self.path, self.guessed = name, path, False
        with path.open("rb") as file:
            head = file.read(4096)
        for signature, kind in _SIGNATURES.items():
            if head.startswith(signature):
                raise InputError(f"{name} is {kind}, not the text that its extension promises")
        self.encoding = encoding or _marked_encoding(head)
        if not self.encoding and 20 * len(re.findall(rb"[\x01-\x08\x0e-\x19]", head)) > len(head):
            raise InputError(f"{name} is not a text file")

    def pieces(self) -> Iterator[bytes]:
        """The text without its byte-order mark. The first piece is small, so that a look at the top is quick."""
        decoder = codecs.getincrementaldecoder(self.encoding or "utf-8")(
            "strict" if self.encoding else "surrogateescape"
        )
        first = True
        try:
            with self.path.open("rb") as file:
                while raw := file.read(FIRST_PIECE if first else PIECE):
                    if self.encoding or not raw.isascii() or decoder.getstate()[0]:
                        raw = self._encode(decoder.decode(raw))
                    yield raw.removeprefix(codecs.BOM_UTF8) if first else raw
                    first = False
            yield self._encode(decoder.decode(b"", final=True))
        except UnicodeError:
            raise InputError(f"{self.name} is not {self.encoding} text; give its encoding with --encoding") from None
        except OSError as error:
            raise InputError(f"cannot read {self.name}: {error.strerror}") from None

    def _encode(self, text: str) -> bytes:
        try:
            return text.encode()
        except UnicodeEncodeError:
            if self.encoding:
                raise
        self.guessed = True
        return re.sub("[\udc80-\udcff]+", _as_windows_1252, text).encode()


def _as_windows_1252(stray: re.Match[str]) -> str:
    return stray[0].encode(errors="surrogateescape").decode("cp1252", errors="replace")


def _marked_encoding(head: bytes) -> str | None:
    """The encoding that a byte-order mark declares, or that the zero bytes of UTF-16 betray."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if 4 * abs(even - odd) > len(head):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
