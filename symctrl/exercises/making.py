"""`practice`: a problem from a task, a seed and a level."""

import operator
import secrets
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from symctrl.errors import SymctrlError, suggestion
from symctrl.exercises.catalog import EXERCISES
from symctrl.exercises.declaration import Exercise, Givens
from symctrl.exercises.dice import Dice, Untidy
from symctrl.tasks import catalog

_NEW_SEEDS = 100_000


@dataclass(frozen=True)
class Practice:
    """A practice problem. `given` holds keywords for `solve` and `check`, and `level` counts from 1."""

    task: str
    given: Givens
    question: str
    seed: int
    level: int

    def __str__(self) -> str:
        lines = (key if value is True else f"{key}: {value}" for key, value in self.given.items())
        return "\n    ".join([self.question, *lines])


def practice(task: str, seed: int | None = None, level: int | str | None = None) -> Practice:
    """A problem with a tidy answer. The same task, seed and level give the same problem, on any machine.

    `level` is a number from 1, which is the default, or a name such as "complex". Without a `seed`, a new one is drawn.

    >>> import symctrl
    >>> problem = symctrl.practice("expm", seed=7, level="repeated")
    >>> problem.given
    {'A': '[2 9; -1 -4]'}
    >>> symctrl.solve(problem.task, **problem.given).verify()
    True
    """
    name = name_of(task)
    exercise = EXERCISES[name]
    number = _level_number(name, exercise, level)
    chosen = exercise.levels[number - 1]
    seed = new_seed() if seed is None else _seed(seed)
    dice = Dice(f"{name} {chosen.name} {seed}")
    while True:
        with suppress(Untidy):
            return Practice(name, exercise.make(dice, chosen.name), chosen.question or exercise.question, seed, number)


def new_seed() -> int:
    return secrets.randbelow(_NEW_SEEDS)


def name_of(task: str) -> str:
    name = catalog.load(task).name
    if name not in EXERCISES:
        raise SymctrlError(f"There are no practice problems for {name}. There are for {', '.join(EXERCISES)}.")
    return name


def _seed(seed: Any) -> int:
    with suppress(TypeError):
        if abs(number := operator.index(seed)) < 10**100:
            return number
    raise SymctrlError("seed must be a whole number of at most 100 digits.")


def _level_number(task: str, exercise: Exercise, level: int | str | None) -> int:
    numbers = {key: n for n, one in enumerate(exercise.levels, 1) for key in (one.name, str(n))}
    key = "1" if level is None else str(level).strip().lower().replace("-", "_").replace(" ", "_")
    if key not in numbers:
        listed = ", ".join(f"{n} ({one.name})" for n, one in enumerate(exercise.levels, 1))
        raise SymctrlError(f"{task} has no level {key[:40]}. Its levels are {listed}.{suggestion(key, numbers)}")
    return numbers[key]
