"""What each column of a text file or sheet holds, found from all of its cells: its type and the decimal mark."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import polars as pl

from rcbatch.errors import InputError
from rcbatch.files import limits
from rcbatch.files.names import unique_names
from rcbatch.files.numbers import AMBIGUOUS, ANY_NUMBER, NUMBER, OTHER_MARK, SIMPLE, Numbers, is_missing, respell
from rcbatch.messages import note
from rcbatch.units import split_header

# Leading zeros, or more digits than an integer holds: a name that must stay as typed.
_IDENTIFIER = "^[+-]?(?:0[0-9]|[0-9]{19,}$)"
_NAMES_LABELS = re.compile(
    r"(?i)(?:.*[\s_.-])?(?:#|pos|posn|position|no|nr|n°|num|number|id|item|mark|name|label|ref|lfd|tag|member|beam|"
    r"column|element|section|specimen|case|clause|bauteil|stab)\.?"
)
_OUTLINE = r"^[1-9][0-9]{0,2}\.[0-9]{1,2}$"


@dataclass
class Column:
    """A tally of the cells seen so far."""

    percent: bool = False  # its header says so, and a cell may repeat the sign
    labels: bool = False  # its header is one such as Pos or No.
    numbers: int = 0
    text: int = 0
    missing: int = 0
    identifier: bool = False
    plain: bool = True  # Polars reads every cell as a number, as it stands
    native: bool = False  # some cells are a workbook's own numbers
    fractional: set[str] = field(default_factory=set)  # decimal marks under which some number is not whole
    certain: Counter[str] = field(default_factory=Counter)  # numbers that only this decimal mark explains
    ambiguous: dict[str, str] = field(default_factory=dict)  # a cell such as 1.234, by the mark that it holds
    outline: bool = True  # all its fractions are like 1.1 and 2.10, as the positions of a list are
    counts_from_one: bool = False  # one of them is like 3.1

    @classmethod
    def under(cls, header: str) -> "Column":
        unit = split_header(header)[1]
        percent = unit is not None and (unit.dimension, unit.factor) == ("ratio", 0.01)
        return cls(percent=percent, labels=_NAMES_LABELS.fullmatch(header) is not None, outline=unit is None)

    @property
    def empty(self) -> bool:
        return not (self.numbers or self.text or self.missing)

    def add_text(self, cells: pl.Series, name: str) -> None:
        cells = cells.drop_nulls()
        if cells.is_empty():
            return
        if _longest(cells.str.len_bytes()) > limits.CELL_CHARACTERS:
            limits.check_cell(name, _longest(cells.str.len_chars()))
        if self.certain[","] and "," in self.fractional and cells.str.contains(SIMPLE[","]).all():
            self._add_unseen(len(cells), ",")
            return
        if not self.plain or cells.cast(pl.Float64, strict=False).has_nulls():
            self.plain = False
            cells = self._trimmed(cells)
            numeric = cells.str.contains(ANY_NUMBER)
            others, cells = cells.filter(~numeric), cells.filter(numeric)
            missing = int(is_missing(others).sum())
            self.missing += missing - int((others == "").sum())
            self.text += len(others) - missing
            if cells.is_empty():
                return
        self.numbers += len(cells)
        self.identifier = self.identifier or cells.str.contains(_IDENTIFIER).any()
        self._add_marks(cells.filter(cells.cast(pl.Int64, strict=False).is_null()))

    def _trimmed(self, cells: pl.Series) -> pl.Series:
        cells = cells.str.strip_chars()
        return cells.str.replace(r"([0-9])\s*%$", "${1}") if self.percent else cells

    def _add_marks(self, cells: pl.Series) -> None:
        if cells.is_empty():
            return
        self.outline = self.outline and bool(cells.str.contains(_OUTLINE).all())
        self.counts_from_one = self.outline and (self.counts_from_one or cells.str.contains(r"\.0?1$").any())
        if self.labels and cells.str.contains(r"^[0-9]+\.[0-9]*[1-9]0+$").any():  # position 1.10 is not 1.1
            self.identifier = True
        for mark, other in OTHER_MARK.items():
            self.certain[mark] += len(cells) - int(cells.str.contains(NUMBER[other]).sum())
            if mark not in self.fractional and cells.str.contains(f"[{mark}a-zA-Z]|.{{19}}").any():
                self.fractional.add(mark)
            if mark not in self.ambiguous and len(found := cells.filter(cells.str.contains(AMBIGUOUS[mark]))):
                self.ambiguous[mark] = found[0]

    def add_parsed(self, values: pl.Series) -> None:
        """Count cells that were read as `parse_as` allowed."""
        count = len(values) - values.null_count()
        if values.dtype == pl.Float64:
            self._add_unseen(count, ".")
        else:
            self.numbers += count

    def _add_unseen(self, count: int, mark: str) -> None:
        """Count more numbers with a mark that the column is known to use, assuming what they might have shown."""
        self.numbers += count
        self.certain[mark] += count
        self.ambiguous.setdefault(mark, f"1{mark}234")

    def add_native(self, values: pl.Series) -> None:
        """Count a workbook's own numbers, which have no spelling."""
        values = values.drop_nulls()
        self.numbers += len(values)
        self.native = self.native or len(values) > 0
        if not is_whole(values).all():
            self.fractional.update(OTHER_MARK)

    def parse_as(self) -> type[pl.DataType]:
        """The type as which further cells may be parsed at once, because their spelling could teach nothing new."""
        if not self.plain or self.identifier or not self.numbers:
            return pl.String
        if not self.fractional:
            return pl.Int64
        return pl.Float64 if self.certain["."] and not self.labels else pl.String

    def dtype(self, mark: str) -> type[pl.DataType]:
        """The type that loses nothing."""
        if self.text or self.identifier or self.certain[OTHER_MARK[mark]] or (self.missing and not self.numbers):
            return pl.String
        return pl.Float64 if mark in self.fractional or not self.numbers else pl.Int64

    def convert(self, cells: pl.Series, mark: str) -> pl.Series:
        """The cells in the column's type. Numbers among text are respelled, so that they are written out plainly."""
        dtype = self.dtype(mark)
        if cells.dtype != pl.String or (self.plain and mark == "." and dtype != pl.String):
            return cells.cast(dtype)
        if not self.plain:
            cells = self._trimmed(cells)
        if not self.as_typed and not (self.plain and mark == "."):
            cells = respell(cells, mark)
        if dtype != pl.String:
            return cells.cast(dtype, strict=False)
        lengths = cells.str.len_bytes()
        if lengths.sum() != cells.str.len_chars().sum():
            cells = cells.str.normalize("NFC")
        return cells.replace("", None) if lengths.min() == 0 else cells

    @property
    def as_typed(self) -> bool:
        """Whether this is a column of names, in which 1.101 must not become 1101."""
        return not self.native and (self.text > self.numbers or not self.numbers)


