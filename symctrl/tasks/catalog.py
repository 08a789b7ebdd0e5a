"""Which tasks there are. A task is the `TASK` of the module `symctrl.tasks.<family>.<name>`."""

from importlib import import_module
from typing import TYPE_CHECKING

from symctrl.errors import SymctrlError, suggestion

if TYPE_CHECKING:
    from symctrl.tasks.declaration import Task

FAMILIES = {
    "linalg": ("Linear algebra", ("charpoly", "eigen", "jordan", "resolvent")),
    "transforms": ("Transforms", ("partial_fractions", "inverse_laplace", "inverse_z")),
    "models": ("Models", ("transfer_function", "realize")),
    "responses": ("Responses", ("expm", "matrix_power")),
    "stability": ("Stability", ("routh",)),
}
NAMES = {name: family for family, (_, names) in FAMILIES.items() for name in names}


def load(name: str) -> "Task":
    key = str(name).strip().lower().replace("-", "_")
    if key not in NAMES:
        hint = suggestion(key, NAMES) or f" The tasks are {', '.join(NAMES)}."
        raise SymctrlError(f"There is no task {str(name)[:60]!r}.{hint}")
    task: Task = import_module(f"symctrl.tasks.{NAMES[key]}.{key}").TASK
    return task
