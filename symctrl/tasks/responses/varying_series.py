"""The first terms of a transition matrix that has no closed form."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import sympy as sp

from symctrl.algebra.timevarying.elementary import NoClosedForm, simplified
from symctrl.algebra.timevarying.pieces import switches
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import DOTS, Group, Name, Node, equal, name, over, power, times, total
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.responses.motion import Motion
from symctrl.tasks.work import Work


@dataclass(frozen=True)
class Series:
    """The Peano-Baker terms from I on or, where their integrals have no closed form, those of Taylor's series."""

    terms: tuple[sp.ImmutableMatrix, ...]
    is_taylor: bool = False

    @property
    def ends(self) -> bool:
        return not self.is_taylor and not any(self.terms[-1])

    def sum(self, count: int | None = None) -> sp.ImmutableMatrix:
        return simplified(sum(self.terms[1:count], self.terms[0]))


def series_integrand(motion: Motion) -> sp.ImmutableMatrix:
    """What is integrated or summed."""
    return motion.A - sp.eye(motion.order) if motion.time.discrete else motion.A


def show_series(work: Work, motion: Motion, count: int) -> Series:
    terms, bodies = [sp.ImmutableMatrix.eye(motion.order)], []
    try:
        while len(terms) < count and any(terms[-1]):
            bodies.append(motion.at(motion.neat(series_integrand(motion) * terms[-1]), motion.dummy))
            terms.append(motion.accumulated(bodies[-1]))
    except NoClosedForm as reason:
        if motion.time.discrete:
            raise
        work.show(step, "The integrals of the Peano-Baker series have no closed form.", str(reason))
        return _show_taylor(work, motion, count)
    series = Series(tuple(terms))
    work.show(_series_steps, motion, series, bodies)
    return series


def _series_steps(motion: Motion, series: Series, bodies: Sequence[sp.ImmutableMatrix]) -> Iterator[Step]:
    A = motion.matrix_name(motion.dummy)
    change: Node = Group(A - name("I")) if motion.time.discrete else A
    equation = name("I") + motion.accumulation(change * motion.label(end=motion.dummy))
    rule = motion.accumulation(change * motion.named("M_n", None, motion.dummy))
    yield step(
        f"{'Sum' if motion.time.discrete else 'Integrate'} the state equation, and put it into itself again and again.",
        chain(motion.label(), equation, total([*(name(f"M_{n}") for n in range(3)), DOTS])),
        say(
            "This is the Peano-Baker series: {}, and each further term is {} of the one before.",
            equal(name("M_0"), name("I")),
            rule,
        ),
    )
    lines = [
        chain(name(f"M_{n}"), motion.if_short(motion.accumulation(body, term), body), term)
        for n, (body, term) in enumerate(zip(bodies, series.terms[1:], strict=True), 1)
    ]
    yield step("Work out the first terms.", lines)
    heading = "All later terms are zero too, so the sum is exact." if series.ends else "Add them. The series goes on."
    yield step(heading, chain(motion.label(), shown_sum(series)))


def shown_sum(series: Series) -> Node:
    return total([series.sum(), 0 if series.ends else DOTS])


def _show_taylor(work: Work, motion: Motion, count: int) -> Series:
    factors = [sp.ImmutableMatrix.eye(motion.order)]
    A = motion.pieces(motion.A)[0][1] if switches(motion.A, motion.x) else motion.A  # as it is just after the start
    while len(factors) < count:
        factors.append(simplified(factors[-1].diff(motion.x) + factors[-1] * A))
    values = [simplified(motion.at(factor, motion.start)) for factor in factors]
    if any(value.has(sp.zoo, sp.nan, sp.DiracDelta, sp.Derivative) for value in values):
        raise SymctrlError("A has no derivatives at the start, so it has no Taylor series there either.")
    elapsed = motion.x - motion.start
    series = Series(tuple(value * elapsed**n / sp.factorial(n) for n, value in enumerate(values)), True)
    D, n = name("D_n"), sp.Symbol("n")
    heading = say(
        "Use Taylor's series instead. Derivative {} of {} is {}, where {} and the next is {}.",
        n,
        motion.label(),
        D * motion.label(),
        equal(name("D_0"), name("I")),
        Name("D_n", primes=1) + D * name("A"),
    )
    work.show(step, heading, [chain(name(f"D_{n}", None, motion.start), value) for n, value in enumerate(values) if n])
    terms = (times(over(power(elapsed, n), sp.factorial(n)), name(f"D_{n}")) for n in range(1, count))
    work.show(
        step,
        "Add the terms. The series goes on.",
        chain(motion.label(), total([name("I"), *terms, DOTS]), shown_sum(series)),
    )
    return series
