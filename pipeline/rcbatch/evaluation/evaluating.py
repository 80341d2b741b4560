"""`rcbatch.evaluate` and its siblings: compare, tell what came of it, and write the folder."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import polars as pl

from rcbatch.evaluation import findings, folder, telling
from rcbatch.evaluation.comparison import Comparison
from rcbatch.evaluation.options import take_options
from rcbatch.evaluation.request import Request
from rcbatch.files import Legend, ReadOptions, Table, joined, joins_of, open_table, write_frames
from rcbatch.messages import count, note
from rcbatch.modelling import Step
from rcbatch.modelling.recipe import take_pair

Folder = str | os.PathLike[str] | None


@dataclass(frozen=True, repr=False)
class Evaluation:
    """`rows` has a row for each method and test, `summary` one for each method, `groups` (with `by`) one for each
    method and group. After a fit, `fit` has the constants and `validation` the cross-validated rows."""

    rows: pl.DataFrame
    summary: pl.DataFrame
    groups: pl.DataFrame | None
    fit: pl.DataFrame | None = None
    validation: pl.DataFrame | None = None
    _comparison: Comparison | None = field(default=None, compare=False)

    @cached_property
    def calibration(self) -> pl.DataFrame | None:
        """Confidence intervals and the figures of EN 1990, annex D, as in calibration.csv."""
        done = self._comparison
        return findings.side_by_side(done, findings.calibration(done)) if done else None

    @cached_property
    def trends(self) -> pl.DataFrame | None:
        """The slope of the ratio with each parameter, as in trends.csv."""
        return findings.trends(self._comparison) if self._comparison else None

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"calibration": self.calibration, "trends": self.trends, "_comparison": None}

    def __repr__(self) -> str:
        return repr(self.summary.select("method", "n", "excluded", "mean", "cov", "p05", "p95", "unsafe_share"))


def evaluate(
    analysis: str,
    table: object,
    *,
    measured: str,
    predicted: str | None = None,
    method: str | Sequence[str] | None = None,
    by: str | Sequence[str] | None = None,
    specimen: str | None = None,
    against: str | Sequence[str] | Mapping[str, str] | None = None,
    unsafe: str | None = None,
    output: Folder = None,
    bom: bool = False,
    where: str | Sequence[str] | None = None,
    units: str | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header_row: int | None = None,
    **formulas: object,
) -> Evaluation:
    """Compare test results with the predictions of one method, a list of them, or "all".

    `measured` and `predicted` are columns or formulas; `predicted` defaults to the analysis's main result. `by` adds
    statistics for groups. `output` is a folder for the tables and the HTML report, in which `specimen` names the tests
    and `against` chooses the parameters of the charts. `unsafe` says whether a ratio "below" or "above" 1 is unsafe.
    `bom` marks the CSV files as UTF-8 for Excel, and `figures="pdf"` writes the figures as PDF in place of SVG.

    A model of your own takes part through `formula={"mine": "k * sqrt(fc) * b * d / 1000"}`, whose values may also be
    headers, or functions of a Polars frame. `fit={"k": 1}` fits its constants and cross-validates them, by `series`,
    `folds` and `seed`. `scatter={"fc": 0.15}` gives the characteristic and design factors of EN 1990, annex D.

    The table and all other keywords are as for `run`.
    """
    options: dict[str, object] = {"measured": measured, "predicted": predicted, "where": where, "by": by}
    options |= {"specimen": specimen, "against": against, "unsafe": unsafe, "methods": method, **take_options(formulas)}
    reading = ReadOptions(sheet, encoding, delimiter, decimal, header_row)
    joins = joins_of(*take_pair(formulas, "join", "on"), reading)
    request = Request.of([Step(analysis)], formulas, units, options)
    done = compare(request, joined(open_table(table, reading), joins), output, bom)
    rows = pl.concat((each.rows for each in done.outcomes), rechunk=False)
    return Evaluation(rows, done.summary, done.groups, findings.fits(done), findings.validation(done), done)


def compare(request: Request, table: Table, output: Folder, bom: bool, summarise: bool = False) -> Comparison:
    """Carry out a request. With `summarise`, say what was written."""
    comparison = Comparison(request, table)
    if output is None:
        _compute(comparison)
        return comparison
    replaced = [folder.ROWS, folder.SUMMARY, folder.REPORT, *[folder.GROUPS] * bool(request.by)]
    with folder.staged_folder(output, replaced, table.name) as stage:
        _compute(comparison)
        written = _write(comparison, stage, Legend(bom=bom))
    if summarise:
        telling.tell_summary(comparison)
        kept = f"{comparison.selected:,} of {count(comparison.read)} selected; " if request.where else ""
        note(f"{kept}wrote {', '.join(written)} in {os.fspath(output)}")
    return comparison


def _compute(comparison: Comparison) -> None:
    comparison.compute()
    telling.tell_doubts(comparison)
    telling.tell_fits(comparison)


def _write(comparison: Comparison, stage: Path, legend: Legend) -> list[str]:
    """Gives the names of what it has written."""
    from rcbatch.evaluation import report

    write_frames((each.rows for each in comparison.outcomes), stage / folder.ROWS, legend)
    calibration, trends = findings.calibration(comparison), findings.trends(comparison)
    tables = {
        folder.SUMMARY: comparison.summary,
        folder.GROUPS: comparison.groups,
        folder.FIT: findings.fits(comparison),
        folder.VALIDATION: findings.validation(comparison),
        folder.CALIBRATION: findings.side_by_side(comparison, calibration),
        folder.TRENDS: trends,
    }
    for name, frame in tables.items():
        if frame is not None:
            write_frames([frame], stage / name, legend)
    pictures = report.write_figures(comparison, stage / folder.FIGURES)
    texts = {
        folder.LATEX: report.latex(comparison, calibration),
        folder.REPORT: report.page(comparison, calibration, trends, pictures),
    }
    for name, text in texts.items():
        (stage / name).write_text(text, encoding="utf-8", errors="replace")
    written = [folder.ROWS, *(name for name, frame in tables.items() if frame is not None), *texts]
    return written + [folder.FIGURES + "/"] * bool(pictures)
