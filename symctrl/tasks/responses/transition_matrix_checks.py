"""The check and the checkpoints of a time-varying transition matrix, and of its series."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.numeric import Point
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.timevarying.elementary import simplified
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import call, equal, name
from symctrl.tasks.declaration import Results
from symctrl.tasks.probe import Probe
from symctrl.tasks.responses import varying_checks
from symctrl.tasks.responses.motion import Motion
from symctrl.tasks.responses.varying_checks import Times
from symctrl.tasks.responses.varying_series import Series, series_integrand

# The dots at the end of a series are not read.
_GOES_ON = (r"\+\s*(?:…|⋯|\.\.\.|\\[cl]?dots\b)", "")


def _motion(system: StateSpace, t0: sp.Expr | None, **_: Any) -> Motion:
    return Motion(system.A, system.time, t0 or sp.S.Zero)


def verify(probe: Probe, results: Results, **given: Any) -> Iterator[Claim]:
    motion, Phi, adjoint = _motion(**given), results["Phi"], results["adjoint"]
    if "series" in results:
        claim = _series_claim(probe, motion, results["series"], Phi)
        other = replace(motion, A=-motion.A.T)
        holds = adjoint is None or _series_claim(probe, other, results["adjoint series"], adjoint).holds
        yield Claim(claim.statement, claim.holds and holds)
        return
    places = Times(probe, motion, Phi)
    yield from places.is_transition(Phi)
    if adjoint is not None:
        holds = probe.same(lambda at: at(adjoint).T * at(Phi), sp.eye(motion.order), places.inside)
        yield Claim(say("{}.", equal(call("transpose", name("Psi")) * name("Phi"), name("I"))), holds)


def _series_claim(probe: Probe, motion: Motion, series: Series, Phi: sp.ImmutableMatrix) -> Claim:
    places, zero = Times(probe, motion), sp.zeros(motion.order)
    holds = probe.same(Phi, sum(series.terms[1:], sp.eye(motion.order)), places.inside)
    holds = holds and all(probe.same(term, zero, places.at(motion.start)) for term in series.terms[1:])
    if series.is_taylor:
        statement = say("Near the start, what it leaves of the state equation shrinks as fast as the next term should.")
        return Claim(statement, holds and _has_order(probe, motion, Phi, len(series.terms) - 1))
    change = series_integrand(motion)
    holds = holds and all(
        places.solves(later, change * term, A=motion.A - change) for term, later in pairwise(series.terms)
    )
    return Claim(say("Each term vanishes at the start, and changes as the one before it demands."), holds)


def _has_order(probe: Probe, motion: Motion, Phi: sp.ImmutableMatrix, order: int) -> bool:
    def residual(digits: int) -> float:
        at = Point(probe.parameters[0] | {motion.x: motion.start + sp.Rational(1, 10**digits)}, 40 + 12 * order)
        return float(at.mp.norm(at(Phi.diff(motion.x)) - at(motion.A) * at(Phi)) * 10 ** (digits * order))

    return residual(10) <= 10 * residual(5) + 1e-20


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
        rules=(lambda seen: varying_checks.inverse_beside(Phi, seen["Phi"]),),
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
