"""`[reliability]` as one more step of a model, whose results are quantities like those of an analysis."""

import ast
import math
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from rcbatch.chunks import Chunk, Values
from rcbatch.errors import InputError
from rcbatch.files.table import REFUSED
from rcbatch.formulas import Kind, Reference, Term, parse
from rcbatch.messages import excerpt
from rcbatch.modelling.calculation import Solved
from rcbatch.modelling.chance import importance
from rcbatch.modelling.chance.branches import branches
from rcbatch.modelling.chance.descent import FARTHEST, Outcome
from rcbatch.modelling.chance.form import NEGLIGIBLE, DesignPoints
from rcbatch.modelling.chance.margin import Margin, length
from rcbatch.modelling.computing import remembered
from rcbatch.modelling.quantity import RELIABILITY, Basis, Origin, Quantity, unit_factor
from rcbatch.modelling.recipe import MARGIN, Reliability
from rcbatch.modelling.status import Status
from rcbatch.pool import keep_freed_memory

if TYPE_CHECKING:
    from rcbatch.modelling.model import Model

_NUMBERS = 1 << 19
"""About how many numbers the gradients of a block of designs take."""
_MOST_BRANCHES = 24
_MOST_UNJUDGED = 0.05
"""The share of the estimated probability that the draws without a margin may have."""
_NORMAL_95 = 1.959963984540054
_REASONS = {
    Outcome.FLAT: "the margin does not change with the variables",
    Outcome.OUT_OF_REACH: f"the margin does not reach 0 within the variables' ranges and a beta of {FARTHEST:g}",
    Outcome.STALLED: "no design point was found: the margin may jump, or near 0 without crossing it",
    Outcome.NOT_NEAREST: "the margin reaches 0 nearer than any design point that was found",
}
Arrays = dict[str, np.ndarray]


