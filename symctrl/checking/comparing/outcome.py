"""A value as it was written, and the outcome of comparing it with another."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from operator import itemgetter
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.time import Time
from symctrl.derivation.blocks import Prose

MAGNIFICATION = 10**9


@dataclass(frozen=True)
class Setting:
    facts: Facts
    time: Time
    sample_time: sp.Expr | None = None
    # Parameters that count samples, such as the k0 of Φ[k, k0].
    whole: frozenset[sp.Symbol] = frozenset()


@dataclass(frozen=True)
class Written:
    """A value, and for each decimal in it the value with that decimal moved.

    It moves by half its last digit over `MAGNIFICATION`: so little that the value changes linearly.
    """

    value: Any
    variants: tuple[Any, ...] = ()
    digits: int | None = None

    def through(self, change: Callable[[Any], Any]) -> "Written":
        return replace(self, value=change(self.value), variants=tuple(map(change, self.variants)))

    def at(self, index: Any) -> "Written":
        """One member of a list, or one entry of a matrix."""
        return self.through(itemgetter(index))

    def members(self) -> list["Written"]:
        """Those of a list; any other value is its own only member."""
        return [self.at(n) for n in range(len(self.value))] if isinstance(self.value, tuple) else [self]

    def reshaped(self, change: Callable[[Any], Any]) -> "Written":
        """`through`, for a change that depends on the form alone. The variants share that, and may be many."""
        return self if change(self.value) is self.value else self.through(change)


@dataclass(frozen=True)
class Outcome:
    """`where` says what differs without giving the right value away; `witness` may give it.

    The witness may be `at_zero` time, and the difference there `slight`. `doubt` says why it is undecided.
    """

    same: bool | None
    rounded: bool = False
    where: tuple[Prose, ...] = ()
    witness: tuple[Prose, ...] = ()
    at_zero: bool = False
    slight: bool = False
    doubt: str = ""

    def within(self, place: Prose) -> "Outcome":
        return replace(self, where=(place, *self.where))


SAME, ROUNDED, UNDECIDED = Outcome(True), Outcome(True, rounded=True), Outcome(None)


def different(reason: str) -> Outcome:
    return Outcome(False, where=(Prose(reason),))


def all_of(outcomes: Iterable[Outcome]) -> Outcome:
    """The first difference; failing that, any doubt; failing that, any rounding."""
    result = SAME
    for outcome in outcomes:
        if outcome.same is False:
            return outcome
        if result.same and (outcome.same is None or outcome.rounded):
            result = outcome
    return result


def any_of(outcomes: Iterable[Outcome]) -> Outcome:
    found = list(outcomes)
    return min(found, key=lambda o: (o.same is not True, o.same is False, o.rounded), default=Outcome(False))
