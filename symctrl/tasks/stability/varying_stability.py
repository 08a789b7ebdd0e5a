"""The stability of a time-varying system, from its transition matrix."""

from contextlib import suppress
from itertools import product

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.criteria.internal import KINDS
from symctrl.algebra.field import factored
from symctrl.algebra.models.transfer import with_outputs
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.timevarying.elementary import NoClosedForm, flat, is_wave
from symctrl.algebra.timevarying.growth import Growth, Trend
from symctrl.algebra.timevarying.pieces import switches
from symctrl.algebra.timevarying.singular import whole_zeros
from symctrl.derivation.blocks import say
from symctrl.derivation.display import joined, name
from symctrl.derivation.step import step
from symctrl.errors import SymctrlError
from symctrl.tasks.declaration import Results
from symctrl.tasks.responses.motion import Transition
from symctrl.tasks.responses.varying import show_transition, singularities
from symctrl.tasks.stability.varying_stability_steps import bibo_step, trend_step
from symctrl.tasks.work import Work

_TRENDS = ("dies out", "stays bounded", "grows")


def decide(work: Work, model: StateSpace) -> Results:
    time, start = work.time, _start(work, model)
    if model.A.has(time.variable):
        heading = (
            "{} depends on time, so its eigenvalues say nothing about stability. The transition matrix decides: the "
            "system is stable if that stays bounded, and asymptotically stable if it tends to zero."
        )
        work.show(step, say(heading, name("A")))
    try:
        with work.under(say("Find the transition matrix from {}.", joined("=", time.variable, start))):
            transition = show_transition(work, model.A, time, start)
        growth = Growth(time.variable, work)
        trends = _trends(transition.Phi, growth)
    except NoClosedForm as reason:
        others = "lyapunov_function" + ", or floquet if A is periodic" * model.A.has(sp.sin, sp.cos, sp.Piecewise)
        raise NoClosedForm(
            f"{reason} The eigenvalues of a time-varying matrix do not decide stability; try {others}."
        ) from None
    kind = KINDS[max(map(_TRENDS.index, trends.values()), default=0)]
    work.show(trend_step, transition, trends, kind)
    bibo = None if model.B is None else _bibo(work, with_outputs(model), transition, growth)
    results = {"kind": kind, "bibo": bibo, **{one: one == kind for one in KINDS}}
    return results | {"transition": lambda: transition, "introduced": transition.motion.introduced}


def _start(work: Work, model: StateSpace) -> sp.Expr:
    """A time after all those at which A has no value or, in discrete time, wipes out a state."""
    A, time, x = model.A, work.time, work.time.variable
    awkward = singularities(A, time, sp.S.Zero, work.facts)
    if time.discrete and not switches(A, x):
        determinant = exact.determinant(A)
        for entry in [determinant] if determinant != 0 else A.values():
            awkward += whole_zeros(factored(entry)[1], x)
    start = max((sp.floor(when) + 1 for when in awkward if when.is_number), default=sp.S.Zero)
    start = max(start, sp.S.Zero)
    for when in singularities(A, time, start, work.facts):
        if when.is_number and when >= start:
            raise SymctrlError(f"A is singular again and again, as at {x} = {when}, so no solution lasts for all time.")
        work.positive(start - when)
    if start:
        work.notes.append(
            f"A is singular before {x} = {start}, so the verdict is for solutions that start from then on."
        )
    return start


def _trends(Phi: sp.ImmutableMatrix, growth: Growth) -> dict[sp.Expr, Trend]:
    """One entry that grows settles the matter, whatever the others do."""
    found, doubts = dict[sp.Expr, Trend](), []
    for entry in dict.fromkeys(Phi.values()):
        try:
            found[entry] = growth.trend(entry)
        except NoClosedForm as doubt:
            doubts.append(doubt)
            continue
        if found[entry] == "grows":
            return {entry: "grows"}
    if doubts:
        raise doubts[0]
    return found


def weighting_parts(model: StateSpace, transition: Transition) -> tuple[sp.ImmutableMatrix, sp.ImmutableMatrix] | None:
    """g and q with h(t, tau) = g(t) q(tau)."""
    motion, inverse = transition.motion, transition.inverse
    if inverse is None:
        return None
    back = motion.at(inverse, motion.x + int(model.discrete))
    return motion.neat(model.C * transition.Phi), motion.neat(back * model.B)


def _bibo(work: Work, model: StateSpace, transition: Transition, growth: Growth) -> bool | None:
    bibo, parts, x = None, None, work.time.variable
    with suppress(NoClosedForm):
        parts = weighting_parts(model, transition)
        bibo = None if parts is None else _accumulates_little(model, *parts, growth)
        if parts is not None and bibo is None:
            bibo = _fades_with_age(transition, *parts, growth) or None
    late = _later_poles(work, model, transition.motion.start) if bibo else []
    if late:
        bibo = None
        work.notes.append(f"B, C or D is singular at {x} = {late[0]}, so bibo is left open.")
    elif bibo is None:
        work.notes.append("I cannot bound the integral of the impulse response, so bibo is left open.")
    else:
        work.show(bibo_step, model, transition, parts, bibo)
    return bibo


def _later_poles(work: Work, model: StateSpace, start: sp.Expr) -> list[sp.Expr]:
    """The times after the start at which B, C or D may be unbounded. Their growth for large times does not show it."""
    matrices = (model.matrices[letter] for letter in "BCD")
    found = (when for matrix in matrices for when in singularities(matrix, work.time, start, work.facts))
    return [when for when in found if when.is_number and when > start]


def _accumulates_little(model: StateSpace, g: sp.MatrixBase, q: sp.MatrixBase, growth: Growth) -> bool | None:
    """Each product bounds its share. One that grows is a proof only where no other can cancel it."""
    assert model.D is not None
    if any(growth.trend(entry) == "grows" for entry in model.D.values()):
        return False
    doubtful = False
    for i, j in product(range(g.rows), range(q.cols)):
        pairs = [(a, b) for a, b in zip(g[i, :], q[:, j], strict=True) if a != 0 and b != 0]
        trends = [growth.trend_of(growth.asymptote(a) * growth.accumulated(b, model.discrete), a) for a, b in pairs]
        if trends.count("grows") == 1:
            return False
        doubtful |= "grows" in trends
    return None if doubtful else True


def _fades_with_age(transition: Transition, g: sp.MatrixBase, q: sp.MatrixBase, growth: Growth) -> bool:
    """Whether each term of h is a bounded function of t times an integrable one of the age t - tau."""
    motion, age = transition.motion, transition.motion.dummy
    for entry in motion.neat(g * motion.at(q, motion.x - age)).values():
        for term in sp.Add.make_args(flat(entry)):
            factors = (factor for factor in sp.Mul.make_args(term) if not is_wave(*factor.as_base_exp()))
            now, before = sp.Mul(*map(sp.expand_power_exp, factors)).as_independent(age, as_Add=False)
            if before.has(motion.x):
                return False
            size = growth.asymptote(now) * growth.accumulated(before.xreplace({age: motion.x}), motion.time.discrete)
            if growth.trend_of(size, term) == "grows":
                return False
    return True
