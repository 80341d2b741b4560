"""What needs what among a model's formulas and analyses."""

import graphlib
from collections.abc import Mapping

from rcbatch.errors import InputError
from rcbatch.formulas import Reference, parse
from rcbatch.modelling.names import Names
from rcbatch.modelling.quantity import RELIABILITY, STATUS, Origin
from rcbatch.modelling.recipe import MARGIN, Reliability
from rckernels.interface import Input

Operands = Mapping[Origin, Mapping[Reference, Origin]]
"""For each formula, what its names stand for."""


def inputs_fed(names: Names, operands: Operands) -> dict[Origin, Input]:
    """The input that each column or formula feeds, directly or through formulas that only pass it on."""
    fed: dict[Origin, Input] = {}
    for calculation in names.calculations:
        for name, origin in calculation.origins.items():
            while origin not in fed:
                fed[origin] = calculation.declared[name]
                header, formula = names.definitions.get(origin, (None, None))
                if header and formula and formula.passed_on and not header.unit:
                    origin = operands[origin][formula.passed_on]
    return fed


def in_dependency_order(names: Names, operands: Operands, reliability: Reliability | None) -> list[Origin]:
    """The formulas, analyses and results, each after all that it needs."""
    needs = {Origin.of_step(k): list(each.origins.values()) for k, each in enumerate(names.calculations)}
    if reliability:
        margin = parse(reliability.margin, MARGIN)
        needs[RELIABILITY] = [names.resolve(each, margin) for each in margin.references]
    needs[STATUS] = list(needs)
    needs |= {origin: [RELIABILITY] for origin in names.results.values() if origin.kind == "reliability"}
    needs |= {origin: [Origin.of_step(origin.step)] for origin in names.outputs}
    needs |= {origin: list(each.values()) for origin, each in operands.items()}
    try:
        return [each for each in graphlib.TopologicalSorter(needs).static_order() if each in needs]
    except graphlib.CycleError as error:
        steps = {Origin.of_step(k): each.method.analysis for k, each in enumerate(names.calculations)}
        steps[RELIABILITY] = "the margin"
        cycle = [steps.get(each) or each.name or each.kind for each in reversed(error.args[1])]
        raise InputError(f"the formulas form a cycle: {' needs '.join(cycle[:12])}") from None
