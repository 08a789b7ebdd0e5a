"""The test by the Gramian, which has the same rank as the test matrix."""

from dataclasses import replace

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.numeric import Point
from symctrl.algebra.statespace.reachable import Reachable, decays
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.timevarying.elementary import simplified
from symctrl.algebra.walking import symbols_in
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import call, equal, name, times
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.showing import MEDIUM, SMALL
from symctrl.tasks.structure import gramian_integrals, gramian_lyapunov, gramian_sums
from symctrl.tasks.structure.horizon import require_real_within
from symctrl.tasks.structure.matrix_display import in_its_factors
from symctrl.tasks.structure.side import Side
from symctrl.tasks.structure.state_models import require_real
from symctrl.tasks.work import Work


def show(work: Work, model: StateSpace, found: Reachable, side: Side) -> None:
    require_real(model, "The method gramian")
    order, x = found.order, model.time.variable
    factors = found.A.factors
    is_short = order <= 2 or (all(f.degree == 1 for f in factors) and (order < SMALL or len(factors) == 1))
    if model.discrete:
        with work.under(f"Find the Gramian over {order} sample{'s' * (order > 1)}; more would not raise its rank."):
            W = gramian_sums.by_sum(work, model, side, (sp.S.Zero, sp.Integer(order))).W
    elif decays(found.A.factors, False, work.facts) is True:
        with work.under("The system is stable, so its Gramian over all time exists."):
            W = gramian_lyapunov.by_lyapunov(work, model, side).W
    elif is_short:
        with work.under(say("Find the Gramian up to a time {}.", x)):
            W = gramian_integrals.by_integral(work, model, side, x).W
    elif not symbols_in(model.A):
        W = _of_shifted(work, model, side)
    else:
        raise SymctrlError("With these parameters the Gramian has no short form. Use the method rank, or give numbers.")
    work.show(_rank_step, W, found, side)


def _of_shifted(work: Work, model: StateSpace, side: Side) -> sp.ImmutableMatrix:
    at = Point({}, 30)
    rightmost = max(value.real for value in at.mp.eig(at(model.A), right=False))
    shift = sp.Integer(int(at.mp.floor(rightmost + 0.1)) + 1)  # the 0.1 covers rounding at a whole eigenvalue
    shifted = name("A") - times(shift, name("I"))
    with work.under(
        say(
            f"{{}} is not stable, but {{}} is, and it has the same {side.subspace}. Let it take the place of {{}}.",
            name("A"),
            shifted,
            name("A"),
        )
    ):
        return gramian_lyapunov.by_lyapunov(work, replace(model, A=model.A - shift * sp.eye(model.A.rows)), side).W


def _rank_step(W: sp.ImmutableMatrix, found: Reachable, side: Side) -> Step:
    label = side.gramian_name(W)
    heading = say(
        f"The system is {side.adjective} exactly if {{}} is invertible. It has the rank of {{}}.",
        label,
        side.matrix_name(),
    )
    if found.order > MEDIUM:
        return step(heading, f"Elimination gives the rank {found.rank}.")
    if not found.is_controllable:
        null = found.field.to_matrix(found.annihilator)
        return step(
            heading,
            "It is singular:",
            chain(label * null, sp.zeros(*null.shape)),
            say("Elimination gives {}.", equal(call("rank", label), found.rank)),
        )
    value = exact.determinant(W)
    if value.has(sp.Function):
        return step(heading, chain(call("det", label), simplified(value)), "This is not the zero function.")
    return step(heading, chain(call("det", label), in_its_factors(value)))


def show_varying(work: Work, model: StateSpace, side: Side) -> None:
    if model.discrete:
        raise SymctrlError("For a system that changes with k, use the method rank, or the task gramian with a horizon.")
    x = model.time.variable
    is_singular = any(matrix.xreplace({x: sp.S.Zero}).has(sp.zoo, sp.nan) for matrix in model.matrices.values())
    start = sp.S.One if is_singular else sp.S.Zero
    require_real_within(work, model, side.letter, (start, x))
    with work.under(say("Find the Gramian from {} to a time {}.", start, x)):
        W = gramian_integrals.of_varying(work, model, side, (start, x)).W
    work.show(
        lambda: step(
            f"The system is {side.adjective} on that interval exactly if the Gramian is invertible.",
            chain(call("det", side.gramian_name(W)), simplified(exact.determinant(W))) if W.rows < SMALL else None,
            "The rank test gives its rank with less work.",
        )
    )