def is_whole(values: pl.Series) -> pl.Series:
    """Which floats are integers, and exactly so."""
    return (values == values.floor()) & (values.abs() <= 2.0**53)


def named_columns(
    name: str, labels: Sequence[str], tallies: Sequence[Column], places: Sequence[int]
) -> tuple[list[int], dict[str, Column]]:
    """Which columns have a label or a cell, and their tallies by name. `places` says where all stand in the file."""
    used = [index for index, label in enumerate(labels) if label or not tallies[index].empty]
    names = unique_names(name, [labels[index] for index in used], [places[index] for index in used])
    return used, {each: tallies[index] for each, index in zip(names, used, strict=True)}


def numbers_for(columns: dict[str, Column], mark: str) -> Numbers:
    """The reader of numbers for the converted columns."""
    return Numbers({header: mark for header, column in columns.items() if column.as_typed})


def decimal_mark(name: str, columns: dict[str, Column], usual: str | None) -> str:
    """The decimal mark that the cells show. `usual` is the mark that goes with the file's delimiter, if one does.

    A cell such as 1.234 is read only where other cells settle its meaning.
    """
    every, certain, first = Counter[str](), Counter[str](), True
    for column in columns.values():
        # The point in the position 1.1 is no decimal mark, so it says nothing about the other columns.
        alike = column.text > column.numbers or (column.outline and (first or column.counts_from_one))
        numbering = column.labels or (alike and usual != ".")
        every += column.certain
        certain += Counter({",": column.certain[","]}) if numbering else column.certain
        first = first and not column.numbers
    mark = max(".,", key=lambda mark: (certain[mark], every[mark], mark == usual))
    other = OTHER_MARK[mark]
    unanimous = certain[mark] > 0 and not certain[other] and usual != other
    for header, column in columns.items():
        if unanimous or not column.ambiguous:
            continue
        own, against = column.certain[mark], column.certain[other]
        customary = mark == usual and (mark == "." or certain[mark] > 0)
        all_fractions = other not in column.ambiguous and own >= against and (own > 0 or customary)
        if not all_fractions and not (own and not against):
            cell = column.ambiguous.get(other) or column.ambiguous[mark]
            raise InputError(
                f"{name} does not show whether a number such as {cell} in column '{header}' has decimals or "
                "thousands; give the decimal mark with --decimal . or --decimal ,"
            )
    if certain[other]:
        header = next(header for header, column in columns.items() if column.certain[other])
        note(f"{name} mixes decimal marks (see column '{header}'); taking '{mark}', which --decimal changes")
    return mark


def _longest(lengths: pl.Series) -> int:
    longest = lengths.max()
    return longest if isinstance(longest, int) else 0
