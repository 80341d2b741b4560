"""From a table to a picture of its sections or their curves."""

import textwrap
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from rcbatch.errors import InputError
from rcbatch.figures import COLOURS, figure_file
from rcbatch.files import Table
from rcbatch.messages import WARNING, Remarks, note, printable, warn
from rcbatch.modelling import Model, Recipe, Step, find_method
from rcbatch.modelling.recipe import Formulas
from rcbatch.plots import section_curves as curves
from rcbatch.plots.section_contour import contour
from rcbatch.plots.section_curtailment import curtailment
from rcbatch.plots.section_judging import Judge, Numbers, Rules
from rcbatch.plots.section_marks import emphasis
from rcbatch.plots.section_rows import Row, row_ranges
from rcbatch.plots.section_scale import Scale
from rcbatch.plots.section_survey import Specimen, Tally, survey
from rcbatch.plots.section_words import omissions
from rcbatch.plots.sections import TWO_AXES, section

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Painter = Callable[["Figure", Sequence[Specimen], Scale], None]


def _brittleness(known: Numbers) -> np.ndarray:
    """A section that fails before it yields is the most brittle. NaN if the method gives no ductility."""
    return -np.nan_to_num(known["ductility"]) if "ductility" in known else np.full_like(known["N"], np.nan)


_CURVES, _MOMENTS = len(COLOURS), ("M", "e", "hogging")
_KINDS: dict[str, tuple[Painter, Rules]] = {
    "interaction": (curves.interaction, Rules(_CURVES, loads=("N", *_MOMENTS))),
    "contour": (contour, Rules(6, loads=("M_lat", *_MOMENTS), trial={"M_lat": 1.0})),
    "curvature": (curves.curvature, Rules(_CURVES, "least ductile", _brittleness)),
    "deflection": (
        curves.deflection,
        Rules(_CURVES, "most deflected for their span", lambda known: known["w_short"] / known["span"], ("M",)),
    ),
    "friedrich": (curves.friedrich, Rules(_CURVES, "deepest neutral axes", lambda known: known["x_u"] / known["d"])),
    "curtailment": (curtailment, Rules(4)),
    "section": (section, Rules(1, "worst row", lambda known: known["sigma_c"], single=True)),
}


def _states(recipe: Recipe, method: str | None) -> list[Step]:
    """The steps for the service and the failure state, as far as the table has their inputs.

    `check` judges any load. It also gives the failure state where the table has inputs that `capacity` cannot take.
    """
    if method not in (None, "ec2", "aci"):
        raise InputError(f"a section is drawn at failure by ec2 or aci, not by '{method}'")
    stress, capacity, check = Step("stress"), Step("capacity", method), Step("check", method, "check_")
    inputs: dict[str, set[str]] = {}
    lacks: dict[str, str] = {}
    for step in (stress, capacity, check):
        try:
            inputs[step.analysis] = set(Model(replace(recipe, steps=[step], where=())).calculations[0].origins)
        except InputError as error:
            lacks[step.analysis] = str(error)
    general = any(names.intersection(TWO_AXES) for name, names in inputs.items() if name != "capacity")
    states = {"in service": stress, "at failure": check if general else capacity}
    steps = [step for step in states.values() if step.analysis in inputs]
    if not steps:
        raise InputError("; ".join(dict.fromkeys(lacks[step.analysis] for step in states.values())))
    for state, step in states.items():
        if step.analysis in lacks:
            note(f"the section is not drawn {state}: {lacks[step.analysis]}")
    if steps == [stress, capacity] and "check" in inputs:
        own = inputs["check"] - inputs["stress"] - inputs["capacity"]  # such as bar_count, which one axis does not need
        steps.append(replace(check, formulas=dict.fromkeys(own, "none")))
    return steps


def _steps(kind: str, recipe: Recipe, method: str | None) -> list[Step]:
    if kind == "section":
        return _states(recipe, method)
    if kind == "friedrich":
        return [Step("capacity", kind), *(Step("capacity", each, each + "_") for each in ("din1932", "emperger"))]
    if kind == "curtailment":
        return [Step("shear", kind)]
    analysis = "check" if kind == "contour" else kind
    return [Step(analysis, find_method(analysis, "herzog" if kind == "deflection" else method).name)]


def _fault(row: Row) -> str:
    job = next((job for job in row.jobs if job.status == row.reason), row.jobs[0])
    return f"no {job.method.analysis} for '{row.label}': {row.reason}"


def _own_up(figure: "Figure", omitted: str, left_out: Tally, remarks: Remarks) -> None:
    """Say below the picture what it leaves out: rows, and whatever the receipt has warned of, such as a moment."""
    if omitted:
        (warn if left_out.failing else note)(omitted[0].lower() + omitted[1:-1])
    warnings = [f"Warning: {printable(each.text)}." for each in remarks if each.level == WARNING]
    width, height = figure.get_size_inches()
    if lines := [line for text in (omitted, *warnings) for line in textwrap.wrap(text, int(12 * width))]:
        figure.supxlabel("\n".join(lines), x=0.01, ha="left", fontsize="small", **emphasis(left_out))
        figure.set_size_inches(width, height + 0.16 * len(lines))


def draw(
    kind: str,
    table: Table,
    path: str,
    method: str | None,
    formulas: Formulas,
    where: Sequence[str],
    rows: str | None,
    units: str | None,
) -> bool:
    """Write one of the pictures, and return whether every chosen row is ok, drawn or not."""
    (painter, rules), scale = _KINDS[kind], Scale(units or "si")
    recipe = Recipe(table.schema, formulas, (), units, table.name, where=where, keys=table.keys)
    with figure_file(path, 8.5, 5.2) as figure:
        judge = Judge(table, replace(recipe, steps=_steps(kind, recipe, method)), row_ranges(rows), rules)
        specimens, left_out = survey(judge)
        faults = [_fault(row) for each in (*specimens, left_out) for row in each.refused]
        if not specimens:
            no_rows = f"no row of {table.name} meets --where" if where else f"{table.name} has no rows"
            raise InputError(f"nothing can be drawn; there is {faults[0]}" if faults else no_rows)
        for fault in faults:
            note(fault)
        painter(figure, specimens if kind == "contour" else sorted(specimens, key=lambda each: each.first), scale)
        _own_up(figure, " ".join(omissions(specimens, left_out, rules.worst, scale)), left_out, judge.receipt.remarks)
    return not faults
