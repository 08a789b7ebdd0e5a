"""What a method records while it calculates."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from symctrl.algebra.facts import Facts
from symctrl.algebra.premises import Premises
from symctrl.algebra.time import CONTINUOUS, Time
from symctrl.derivation.blocks import Prose
from symctrl.derivation.step import Step, flatten, step


class Work(Premises):
    """Steps are recorded as calls to make later, so a result costs no printing.

    The functions that build them may calculate what they display, but must not ask for signs:
    a case split can only happen while the method runs.
    """

    def __init__(self, facts: Facts) -> None:
        super().__init__(facts)
        self.time: Time = CONTINUOUS
        self.shown: list[Callable[[], Any]] = []
        self.answers: list[Callable[[], Any]] = []
        self.notes: list[str] = []
        # Results that are formulas for general parameter values: their denominators need no assumption.
        self.generic: set[str] = set()

    def show(self, build: Callable[..., Any], *arguments: Any) -> None:
        """`build` returns a step, several steps, or None."""
        self.shown.append(partial(build, *arguments))

    def answer(self, build: Callable[..., Any], *arguments: Any) -> None:
        """`build` returns the blocks of the answer."""
        self.answers.append(partial(build, *arguments))

    @contextmanager
    def under(self, heading: str | Prose) -> Iterator[None]:
        """Nest what is shown meanwhile as the substeps of one step."""
        outer, self.shown = self.shown, []
        inner = self.shown
        try:
            yield
        finally:
            self.shown = outer
        self.show(lambda: step(heading, built(inner)))

    @contextmanager
    def aside(self, shown: bool = True) -> Iterator[None]:
        """Another task's working: its assumptions count, its answer does not, and its steps only if `shown`."""
        steps, answers = len(self.shown), len(self.answers)
        try:
            yield
        finally:  # at a case split too: each case skips as many steps as were recorded ahead of it
            del self.answers[answers:]
            if not shown:
                del self.shown[steps:]

    def unrecorded(self) -> "Work":
        """The same premises, for a calculation whose steps are not shown."""
        quiet = Work(self.facts)
        quiet.time, quiet.taken = self.time, self.taken
        return quiet


def built(recorded: list[Callable[[], Any]]) -> list[Step]:
    return list(flatten(build() for build in recorded))
