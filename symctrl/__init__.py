"""Linear-systems problems, solved step by step and verified.

There is one function for each task, and `solve` calls them by name:

>>> import symctrl
>>> symctrl.expm("[0 1; -2 -3]").result[0, 0]
2*exp(-t) - exp(-2*t)
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from symctrl.errors import SymctrlError
from symctrl.tasks import catalog as _catalog

if TYPE_CHECKING:
    from symctrl.algebra.systems import StateSpace as StateSpace
    from symctrl.checking.check import check as check
    from symctrl.derivation.derivation import Derivation as Derivation
    from symctrl.derivation.step import Step as Step
    from symctrl.derivation.verdict import Verdict as Verdict
    from symctrl.exercises.making import practice as practice
    from symctrl.tasks.solving import solve as solve

__version__ = "0.1.0"

# Loaded on first use, so that a program pays only for the tasks that it calls.
_HOMES = {
    "solve": "tasks.solving",
    "check": "checking.check",
    "practice": "exercises.making",
    "Derivation": "derivation.derivation",
    "Step": "derivation.step",
    "Verdict": "derivation.verdict",
    "StateSpace": "algebra.systems",
}
__all__ = ["SymctrlError"]
__all__ += [*_HOMES, *_catalog.NAMES]


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        value = getattr(import_module(f"symctrl.{_HOMES[name]}"), name)
    elif name in _catalog.NAMES:
        value = import_module("symctrl.tasks.functions").function_for(_catalog.load(name))
    else:
        raise AttributeError(f"module 'symctrl' has no attribute {name!r}")
    globals()[name] = value
    return value


def __dir__() -> list[str]:
    return sorted(__all__)
