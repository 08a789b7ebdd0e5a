"""Which tasks there are. A task is the `TASK` of the module `symctrl.tasks.<family>.<name>`,
listed in the `NAMES` of its family's package.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from symctrl.errors import SymctrlError, suggestion

if TYPE_CHECKING:
    from symctrl.tasks.declaration import Task

_ORDER = ("linalg", "transforms", "models", "responses", "stability", "structure", "design", "classical")
_PACKAGES = {family: import_module(f"symctrl.tasks.{family}") for family in _ORDER}
FAMILIES: dict[str, tuple[str, tuple[str, ...]]] = {key: (p.TOPIC, p.NAMES) for key, p in _PACKAGES.items()}
NAMES = {name: family for family, (_, names) in FAMILIES.items() for name in names}


def load(name: str) -> "Task":
    key = str(name).strip().lower().replace("-", "_")
    if key not in NAMES:
        hint = suggestion(key, NAMES) or f" The tasks are {', '.join(NAMES)}."
        raise SymctrlError(f"There is no task {str(name)[:60]!r}.{hint}")
    task: Task = import_module(f"symctrl.tasks.{NAMES[key]}.{key}").TASK
    return task
