"""Give each row of a table the columns of its partner in other, smaller tables. The first table streams."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import polars as pl

from rcbatch import units
from rcbatch.arguments import as_list
from rcbatch.errors import InputError, nearest
from rcbatch.files.names import fold
from rcbatch.files.numbers import Numbers
from rcbatch.files.reading import open_table
from rcbatch.files.table import REFUSED, ReadOptions, Table
from rcbatch.messages import count, excerpt, listed, note, warn

_ROW = "\0row"


@dataclass(frozen=True)
class Join:
    """`source` is anything that `open_table` takes; None is the first table's own file. Each of `on` is a column of
    both tables, `A=B` for one that the joined table calls B, or several of these with commas."""

    source: object
    on: Sequence[str]
    options: ReadOptions


def joins_of(sources: object, keys: object, options: ReadOptions) -> list[Join]:
    """The joins that `--join FILE[::SHEET] --on KEY` ask for. They share the first table's decimal mark."""
    tables, ons = as_list(sources), as_list(keys)
    ons = [ons] if len(tables) == 1 and ons else ons
    if len(tables) != len(ons):
        raise InputError(f"each --join needs its own --on, but there are {len(tables)} and {len(ons)}")
    joins = []
    for source, on in zip(tables, ons, strict=True):
        sheet, names = None, on if isinstance(on, list | tuple) else [on]
        if not all(isinstance(each, str) for each in names):
            raise InputError(f"--on takes the names of columns, not {excerpt(repr(on))}")
        if isinstance(source, str) and "::" in source and not os.path.exists(source):
            source, _, sheet = source.rpartition("::")
        own_file = isinstance(source, str) and not source
        joins.append(
            Join(None if own_file else source, list(map(str, names)), ReadOptions(sheet, decimal=options.decimal))
        )
    return joins


def joined(table: Table, joins: Sequence[Join]) -> Table:
    """The table with the columns of each join in turn. A row without a partner keeps its place, with a reason."""
    for join in joins:
        if join.source is None and len(table.paths) != 1:
            raise InputError(f"{table.name} is no workbook, so a join needs a file of its own")
        source = table.paths[0] if join.source is None else join.source
        table = _Partners(table, open_table(source, join.options), join.on).table()
    return table


