"""The receipt: what the models of a job read, assume and pass over, said once."""

import copy
import os
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest

import numpy as np
import polars as pl

import rcbatch
from rcbatch import messages
from rcbatch.chunks import Chunk, Values
from rcbatch.files.numbers import Numbers
from rcbatch.messages import Remarks, excerpt, listed
from rcbatch.modelling import magnitudes, rerun
from rcbatch.modelling.calculation import Calculation
from rcbatch.modelling.model import Model
from rcbatch.modelling.quantity import Origin, Quantity, unit_label
from rcbatch.modelling.recipe import siblings
from rcbatch.modelling.unread import Unread

_WIDTH = 118
_MOST_UNREAD = 40
_INSPECTED_CHUNKS = 4
_SAMPLE = 4096


class Receipt:
    """For models on one table that share their `remarks`. Make it when all has been asked of them but the columns to
    write, which are passed through and not read."""

    def __init__(self, *models: Model) -> None:
        self.models, self.remarks = models, models[0].remarks
        self._used = {origin for each in models for origin in each.used}
        weighed = {origin for each in models for origin in each.weighed}
        unread = [Unread(each, self._used, weighed) for each in models]
        self._suspicions = [found for each in unread for found in each.suspicions()]
        self._inspections_left = _INSPECTED_CHUNKS * len(models)
        self._settle(None, None)
        for model, each in zip(models, unread, strict=True):
            each.note_misspellings(self.remarks)
            rerun.check_system(model.names, model.earlier, self.remarks)

    def anew(self) -> "Receipt":
        """A copy of a receipt that has not been given, for another job of the same models."""
        fresh = copy.copy(self)
        fresh.remarks = Remarks(self.remarks)
        return fresh

    def give(self) -> None:
        """Log it, then the remarks so far, and from now on each as it comes."""
        if messages.is_shown(messages.RECEIPT):
            for lines in self.paragraphs():
                messages.tell(messages.RECEIPT, *lines)
        else:
            for text, name in {k: v for each in self.models for k, v in each.names.respelled.items()}.items():
                messages.note(f"reading '{text}' as {name}")
        self.remarks.speak()

    def survey(self, batch: pl.DataFrame, numbers: Numbers) -> None:
        """Give the warnings that a batch of the table shows to be due."""
        if self._suspicions and batch.height:
            whole = Values(Chunk.of(batch, numbers), None, 1)
            if batch.height > _SAMPLE and any(each.by_sample for each in self._suspicions):
                rows = np.arange(_SAMPLE) * batch.height // _SAMPLE
                return self._settle(whole, Values(Chunk.of(batch[rows], numbers), None, 1))
            self._settle(whole, whole)

    def inspect(self, model: Model, values: Values) -> None:
        """Give the methods' own warnings, and warn of inputs whose size betrays a wrong unit. For those, the first few
        chunks stand for all."""
        for step, each in enumerate(model.calculations):
            for caution in each.cautions:
                if values.size and (model.solved(step, values).arrays[caution.name] == 1).any():
                    self.remarks.warn(caution.meaning)
        if self._inspections_left > 0 and values.size:
            self._inspections_left -= 1
            for each in model.calculations:
                for name, warning in magnitudes.unusual(each.inputs(values, magnitudes.USUAL), each.declared):
                    self.remarks.warn(warning, subject=f"the size of {name}")

    def surveyed(self, batches: Iterable[pl.DataFrame], numbers: Numbers) -> Iterator[pl.DataFrame]:
        for batch in batches:
            self.survey(batch, numbers)
            yield batch

    def _settle(self, values: Values | None, sample: Values | None) -> None:
        waiting = []
        for each in self._suspicions:
            seen = sample if each.by_sample else values
            if each.shows is None or (seen is not None and each.shows(seen)):
                self.remarks.warn(each.text, each.subject)
            elif values is None or not each.by_sample:
                waiting.append(each)
        self._suspicions = waiting

    def paragraphs(self) -> list[list[str]]:
        """For each analysis its title and lines. The last also has what holds for all."""
        return [
            [title, *(line for each in entries.items() for line in wrapped(*each))]
            for title, entries in self._entries()
        ]

    def account(self) -> Iterator[list[str]]:
        """The receipt in cells, with all formulas, the remarks and the version: for whoever checks a result."""
        model = self.models[0]
        recipe = model.recipe
        yield [f"rcbatch {rcbatch.__version__}"]
        yield ["rows from", os.path.basename(recipe.source)]
        yield [
            "units",
            ", ".join(unit_label(model.system, each) for each in ("length", "area", "stress", "force", "moment")),
        ]
        for calculation, (title, entries) in zip_longest(self._calculations, self._entries()):
            yield from ([], [title])
            yield from [["source", calculation.method.source]] if calculation else ()
            yield from ([label, ", ".join(items)] for label, items in entries.items() if items)
        formulas = [
            [header.text + ("" if origin.step is None else f" (analysis {origin.step + 1})"), formula.text]
            for origin, (header, formula) in model.names.definitions.items()
        ]
        formulas += [[each.name, "none"] for each in sorted(model.names.left_out, key=str)]
        formulas += [["where", text] for text in recipe.where] + [[each.goal, each.text] for each in model.objectives]
        remarks = [["warning" if each.level == messages.WARNING else "note", each.text] for each in self.remarks]
        for heading, lines in (("Formulas", formulas), ("Remarks", remarks)):
            yield from ([], [heading], *lines) if lines else ()

    @property
    def _calculations(self) -> list[Calculation]:
        """Those of a model. Of several models, each method with its settings once."""
        if len(self.models) == 1:
            return self.models[0].calculations
        distinct: dict[tuple[str, str], Calculation] = {}
        for each in sorted((it for model in self.models for it in model.calculations), key=lambda it: it.step.prefix):
            distinct.setdefault((each.method.title, repr(each.step.formulas)), each)
        return list(distinct.values())

    def _entries(self) -> list[tuple[str, dict[str, list[str]]]]:
        found = [_entry(each) for each in self._calculations]
        found += [each.assessment.entry() for each in self.models if each.assessment]
        if found:
            model, shown = self.models[0], set(self._shown_columns())
            shown.update(model.variables.origins if model.assessment and model.variables else ())
            columns = [Origin("column", text) for text in model.names.columns if text not in model.earlier.results]
            used = self._used | {Origin("column", text) for text in model.recipe.keys}
            unread = [_header(each.name) for each in columns if each not in used]
            unread[_MOST_UNREAD:] = [f"and {len(unread) - _MOST_UNREAD:,} more"] * (len(unread) > _MOST_UNREAD)
            found[-1][1]["also used"] = [_header(each.name) for each in columns if each in used - shown]
            found[-1][1]["not read"] = unread
        return found

    def _shown_columns(self) -> Iterator[Origin]:
        """The columns that the line `read` names as they are."""
        for feed in (feed for each in self._calculations for feed in each.feeds.values()):
            if column := _column_behind(feed):
                yield column


