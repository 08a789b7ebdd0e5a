"""Which tasks have practice problems."""

from symctrl.exercises import equations, fractions, loops, matrices, models, stability
from symctrl.tasks.catalog import NAMES

_DECLARED = {
    name: exercise
    for module in (matrices, fractions, equations, models, stability, loops)
    for name, exercise in module.EXERCISES.items()
}
EXERCISES = {name: _DECLARED[name] for name in NAMES if name in _DECLARED}