class _Partners:
    def __init__(self, left: Table, right: Table, on: Sequence[str]) -> None:
        right = replace(right, name=os.path.basename(right.name.rstrip("/")) if right.paths else "the joined table")
        self.left, self.right = left, right
        pairs = list(dict.fromkeys(pair for each in on for pair in self._pairs(each)))
        if not pairs:
            raise InputError(f"the join with {right.name} needs a key: a column that both tables have")
        self._key_names = [ours for ours, _ in pairs]
        self._left_keys, right_keys = zip(*(self._keys(k, *pair) for k, pair in enumerate(pairs)), strict=True)
        rows = right.collect()
        keys = rows.select(right_keys).with_row_index(_ROW).drop_nulls()
        if (repeated := keys.filter(keys.drop(_ROW).is_duplicated())).height:
            first = rows.row(repeated[_ROW][0], named=True)
            key = listed(f"{theirs} = {excerpt(str(first[theirs]))}" for _, theirs in pairs)
            raise InputError(f"{right.name} has {key} more than once, so a row would have several partners")
        self._index = keys
        self._names = self._own_names([name for name in rows.columns if name not in {theirs for _, theirs in pairs}])
        self.columns = pl.DataFrame([rows[old].alias(new) for old, new in self._names.items()])
        self._reason = f"no row of {right.name} has this {listed(self._key_names)}"
        note(f"joining {count(rows.height)} of {right.name} on {listed(self._key_names)}")

    def _pairs(self, text: str) -> Iterator[tuple[str, str]]:
        """A header may itself hold a comma or an equals sign."""
        for part in [text] if text in self.left.schema else filter(str.strip, text.split(",")):
            ours, _, theirs = (part, "", "") if part in self.left.schema else part.partition("=")
            yield _column(self.left, ours.strip()), _column(self.right, theirs.strip() or ours.strip())

    def _keys(self, number: int, ours: str, theirs: str) -> tuple[pl.Expr, pl.Expr]:
        """Both keys in one type, so that 101, 101.0 and "101" meet, as do 0.3 m and 300 mm."""
        sides = [(ours, self.left.schema[ours]), (theirs, self.right.schema[theirs])]
        for header, dtype in sides:
            if dtype.is_nested() or dtype in (pl.Object, pl.Binary):
                raise InputError(f"column '{header}' holds {dtype}, which cannot be a key")
        our_unit, their_unit = (units.split_header(header)[1] for header, _ in sides)
        scale = 1.0
        if our_unit and their_unit:
            if (factor := units.factor_to(their_unit, our_unit.dimension)) is None:
                raise InputError(f"the keys '{ours}' and '{theirs}' have units of different kinds")
            scale = factor / our_unit.factor
        if all(dtype.is_integer() for _, dtype in sides) and scale == 1:
            keys = [pl.col(header).cast(pl.Int128) for header, _ in sides]
        elif all(dtype.is_numeric() for _, dtype in sides) or scale != 1:
            digits = 7 if any(dtype == pl.Float32 for _, dtype in sides) else 14
            numbers = [pl.col(header).cast(pl.Float64, strict=False).fill_nan(None) for header, _ in sides]
            keys = [numbers[0].round_sig_figs(digits), (numbers[1] * scale).round_sig_figs(digits)]
        else:
            keys = [_as_text(header, dtype) for header, dtype in sides]
        return keys[0].alias(f"key{number}"), keys[1].alias(f"key{number}")

    def _own_names(self, headers: list[str]) -> dict[str, str]:
        """A column that the first table has already gets `joined_` before its name."""
        names = {}
        for header in headers:
            name = header
            while name in self.left.schema or (name != header and name in headers):
                name = "joined_" + name
            if name != header:
                tell = warn if self.right.schema[header].is_numeric() else note
                tell(f"both tables have a column '{header}'; that of {self.right.name} becomes '{name}'")
            names[header] = name
        return names

    def attach(self, batch: pl.DataFrame) -> pl.DataFrame:
        keys = batch.select(self._left_keys)
        rows = keys.join(self._index, on=keys.columns, how="left", maintain_order="left")[_ROW]
        reasons = pl.Series(REFUSED, [None, self._reason], pl.String).gather(rows.is_null().cast(pl.UInt32))
        if REFUSED in batch.columns:
            reasons = batch[REFUSED].fill_null(reasons)
        return batch.with_columns(*(cells.gather(rows) for cells in self.columns), reasons)

    def table(self) -> Table:
        left, right = self.left, self.right
        marks = {self._names[old]: mark for old, mark in right.numbers.marks.items() if old in self._names}
        return replace(
            left,
            schema=pl.Schema({**left.schema, **self.columns.schema}),
            numbers=Numbers({**left.numbers.marks, **marks}),
            partners=(*left.partners, right),
            keys=(*left.keys, *self._key_names),
            extend=lambda batch: self.attach(left.extend(batch)),
        )


def _column(table: Table, name: str) -> str:
    alike = [each for each in table.schema if fold(units.split_header(each)[0]) == fold(units.split_header(name)[0])]
    found = [name] if name in table.schema else alike
    if len(found) > 1:
        raise InputError(f"both '{found[0]}' and '{found[1]}' of {table.name} could be the key {name}")
    if not found:
        hint = nearest(name, table.schema) or "; write A=B if the joined table calls it B"
        raise InputError(f"{table.name} has no column '{excerpt(name)}' to join on{hint}")
    return found[0]


def _as_text(header: str, dtype: pl.DataType) -> pl.Expr:
    text = pl.col(header).cast(pl.String).str.strip_chars()
    return (text.str.strip_suffix(".0") if dtype.is_float() else text).replace("", None)