def _entry(calculation: Calculation) -> tuple[str, dict[str, list[str]]]:
    method, step = calculation.method, calculation.step
    title = method.title + f", as {step.prefix}..." * bool(step.prefix)
    if step.method is None and (others := [each.name for each in siblings(method)]):
        title += f" (the default; there {'are' if len(others) > 1 else 'is'} also {listed(others)})"
    feeds = calculation.feeds.items()
    read = [_source(name, each) for name, each in feeds if each.origin.kind != "word"]
    implied = [f"{name} = {each.name}" for name, each in feeds if each.origin.kind == "word"]
    return title, {"read": read, "assumed": [*calculation.assumed().values(), *implied], "applied": calculation.rules()}


def _column_behind(feed: Quantity) -> Origin | None:
    """The column that feeds an input directly, or through one formula that does no more than turn its sign."""
    others = feed.basis.sources - {feed.origin} if feed.formula else feed.basis.sources
    plain = feed.formula is None or (feed.formula.passed_on and not feed.formula.text.startswith(("abs", "-abs")))
    return next((each for each in others if each.kind == "column"), None) if plain and len(others) == 1 else None


def _header(text: str) -> str:
    return text if text.isidentifier() else f'"{excerpt(text, 40)}"'


def _source(name: str, feed: Quantity) -> str:
    """An input, and where it comes from unless that is a column of just its name."""
    if column := _column_behind(feed):
        sign = "-" if feed.formula and feed.formula.text.startswith("-") else ""
        return name if sign + column.name == name else f"{name} ← {sign}{_header(column.name)}"
    if feed.formula is None:
        return f"{name} ← the result {feed.name}"
    if feed.name != name:
        return f"{name} ← {feed.name}"
    unit = feed.written.label if feed.written else feed.unit
    return f"{name} = {excerpt(feed.formula.text, 40)}" + f" {unit}" * bool(unit and not feed.formula.references)


def wrapped(label: str, items: Sequence[str]) -> list[str]:
    """The items behind a label, in lines that end between them."""
    lines: list[str] = []
    for item in items:
        if lines and len(lines[-1]) + len(item) + 3 <= _WIDTH:
            lines[-1] += f" {item},"
        else:
            lines.append(f"  {'' if lines else label:10}{item},")
    return [*lines[:-1], *(each.removesuffix(",") for each in lines[-1:])]
