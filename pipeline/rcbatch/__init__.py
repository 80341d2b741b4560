"""Reinforced-concrete sections by the million, from table to table.

`run`, `study`, `evaluate`, `model`, `register` and `InputError` are the public interface; its modules are not.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rcbatch.errors import InputError
    from rcbatch.evaluation import evaluate
    from rcbatch.modelling.plugins import register
    from rcbatch.running import run
    from rcbatch.studyfile import model, study

__version__ = "0.2.0"
__all__ = ["InputError", "evaluate", "model", "register", "run", "study"]

# Imported on first use, so that the command line starts quickly.
_HOMES = {
    "InputError": "errors",
    "run": "running",
    "study": "studyfile",
    "model": "studyfile",
    "evaluate": "evaluation",
    "register": "modelling.plugins",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'rcbatch' has no attribute '{name}'")
    return getattr(import_module(f"rcbatch.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
