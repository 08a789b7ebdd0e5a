"""The transition matrix Phi(t, t0) of a time-varying system."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.timevarying import structure
from symctrl.algebra.timevarying.calculus import NoClosedForm, simplified
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import Group, Name, call, equal, name
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.reading.values import read_scalar
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.probe import Probe
from symctrl.tasks.responses import varying, varying_checks, varying_series
from symctrl.tasks.responses.intervals import by_intervals
from symctrl.tasks.responses.motion import Motion
from symctrl.tasks.responses.varying_checks import Times
from symctrl.tasks.responses.varying_series import Series
from symctrl.tasks.transforms.nesting import unrecorded
from symctrl.tasks.work import Work

_USUAL_TERMS, _MOST_TERMS = 4, 12
_GOES_ON = (r"\+\s*(?:…|⋯|\.\.\.|\\[cl]?dots\b)", "")


def _motion(system: StateSpace, t0: sp.Expr | None, **_: Any) -> Motion:
    return Motion(system.A, system.time, t0 or sp.S.Zero)


def _adjoint_name(motion: Motion) -> Name:
    return motion.named("Psi", None, motion.x, motion.start)


def find(method: str, work: Work, system: StateSpace, t0: sp.Expr | None, terms: sp.Integer | None) -> Results:
    if terms is not None:
        raise SymctrlError("terms belongs to the method peano_baker.")
    found = varying.show_transition(work, system.A, system.time, t0 or 0, method)
    motion, adjoint = found.motion, None if found.inverse is None else found.inverse.T
    work.show(_adjoint_step, motion, adjoint)
    work.answer(partial(by_intervals, answer=True), motion, motion.label(), found.Phi)
    if adjoint is not None:
        work.answer(partial(by_intervals, answer=True), motion, _adjoint_name(motion), adjoint)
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


def by_series(work: Work, system: StateSpace, t0: sp.Expr | None, terms: sp.Integer | None) -> Results:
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
        other = varying_series.show_series(unrecorded(work), replace(motion, A=-motion.A.T), count)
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


def verify(probe: Probe, results: Results, **given: Any) -> Iterator[Claim]:
    motion, Phi, adjoint = _motion(**given), results["Phi"], results["adjoint"]
    if "series" in results:
        (claim,) = varying_series.claims(probe, motion, results["series"], Phi)
        if adjoint is not None:
            (other,) = varying_series.claims(probe, replace(motion, A=-motion.A.T), results["adjoint series"], adjoint)
            claim = Claim(claim.statement, claim.holds and other.holds)
        yield claim
        return
    places = Times(probe, motion, Phi)
    yield from places.is_transition(Phi)
    if adjoint is not None:
        holds = probe.same(lambda at: at(adjoint).T * at(Phi), sp.eye(motion.order), places.inside)
        yield Claim(say("{}.", equal(call("transpose", name("Psi")) * name("Phi"), name("I"))), holds)


def _series_needs(motion: Motion, series: Series, matrix: Any, seen: Seen) -> Iterator[Need]:
    yield Need(motion.at(matrix, motion.start), sp.ImmutableMatrix.eye(motion.order), "At the start it must be I.")
    if all(any(simplified(matrix - series.sum(count))) for count in range(2, len(series.terms) + 1)):
        raise LookupError("it may be a series of another length, or of another kind")


def checkpoints(results: Results, facts: Facts, **given: Any) -> Iterator[Checkpoint]:
    motion, Phi, adjoint = _motion(**given), results["Phi"], results["adjoint"]
    names = (
        *(text for text in varying_checks.spellings(motion, "Psi") if "," in text),
        *varying_checks.spellings(motion, "Phi_a"),
    )
    yield Checkpoint("A", (f"A({motion.x})", "A"), motion.A)
    if "series" in results:
        for key, own, series in (
            ("Phi", varying_checks.spellings(motion), "series"),
            ("adjoint", names, "adjoint series"),
        ):
            if results[key] is not None:
                yield Checkpoint(
                    key, own, results[key], needs=partial(_series_needs, motion, results[series]), spellings=(_GOES_ON,)
                )
        return
    yield from varying_checks.with_fundamental(motion, Phi, facts)
    if adjoint is None:
        return
    inverse = Checkpoint(
        "inverse",
        (f"Phi({motion.start},{motion.x})", "Phi^-1", f"Phi({motion.x},{motion.start})^-1"),
        adjoint.T,
        rules=(lambda seen: structure.inverted(seen["Phi"]),),
    )
    transposed = Checkpoint(
        "adjoint",
        names,
        adjoint,
        rules=(lambda seen: seen["inverse"].T,),
        mistakes=(
            Mistake("The inverse was not transposed.", lambda seen: seen["inverse"]),
            Mistake("The transpose was not inverted.", lambda seen: seen["Phi"].T),
        ),
        advice="Its transpose times Phi must be I.",
    )
    yield from (varying_checks.with_pieces(one, motion, facts) for one in (inverse, transposed))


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
    methods={**{method: partial(find, method) for method in varying.METHODS}, "peano_baker": by_series},
    choose=_choose,
    verify=verify,
    checkpoints=checkpoints,
    example={"A": "[-1 0; cos(t) -2]"},
)
