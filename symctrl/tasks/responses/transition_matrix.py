"""The transition matrix Phi(t, t0) of a time-varying system."""

from dataclasses import replace
from functools import partial

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.timevarying.elementary import NoClosedForm
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Group, Name, call, equal, name
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.reading.values import read_scalar
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.responses import transition_matrix_checks, varying, varying_series
from symctrl.tasks.responses.intervals import by_intervals, stated_by_intervals
from symctrl.tasks.responses.motion import Motion
from symctrl.tasks.work import Work

_USUAL_TERMS, _MOST_TERMS = 4, 12


def _adjoint_name(motion: Motion) -> Name:
    return motion.named("Psi", None, motion.x, motion.start)


def find(method: str, work: Work, system: StateSpace, t0: sp.Expr | None, terms: sp.Integer | None) -> Results:
    if terms is not None:
        raise SymctrlError("terms belongs to the method peano_baker.")
    found = varying.show_transition(work, system.A, system.time, t0 or 0, method)
    motion, adjoint = found.motion, None if found.inverse is None else found.inverse.T
    work.show(_adjoint_step, motion, adjoint)
    work.answer(stated_by_intervals, motion, motion.label(), found.Phi)
    if adjoint is not None:
        work.answer(stated_by_intervals, motion, _adjoint_name(motion), adjoint)
    return {"Phi": found.Phi, "adjoint": adjoint, "introduced": motion.introduced}


def _adjoint_step(motion: Motion, adjoint: sp.ImmutableMatrix | None) -> Step:
    A = call("transpose", name("A"))
    if motion.time.discrete:
        equation = equal(motion.named("p"), A * motion.named("p", None, motion.x + 1))
    else:
        equation = equal(Name("p", primes=1), -(A * name("p")))
    if adjoint is None:
        return step(
            say("The adjoint system {} has no transition matrix forwards in time.", equation),
            say("{} is singular at some sample, so {} has no inverse.", motion.matrix_name(), motion.label()),
        )
    return step(
        say(
            "The adjoint system {} keeps {} constant, so its transition matrix is the transposed inverse.",
            equation,
            call("transpose", name("p")) * name("x"),
        ),
        by_intervals(motion, _adjoint_name(motion), adjoint, call("transpose", Group(motion.label() ** -1))),
    )


def by_peano_baker(work: Work, system: StateSpace, t0: sp.Expr | None, terms: sp.Integer | None) -> Results:
    count = _USUAL_TERMS if terms is None else int(terms)
    if not 2 <= count <= _MOST_TERMS:
        raise SymctrlError(f"terms must be from 2 to {_MOST_TERMS}, but it is {count}.")
    motion = varying.prepared(work, system.A, system.time, t0 or 0)
    series = varying_series.show_series(work, motion, count)
    if not series.ends:
        reach = f"exact up to k = {motion.start + count - 1}" if system.discrete else "an approximation near the start"
        work.notes.append(f"This is no closed form, but the first {count} terms of a series: {reach}.")
    work.answer(lambda: chain(motion.label(), varying_series.shown_sum(series)))
    results: Results = {"Phi": series.sum(), "adjoint": None, "series": series}
    if not system.discrete:
        other = varying_series.show_series(work.unrecorded(), replace(motion, A=-motion.A.T), count)
        line = chain(_adjoint_name(motion), varying_series.shown_sum(other))
        work.show(step, say("The same with {} gives the adjoint system's series.", -call("transpose", name("A"))), line)
        work.answer(lambda: line)
        results |= {"adjoint": other.sum(), "adjoint series": other}
    return results


def _choose(system: StateSpace, t0: sp.Expr | None, terms: sp.Integer | None) -> str:
    if terms is not None:
        return "peano_baker"
    motion = varying.prepared(Work(Facts()), system.A, system.time, t0 or 0)
    method = varying.usual_method(motion)
    if method is None:
        raise NoClosedForm(f"{varying.no_method(motion)} {varying.OFFER}")
    return method


TASK = Task(
    name="transition_matrix",
    title="Time-varying transition matrix",
    summary="The transition matrix Phi(t, t0) of a matrix A that depends on t or on k, and that of the adjoint system.",
    givens=(
        givens.free_system(),
        givens.single("t0", "the starting time, a number or a name; 0 by default", read_scalar, required=False),
        givens.whole_number("terms", f"how many terms peano_baker adds, I included; {_USUAL_TERMS} by default"),
    ),
    results=(
        Result("Phi", "Phi(t, t0); by peano_baker, the first terms of its series"),
        Result("adjoint", "that of the adjoint system, the transposed inverse; None if there is no inverse"),
    ),
    methods={**{method: partial(find, method) for method in varying.METHODS}, "peano_baker": by_peano_baker},
    choose=_choose,
    verify=transition_matrix_checks.verify,
    checkpoints=transition_matrix_checks.checkpoints,
    example={"A": "[-1 0; cos(t) -2]"},
)
