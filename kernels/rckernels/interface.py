"""All that the pipeline uses of the kernels. It imports no other module of this package.

| To                          | Use                                                             |
| --------------------------- | --------------------------------------------------------------- |
| find a method               | `ANALYSES`, `analysis(name).method(name)`                       |
| add a user's own            | `register`, `claim_built_in_codes`                              |
| learn what it takes or gives| `Method`, `Input`, `Output`, `widths`, `constant_value`         |
| run it                      | `Call`, which gives a `Result`; `NO_LABEL` is a missing word    |
| feed a `geometry` input     | `Drawings`                                                      |
| chain analyses              | `SUCCESSORS`                                                    |
| plan the work               | `thread_count`, `prepare_all`, `can_keep`                       |
| draw or print the mechanics | `profile_of`, `herzog_over_reinforced`, `design_tables`         |
| draw a section and its axis | `section_shape`, `section_state`                                |
"""

from collections.abc import Mapping
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

from rckernels import threads
from rckernels.call import Call, constant_value, widths
from rckernels.chaining import SUCCESSORS
from rckernels.compiler import can_keep
from rckernels.declaration import DESIGN_VALUES, Input, Method, Output
from rckernels.drawings import Drawings
from rckernels.extending import claim_built_in_codes, register
from rckernels.quantities import ANY_STRENGTH
from rckernels.registry import NAMES as ANALYSES
from rckernels.registry import Analysis, analysis
from rckernels.result import Result
from rckernels.side_by_side import prepare_all
from rckernels.sweep import NO_LABEL

if TYPE_CHECKING:
    from rckernels.pictures import SectionShape, SectionState

__all__ = [
    "ANALYSES",
    "ANY_STRENGTH",
    "DESIGN_VALUES",
    "NO_LABEL",
    "SUCCESSORS",
    "Analysis",
    "Call",
    "Drawings",
    "Input",
    "Method",
    "Output",
    "Result",
    "analysis",
    "can_keep",
    "claim_built_in_codes",
    "constant_value",
    "design_tables",
    "herzog_over_reinforced",
    "prepare_all",
    "profile_of",
    "register",
    "section_shape",
    "section_state",
    "thread_count",
    "widths",
]


def thread_count() -> int:
    """The threads that kernels use by default."""
    return threads.available()


def profile_of(method: Method) -> Method:
    """The method that gives strains and stresses over the depth, for a method of `stress` or `capacity`."""
    from rckernels.analyses.curvature.profile import PROFILES

    return PROFILES[method.name]


def section_shape(inputs: Mapping[str, Any]) -> "SectionShape":
    """The rings and bars of one row, about its gross centroid. A refused row raises a `ValueError` with the reason."""
    from rckernels.pictures import shape_of

    return shape_of(inputs)


def section_state(method: Method, inputs: Mapping[str, Any]) -> "SectionState":
    """The plane and bar stresses of one row: at failure for `check`, in service for `cracked` and `uncracked`."""
    from rckernels.pictures import state_of

    return state_of(method, inputs)


def herzog_over_reinforced() -> int:
    """The status of a section whose steel never yields by Herzog's rule."""
    from rckernels.mechanics.herzog import OVER_REINFORCED

    return OVER_REINFORCED


def design_tables() -> ModuleType:
    """The functions behind the published design tables."""
    return import_module("rckernels.tables")