class Assessment:
    def __init__(self, model: "Model", asked: Reliability) -> None:
        assert model.recipe.sample is not None
        self.model, self.asked, self.sample = model, asked, model.recipe.sample
        self.margin = model.ask(asked.margin, MARGIN, Kind.NUMBER)
        if model.ask(asked.margin, MARGIN).term.kind is Kind.TRUTH:
            raise InputError(f"{MARGIN} must be a number that is below 0 at failure, such as M_u - M, not a condition")
        self._headers = [model.names.columns[each.name] for each in self.sample.variables]
        if not self._is_random(self.margin):
            raise InputError(f"{MARGIN} uses none of the variables of [sample]")
        model.weighed |= self.margin.basis.sources
        self._branches = self._branches_of_margin()
        self.solved = remembered(RELIABILITY, self.solve, Basis())

    def _branches_of_margin(self) -> list[Quantity]:
        model, margin, seen = self.model, parse(self.asked.margin, MARGIN), set()

        def definition(name: str) -> ast.expr | None:
            """Once for each name, so that a deep web of formulas cannot take long."""
            header, formula = model.names.definitions.get(origin := Origin("formula", name), (None, None))
            if name in seen or not (header and formula) or header.unit or Reference(name) in formula.references:
                return None
            seen.add(name)
            return formula.tree if self._is_random(model.peek(origin)) else None

        found = []
        with suppress(InputError, RecursionError):  # written out, a branch may be too long for a formula
            for tree in islice(branches(margin.tree, definition), _MOST_BRANCHES):
                found.append(model.ask(ast.unparse(tree), MARGIN, Kind.NUMBER))
        return list(filter(self._is_random, found))

    def _is_random(self, quantity: Quantity) -> bool:
        return any(Origin("column", each.text) in quantity.basis.sources for each in self._headers)

    def step(self) -> Quantity:
        return replace(self.margin, origin=RELIABILITY, basis=self.margin.basis.plus(RELIABILITY, self.solve))

    def result(self, origin: Origin) -> Quantity:
        term = Term(Kind.NUMBER, lambda values: self.solved(values).arrays[origin.name])
        quantity = Quantity(origin, self.asked.prefix + origin.name, term, self.step().basis.plus(origin))
        for header in (each for each in self._headers if origin.name == f"design_{each.name}"):
            variable = self.model.peek(Origin("column", header.text))
            return replace(quantity, dimension=variable.dimension, unit=variable.unit, converted=variable.converted)
        return quantity

    def solve(self, values: Values) -> Solved:
        """Once for each combination of the columns that matter: a price in the grid costs nothing."""
        assert self.model.variables is not None
        sources = (self.margin.basis.sources | self.model.variables.sources) - {*self.model.variables.origins}
        columns = {
            text: column
            for text, column in values.chunk.columns.items()
            if Origin("column", text) in sources or text == REFUSED
        }
        shape = np.broadcast_shapes(*(each.shape for each in columns.values())) if values.size else values.shape
        designs, size = Chunk(shape, columns, values.chunk.numbers), math.prod(shape)
        arrays = {name: np.empty(size) for name in self.asked.results(each.name for each in self._headers)}
        reasons = np.full(size, "", dtype=object)
        keep_freed_memory()
        block = max(_NUMBERS // (len(self._headers) ** 2 + 16), 1)
        for rows in (np.arange(first, min(first + block, size)) for first in range(0, size, block)):
            with np.errstate(all="ignore"):
                found, reasons[rows] = self._block(designs.take(rows))
            for name, array in arrays.items():
                array[rows] = found[name]
        codes, failed = np.zeros(size, dtype=np.uint16), reasons != ""
        for array in arrays.values():
            array[failed] = np.nan
        words, places = np.unique(reasons[failed], return_inverse=True)
        codes[failed] = places + 1
        status = Status.of(codes.reshape(shape), words.tolist())
        return Solved({name: array.reshape(shape) for name, array in arrays.items()}, status)

    def _block(self, designs: Chunk) -> tuple[Arrays, np.ndarray]:
        """The results of some designs, and a reason for each that has none."""
        from scipy.special import ndtr

        assert self.model.variables is not None
        margin = Margin(self.margin, self.sample, designs, self.model.variables.laws(designs))
        points = DesignPoints(margin, [replace(margin, quantity=each) for each in self._branches])
        rows, beta = np.arange(designs.shape[0]), points.side * points.distance
        found = {"beta": beta, "pf": ndtr(-beta)}
        slopes = points.slopes()
        for header, alpha, x in zip(
            self._headers, slopes / length(slopes), margin.variables(rows, points.u), strict=True
        ):
            found[f"alpha_{header.name}"] = alpha + 0.0
            found[f"design_{header.name}"] = x * unit_factor(header.unit, self.model.system)

        reasons = np.array([_REASONS.get(each, "") for each in Outcome], dtype=object)[points.outcome]
        self._explain(reasons, points.outcome == Outcome.UNJUDGED, margin, points.u, "on the way to failure")
        self._explain(reasons, points.hemmed_in(NEGLIGIBLE), margin, points.unjudged, "nearer than the design point")
        if (points.hemmed_in(np.inf) & (reasons == "")).any():
            self.model.remarks.warn(
                f"in some rows the margin cannot be judged between a beta of {NEGLIGIBLE} and the design point; "
                "beta takes that region as safe"
            )
        if self.asked.method == "importance":
            self._sampled(points, found, reasons)
        elif (points.rivalled() & (reasons == "")).any():
            self.model.remarks.note(
                'some rows have a second design point nearly as close, so their pf is too low; method = "importance" '
                "counts both"
            )
        return found, reasons

    def _sampled(self, points: DesignPoints, found: Arrays, reasons: np.ndarray) -> None:
        """Put the estimates of importance sampling in place of the first-order ones."""
        from scipy.special import ndtri

        rows = np.flatnonzero(reasons == "")
        beyond, error, unjudged, example = (
            _spread(each, rows, len(reasons)) for each in importance.estimate(points, rows)
        )
        pf = np.where(points.side > 0, beyond, 1 - beyond - unjudged)
        found |= {
            "beta": points.side * -ndtri(np.where(points.side > 0, beyond, beyond + unjudged)),
            "pf": pf,
            "pf_error": error,
            "pf_low": np.maximum(pf - _NORMAL_95 * error, 0),
            "pf_high": np.minimum(pf + unjudged + _NORMAL_95 * error, 1),
            "pf_unjudged": unjudged,
        }
        reasons[(beyond == 0) | (beyond >= 1) | (error > beyond / 2)] = "too few draws fall on each side of the limit"
        self._explain(reasons, unjudged > _MOST_UNJUDGED * pf, points.margin, example, "in draws that matter")
        if ((unjudged > 0) & (reasons == "")).any():
            self.model.remarks.warn(
                "some draws cannot be judged; pf leaves them out, and pf_high counts them as failures"
            )

    def _explain(self, reasons: np.ndarray, mask: np.ndarray, margin: Margin, u: np.ndarray, where: str) -> None:
        """Give these rows the reason for which the margin has no value at, or just beside, their point."""
        if not len(rows := np.flatnonzero(mask)):
            return
        values = margin.values(rows[None], margin.beside(rows, u[:, rows]))
        status = self.model.status_of(self.margin, values)
        codes = np.broadcast_to(status.codes, values.shape)
        words = np.array(["it gives no number", *status.reasons[1:]], dtype=object)
        reasons[rows] = (
            f"the margin cannot be judged {where}: " + words[np.where(codes[0], codes[0], codes.max(axis=0))]
        )

    def entry(self) -> tuple[str, dict[str, list[str]]]:
        """For the receipt."""
        return f"reliability by {self.asked.method}", {
            "margin": [excerpt(self.asked.margin, 100)],
            "random": [
                f"{it.name} ({each.distribution})"
                for it, each in zip(self._headers, self.sample.variables, strict=True)
            ],
            "assumed": ["the variables' means in all other results"],
        }


def _spread(array: np.ndarray, rows: np.ndarray, size: int) -> np.ndarray:
    """An array for some rows as one for all, with NaN in the others."""
    whole = np.full((*array.shape[:-1], size), np.nan)
    whole[..., rows] = array
    return whole
