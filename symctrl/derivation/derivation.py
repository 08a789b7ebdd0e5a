"""A solved problem."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from importlib import import_module
from typing import Any, Protocol

import sympy as sp

from symctrl.derivation.blocks import Block, Prose
from symctrl.derivation.printable import Printable
from symctrl.derivation.step import Step, step, styled
from symctrl.derivation.style import Style


@dataclass(frozen=True)
class Claim:
    """One property of an answer, and whether it was found to hold."""

    statement: Prose
    holds: bool


class Source(Protocol):
    """What builds the parts of a derivation, each only when it is asked for."""

    @property
    def title(self) -> str: ...

    @property
    def style(self) -> Style: ...

    def problem(self) -> tuple[Block, ...]: ...

    def steps(self) -> tuple[Step, ...]: ...

    def answer(self) -> tuple[Block, ...]: ...

    def claims(self, results: Mapping[str, Any]) -> tuple[Claim, ...]: ...


@dataclass(frozen=True, eq=False, repr=False)
class Derivation(Printable):
    """The results of a task, and the steps that lead to them.

    `given` is the problem as it was read, `assumptions` what was taken for granted beyond `assume`,
    and `notes` how unclear input was read.

    >>> import symctrl
    >>> d = symctrl.inverse_laplace("1/((s + a)(s + b))")
    >>> d.result.subs({"a": 1, "b": 2})
    exp(-t) - exp(-2*t)
    >>> d.assumptions
    (Ne(a, b),)
    """

    task: str
    method: str | None
    given: Mapping[str, Any]
    results: dict[str, Any]
    assumptions: tuple[sp.Basic, ...]
    notes: tuple[str, ...]
    _source: Source = field(kw_only=True)

    @property
    def result(self) -> Any:
        """The first of the results."""
        return next(iter(self.results.values()))

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        """The working; the last step is the check that `verify()` makes."""
        claims = self._source.claims(self.results)
        heading = "Check." if all(claim.holds for claim in claims) else "Check: it FAILED, so do not use this answer."
        lines = [Prose(c.statement.text + (" ✓" if c.holds else " ✗"), c.statement.slots) for c in claims]
        return tuple(styled(item, self._source.style) for item in (*self._source.steps(), step(heading, lines)))

    def verify(self) -> bool:
        """Whether the results have the property that defines them, tested apart from the steps.

        >>> import symctrl
        >>> symctrl.jordan("[3 1; -1 1]").verify()
        True
        """
        return all(claim.holds for claim in self._source.claims(self.results))

    def plot(self, **options: Any) -> Any:
        """The figures of the solution, one below the other, as a matplotlib figure. It needs the extra `plot`.

        >>> import symctrl
        >>> symctrl.poles_zeros("(s + 3)/(s^2 + 2s + 5)").plot().axes[0].get_xlabel()
        'Re'
        """
        return import_module("symctrl.render.figures.export").plot(self, options)

    def __repr__(self) -> str:
        return f"<Derivation of {self.task}: {', '.join(self.results)}>"
