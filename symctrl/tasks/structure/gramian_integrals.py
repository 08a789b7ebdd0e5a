"""The working of a Gramian from its integral."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import combinations_with_replacement
from typing import Any

import sympy as sp

from symctrl.algebra.matrices import Square
from symctrl.algebra.models.transition import between
from symctrl.algebra.numeric import Point
from symctrl.algebra.statespace import gramian_digits
from symctrl.algebra.symbols import free_symbol
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.time import Time
from symctrl.algebra.timevarying import calculus
from symctrl.algebra.timevarying.elementary import NoClosedForm, simplified
from symctrl.algebra.walking import symbols_in
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Alias, Integral, Node, Total, call, equal, name, node, power
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.linalg.notation import transposed
from symctrl.tasks.responses import constant_model, varying
from symctrl.tasks.responses.varying_exponentials import show_exponential
from symctrl.tasks.showing import MEDIUM, SMALL
from symctrl.tasks.structure.gramian_difference import by_difference
from symctrl.tasks.structure.gramian_lyapunov import Gramian, by_lyapunov, equation_of, weight_name
from symctrl.tasks.structure.horizon import Horizon
from symctrl.tasks.structure.matrix_display import exact_and_digits, transpose
from symctrl.tasks.structure.side import Side
from symctrl.tasks.work import Work

_TELLING = 6  # operations that make an entry worth working in full
_MOST_MODES = 40  # terms in e^(At) B, above which numbers take the place of a closed form


@dataclass(frozen=True)
class _Integrand:
    """`kernel` times its transpose, in `dummy` over `span`. It is on the input side, and `motion` is its formula."""

    motion: Node
    kernel: sp.ImmutableMatrix
    dummy: sp.Symbol
    span: Horizon
    time: Time

    @cached_property
    def body(self) -> sp.ImmutableMatrix:
        product = self.kernel * self.kernel.T
        return calculus.sampled(product, self.dummy) if self.time.discrete else simplified(product)

    def accumulated(self, work: Work) -> sp.ImmutableMatrix:
        low, high = self.span

        @cache
        def of_entry(entry: sp.Expr) -> sp.Expr:
            if self.time.discrete:
                return calculus.finite_sum(entry, self.dummy, low, high - 1, work)
            return calculus.integral(entry, self.dummy, low, high, work)

        return sp.ImmutableMatrix(*self.body.shape, list(map(of_entry, self.body)))


def dummy_of(model: StateSpace, *others: Any) -> sp.Symbol:
    return free_symbol(("j", "i", "l") if model.discrete else ("tau", "sigma", "xi"), symbols_in([model, *others]))


def _motion(side: Side, time: Time, when: Any) -> Node:
    """e^(At) B or C e^(At)."""
    return side.product(power(name("A"), when) if time.discrete else call("exp", name("A") * when), name(side.letter))


def _accumulation(body: Node, dummy: sp.Symbol, low: sp.Expr, high: sp.Expr, time: Time) -> Node:
    if time.discrete:
        return Total(body, equal(dummy, low), node(high - 1))
    return Integral(body, dummy, node(low), node(high))


def definition(side: Side, time: Time, dummy: sp.Symbol, length: sp.Expr) -> Node:
    A, turned = name("A"), transposed("A")
    first, second = (turned, A) if side.observing else (A, turned)
    outer = [power(M, dummy) if time.discrete else call("exp", M * dummy) for M in (first, second)]
    return _accumulation(outer[0] * weight_name(side) * outer[1], dummy, sp.S.Zero, length, time)


def by_integral(work: Work, model: StateSpace, side: Side, length: sp.Expr) -> Gramian:
    """For constant matrices. `length` may be infinite for a stable system."""
    time, dummy, B = model.time, dummy_of(model, length), side.pair(model)[1]
    work.show(step, "Start from the definition.", chain(side.gramian_name(), definition(side, time, dummy, length)))
    square = Square.of(model.A, time.frequency, work.facts).split_further()
    if any(factor.degree > 2 for factor in square.factors):
        return _without_integral(work, model, side, length)
    A, found = constant_model.show_transition(work.unrecorded(), model)
    unit = sp.ImmutableMatrix.eye(A.order)
    F = between(A, found, *((B.T, unit) if side.observing else (unit, B)))
    is_long = A.order > SMALL and sum(len(sp.Add.make_args(entry)) for entry in F) > _MOST_MODES
    if is_long and (length is sp.oo or not symbols_in([model, length])):
        return _without_integral(work, model, side, length)
    Phi = show_exponential(work if A.order <= SMALL else work.unrecorded(), model.A, "A", time)
    kernel = side.turned(F).xreplace({time.variable: dummy})
    integrand = _Integrand(_motion(side, time, dummy), kernel, dummy, (sp.S.Zero, length), time)
    try:
        W = equation_of(model, side).solution if length is sp.oo else integrand.accumulated(work)
    except NoClosedForm:
        return by_difference(work, model, side, length)
    assert W is not None
    work.show(_integral_steps, integrand, W, side.gramian_name(W), side)
    return Gramian(W, Phi, side.turned(F))


def _integral_steps(integrand: _Integrand, W: sp.MatrixBase, label: Node, side: Side) -> Iterator[Step]:
    time, span = integrand.time, integrand.span
    verb = "Sum" if time.discrete else "Integrate"
    if W.rows > SMALL:
        yield step(say(f"Multiply {{}} by its transpose, and {verb.lower()} entry by entry.", integrand.motion))
        return
    body, F = integrand.body, name("F", side.turned(integrand.kernel))
    yield step(
        say("Form {}, and multiply it by its transpose.", equal(name("F"), integrand.motion)),
        chain(F, F.meaning),
        chain(side.product(F, transpose(F)), body),
    )
    upper = combinations_with_replacement(range(W.rows), 2)
    i, j = max(upper, key=lambda place: min(body[place].count_ops(), _TELLING))
    worked = _accumulation(node(body[i, j]), integrand.dummy, *span, time)
    is_plain = not time.discrete and span[1] is not sp.oo and not body[i, j].has(sp.Heaviside, sp.Piecewise)
    yield step(
        f"{verb} entry by entry." if W.rows > 1 else f"{verb}.",
        chain(name(f"w_{i + 1}{j + 1}"), worked if is_plain else Alias(worked, W[i, j]), W[i, j]),
        ["The others go the same way." if W.rows > 1 else None, chain(label, *exact_and_digits(W))],
    )


def _without_integral(work: Work, model: StateSpace, side: Side, length: sp.Expr) -> Gramian:
    work.show(
        step,
        "The modes are too many, or their eigenvalues have no short form, so take another way to its value.",
    )
    if length is sp.oo:
        return by_lyapunov(work, model, side)
    if symbols_in([model, length]) or (model.A.rows <= SMALL and equation_of(model, side).solution is not None):
        return by_difference(work, model, side, length)
    return _in_numbers(work, model, side, length)


def _in_numbers(work: Work, model: StateSpace, side: Side, length: sp.Expr) -> Gramian:
    at, (A, B) = Point({}, gramian_digits.WORKING_DIGITS), side.pair(model)
    W = gramian_digits.as_floats(gramian_digits.finite_gramian(at(A), at(B) * at(B).T, at(length), at.mp)[0])
    work.show(
        step,
        f"Integrate in numbers, to {gramian_digits.DIGITS} digits: by a series for a short step, then by doubling it.",
        chain(side.gramian_name(), W) if W.rows <= MEDIUM else None,
    )
    return Gramian(W)


def of_varying(work: Work, model: StateSpace, side: Side, horizon: Horizon) -> Gramian:
    """In continuous time. In the states at the start, the integrand does not hold the end."""
    time, (start, end), x = model.time, horizon, model.time.variable
    B = side.pair(model)[1]
    with work.under(say("Find the transition matrix {}.", name("Phi", None, x, start))):
        found = varying.show_transition(work, model.A, time, start, taken=symbols_in([model, horizon]))
    for when in varying.singularities(model.A, time, start, work.facts):
        if work.facts.signs((when - start) * (end - when)) <= {0, 1}:
            raise SymctrlError(f"A is singular at {x} = {when}, which lies within the horizon.")
    dummy, label = found.motion.dummy, side.gramian_name()
    kernel = simplified((found.Phi.T if side.observing else found.inverse) * B)
    Phi = name("Phi", None, *((dummy, start) if side.observing else (start, dummy)))
    motion, F = side.product(Phi, name(side.letter, None, dummy)), name("F")
    integrand = _Integrand(motion, kernel.xreplace({x: dummy}), dummy, horizon, time)
    running = replace(integrand, span=(start, x)).accumulated(work)
    pulled = integrand.accumulated(work) if end != x else running
    whole = Integral(side.product(F, transpose(F)), dummy, node(start), node(end))
    last = name("Phi", None, end, start)
    if side.observing:
        W, heading = pulled, say("The Gramian is {}, with {}.", equal(label, whole), equal(F, motion))
    else:
        ending = simplified(found.Phi.xreplace({x: end}))
        W = simplified(ending * pulled * ending.T)
        heading = say(
            "First find {}, with {}. Some books call this the Gramian.", equal(name("W_0"), whole), equal(F, motion)
        )
    work.show(step, heading)
    work.show(_integral_steps, integrand, pulled, label if side.observing else name("W_0"), side)
    if not side.observing:
        formula = last * name("W_0") * transpose(last)
        work.show(
            lambda: step(
                "Carry it on to the end of the horizon.",
                chain(last, ending),
                chain(label, formula, *exact_and_digits(W)),
            )
        )
    return Gramian(W, found.Phi, kernel, running)
