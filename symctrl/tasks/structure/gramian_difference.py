"""The working of a Gramian over a horizon, as the difference of two solutions of its Lyapunov equation."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.matrices import Square
from symctrl.algebra.models.transition import ModalSum
from symctrl.algebra.statespace.tidying import tidied
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.time import Time
from symctrl.algebra.timevarying.elementary import simplified
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import call, equal, name, power, signal_name, times
from symctrl.derivation.step import step
from symctrl.errors import SymctrlError
from symctrl.tasks.responses import exponential
from symctrl.tasks.responses.exponential_by_resolvent import by_transform
from symctrl.tasks.responses.varying_exponentials import show_exponential
from symctrl.tasks.showing import MEDIUM, SMALL, factor_definitions
from symctrl.tasks.stability.lyapunov_steps import show_lyapunov
from symctrl.tasks.structure import gramian_sums
from symctrl.tasks.structure.gramian_lyapunov import Gramian, equation_of, weight_line
from symctrl.tasks.structure.matrix_display import exact_and_digits, transpose
from symctrl.tasks.structure.side import Side
from symctrl.tasks.work import Work


def by_difference(work: Work, model: StateSpace, side: Side, length: sp.Expr) -> Gramian:
    """A finite horizon from the Lyapunov equation's solution, which needs no stability."""
    time, equation = model.time, equation_of(model, side, "X")
    if equation.solution is None:
        pairs = "multiply to 1" if time.discrete else "add up to 0"
        raise SymctrlError(
            f"Two eigenvalues {pairs}, so the Lyapunov equation has no unique solution. The method integral works "
            "if the eigenvalues have short closed forms or the problem holds only numbers."
        )
    X, Phi = name("X"), name("Phi")
    formula = X - side.product(Phi, X, transpose(Phi))
    end = power(name("A"), length) if time.discrete else call("exp", times(name("A"), length))
    heading = say(
        f"If {{}}, then the {'sum telescopes' if time.discrete else 'integrand is a derivative'}, and {{}} with {{}}.",
        equation.formula,
        equal(side.gramian_name(), formula),
        equal(Phi, end),
    )
    work.show(lambda: step(heading, weight_line(equation, side)))
    with work.under(say("Find {}.", X)):
        solution = show_lyapunov(work, equation)
    if time.discrete and length.is_Integer:
        whole, last = None, side.turned(gramian_sums.sample_blocks(model, side, (sp.S.Zero, length))[1])
        W = tidied(solution - exact.matrix_product(last, solution, last.T))
        work.show(
            lambda: step("Multiply out the power.", chain(Phi, end, side.turned(last)) if W.rows <= MEDIUM else None)
        )
    else:
        whole = show_exponential(work, model.A, "A", time)
        last = side.turned(_at_time(whole, time, length))
        W = sp.ImmutableMatrix(solution - last * solution * last.T)
        if whole.has(sp.RootSum):
            work.show(
                step, "Multiplied out, these sums over roots are too long to read, so leave the product as it is."
            )
            modes = by_transform(work.unrecorded(), Square.of(model.A, time.frequency, work.facts).split_further())
            return Gramian(W, whole, short_form=partial(_in_parts, solution, modes, side, length))
        W = W if whole.has(sp.CRootOf) else simplified(W)
    work.show(
        lambda: step(
            "Put both in.", chain(side.gramian_name(), formula, *exact_and_digits(W)) if W.rows <= SMALL else None
        )
    )
    return Gramian(W, whole)


def _in_parts(X: sp.ImmutableMatrix, modes: ModalSum, side: Side, length: sp.Expr) -> Iterator[Any]:
    time = modes.modes.time
    end = signal_name("Phi", None, length, time.discrete)
    yield chain(name("X"), X)
    yield factor_definitions(modes.modes.poles)
    yield chain(exponential.own_name(time), exponential.sum_of_modes(modes))
    yield chain(side.gramian_name(), name("X") - side.product(end, name("X"), transpose(end)))


def _at_time(value: Any, time: Time, when: sp.Expr) -> Any:
    """Functions of named roots are not evaluated anew, which would take long."""
    with sp.evaluate(not value.has(sp.CRootOf)):
        return value.xreplace({time.variable: when})
