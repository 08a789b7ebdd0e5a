"""The problems for the suite of laws, gathered from every module of this package.

A module may define `PROBLEMS` (for each task, named givens that every method must solve), `SPECIAL`
(for a task and a method whose premise does not always hold, the givens to use instead) and
`TOO_LONG_TO_READ_BACK` (names of problems whose answers no writer can spell).
"""

from importlib import import_module
from pkgutil import iter_modules

_MODULES = [import_module(f"{__name__}.{module.name}") for module in iter_modules(__path__)]
PROBLEMS = {task: given for module in _MODULES for task, given in getattr(module, "PROBLEMS", {}).items()}
SPECIAL = {run: given for module in _MODULES for run, given in getattr(module, "SPECIAL", {}).items()}
TOO_LONG_TO_READ_BACK = {name for module in _MODULES for name in getattr(module, "TOO_LONG_TO_READ_BACK", ())}
