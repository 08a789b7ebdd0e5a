"""What is declared for a task that has practice problems."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

from symctrl.exercises.dice import Dice

Givens: TypeAlias = dict[str, Any]


@dataclass(frozen=True)
class Level:
    """One difficulty. `question` replaces that of the exercise."""

    name: str
    title: str
    question: str = ""


@dataclass(frozen=True)
class Exercise:
    """`make` gets the name of a level, and returns givens as a person would type them.

    `sample` shows how an answer is written, and gives nothing away.
    """

    make: Callable[[Dice, str], Givens]
    levels: tuple[Level, ...]
    question: str
    sample: str


def root_levels(what: str) -> tuple[Level, ...]:
    return tuple(Level(kind, f"{kind.capitalize()} {what}") for kind in ("distinct", "repeated", "complex"))


THIRD_ORDER = Level("third_order", "Third order")
