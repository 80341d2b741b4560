"""The main parameters of the tests, with which the ratio may have a trend."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from rcbatch.evaluation.outcome import Outcome
from rcbatch.evaluation.trial import Trial
from rcbatch.modelling import Quantity
from rcbatch.modelling.quantity import system_factor, with_unit

Inputs = Mapping[str, np.ndarray]
Parameters = dict[str, np.ndarray]
"""The numbers of all tests, by the parameters' labels."""


def _web(inputs: Inputs) -> np.ndarray:
    return np.where(np.isnan(inputs["bw"]), inputs["b"], inputs["bw"]) if "bw" in inputs else inputs["b"]


# Pure numbers with their meanings, from inputs in the standard units.
_DERIVED: dict[str, tuple[str, Callable[[Inputs], np.ndarray]]] = {
    "As / (b d) [%]": ("steel ratio", lambda x: 100 * x["As"] / (x["b"] * x["d"])),
    "N / (b h fc)": ("axial load ratio", lambda x: 1e3 * x["N"] / (x["b"] * x["h"] * x["fc"])),
    "M / (V d)": ("shear span ratio", lambda x: np.abs(1e3 * x["M"] / (x["V"] * x["d"]))),
    "Asw / (bw s) [%]": ("stirrup ratio", lambda x: 100 * x["Asw"] / (_web(x) * x["spacing"])),
    "span / d": ("slenderness", lambda x: x["span"] / x["d"]),
}
_ORDER = (
    *("N / (b h fc)", "M / (V d)", "span / d", "As / (b d) [%]", "fc", "fc_cube", "fc_prism", "Asw / (bw s) [%]"),
    *("d", "fy", "M", "length", "diameter"),
)


def varies(array: np.ndarray) -> bool:
    finite = array if np.isfinite(array).all() else array[np.isfinite(array)]
    return bool(finite.size) and finite.max() - finite.min() > 1e-9 * abs(finite[0])


def in_words(label: str, trials: Sequence[Trial]) -> str:
    """For an axis: the label, behind its meaning if that is known."""
    inputs = ((name, each) for trial in trials for name, each in trial.inputs.items() if each.meaning)
    meanings = (it.meaning for name, it in inputs if label in (with_unit(name, it.unit), it.label))
    meaning = _DERIVED[label][0] if label in _DERIVED else next(meanings, "")
    return f"{meaning[0].upper()}{meaning[1:]}, {label}" if meaning else label


def _varying(inputs: Inputs, quantities: Mapping[str, Quantity], system: str) -> Parameters:
    """The inputs and usual ratios of them that vary, the most telling first."""
    factors = {name: system_factor(system, quantities[name].dimension) for name in inputs}
    standard = {name: array if factors[name] == 1 else array * factors[name] for name, array in inputs.items()}
    found = {}
    for name in dict.fromkeys((*_ORDER, *inputs)):
        try:
            with np.errstate(all="ignore"):
                array = _DERIVED[name][1](standard) if name in _DERIVED else inputs[name]
        except KeyError:
            continue
        if varies(array):
            found[name if name in _DERIVED else with_unit(name, quantities[name].unit)] = array
    return found


def _chosen(trials: Sequence[tuple[Outcome, Trial]]) -> list[Parameters]:
    """Those of `against`. A method that reads one knows its unit, and so has the longer label for it."""
    labels = [max(each, key=len) for each in zip(*(trial.labels for _, trial in trials), strict=True)]
    return [dict(zip(labels, map(outcome.numbers, trial.against), strict=True)) for outcome, trial in trials]


def _inputs(trials: Sequence[tuple[Outcome, Trial]]) -> list[Parameters]:
    """A parameter belongs to the tests: what one method knows of it serves the others too, unless they have a setting
    of their own. A competitor adds the columns that no method reads."""
    numbers: dict[str, np.ndarray] = {}
    quantities: dict[str, Quantity] = {}
    read = {origin for _, trial in trials for each in trial.calculations for origin in each.sources}
    for outcome, trial in sorted(trials, key=lambda each: bool(each[0].entry.settings)):
        for name, quantity in trial.parameters.items():
            if name not in numbers and (name in trial.inputs or quantity.origin not in read):
                numbers[name], quantities[name] = outcome.numbers(name), quantity
    system = trials[0][1].model.system
    shared = _varying(numbers, quantities, system)
    return [
        _varying(numbers | {name: outcome.numbers(name) for name in trial.inputs}, quantities, system)
        if outcome.entry.settings
        else shared
        for outcome, trial in trials
    ]


def parameters_of(outcomes: Sequence[Outcome]) -> list[Parameters]:
    trials = [(each, each.trial) for each in outcomes if each.trial]
    found = iter(_chosen(trials) if trials[0][1].against else _inputs(trials))
    return [next(found) if each.trial else {} for each in outcomes]
