"""What a computed comparison says on standard error."""

import re
from collections import Counter

from rcbatch.evaluation import statistics
from rcbatch.evaluation.comparison import Comparison
from rcbatch.messages import commonest, count, note

_SUSPECT = 8.0
"""Ratios this far from 1 are more often a wrong unit (cm, kg, kip-in) than a bad method."""
_SERIES = re.compile(r"(?:test\W*)?(?:series|serie|programme?)|authors?|ref\.?|references?|source|study", re.IGNORECASE)


def tell_doubts(comparison: Comparison) -> None:
    warn, unit = comparison.remarks.warn, comparison.first.unit
    for each in comparison.outcomes:
        if each.obstacle:
            note(f"{each.entry.label} is excluded: {each.obstacle}")
        elif comparison.request.scatter and not each.scatter and each.rows["ratio"].count():
            comparison.remarks.note(f"{each.entry.label} uses none of the scattering variables, so it gets no factors")
    if comparison.request.scatter and comparison.first.unsafe == "above":
        warn("annex D's characteristic and design factors are for resistances, and here high ratios are unsafe")
    if comparison.undecided:
        left_out = count(comparison.undecided)
        warn(f"the selection left out {left_out} that it could not judge, for a missing value or result")
    medians = zip(comparison.outcomes, comparison.summary["median"], strict=True)
    judged = [(each.entry, median) for each, median in medians if median is not None]
    suspects = [(entry, median) for entry, median in judged if not 1 / _SUSPECT < median < _SUSPECT]
    if any(not entry.own for entry, _ in suspects) and all(each in suspects for each in judged if not each[0].own):
        warn(
            f"measured is typically {suspects[0][1]:.3g} times predicted; check that the measured values are in "
            f"{unit or 'the unit of the prediction'}, or give their unit in the header"
        )
    for entry, median in suspects:
        if entry.own:
            warn(
                f"measured is typically {median:.3g} times {entry.label}; check that both are in "
                f"{unit or 'one unit'}, or give its unit behind its name, as in {entry.label} [N]"
            )


def _figures(line: dict[str, float]) -> str:
    known = [f"{name} {line[name.lower()]:.3f}" for name in ("mean", "CoV") if line[name.lower()] is not None]
    return ", ".join([count(int(line["n"])), *known])


def tell_fits(comparison: Comparison) -> None:
    """The constants, and the cross-validated figures, which the summary lacks."""
    lines = {line["method"]: line for line in comparison.figures.iter_rows(named=True)}
    for each in comparison.outcomes:
        if each.fit:
            constants = (
                f"{name} = {value:.5g}" + ("" if error is None else f" ± {error:.2g}")
                for name, value, error in each.fit.constants["name", "value", "standard_error"].iter_rows()
            )
            note(f"{each.entry.label}: fitted {', '.join(constants)}")
            for trouble in each.fit.troubles:
                comparison.remarks.warn(trouble)
        if each.validated:
            note(f"{each.validated.entry.label}: {_figures(lines[each.validated.entry.label])}")
    named = next(filter(_SERIES.fullmatch, comparison.table.schema), None)
    if named and comparison.request.constants and comparison.series is None:
        comparison.remarks.note(
            f"the cross-validation takes the tests as independent; if '{named}' names their series, "
            f"say so with {comparison.request.prefix}series"
        )


def tell_summary(comparison: Comparison) -> None:
    """A line for each method."""
    for line, outcome in zip(comparison.summary.iter_rows(named=True), comparison.outcomes, strict=True):
        if outcome.trial:
            reasons = Counter(dict(statistics.reasons(outcome.rows).iter_rows()))
            excluded = f"; {reasons.total():,} excluded ({commonest(reasons)})" if reasons else ""
            note(f"{line['method']}: {_figures(line)}{excluded}")
