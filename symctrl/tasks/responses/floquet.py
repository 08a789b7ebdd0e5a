"""Floquet's theory of a periodic system: its monodromy matrix, its multipliers, and Phi(t, 0) = P(t) e^(Rt)."""

from dataclasses import replace
from functools import reduce

import sympy as sp

from symctrl.algebra.identity import is_zero
from symctrl.algebra.rootof import with_power_sums
from symctrl.algebra.signs import NONNEGATIVE, NONPOSITIVE
from symctrl.algebra.symbols import t
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.time import CONTINUOUS
from symctrl.algebra.timevarying import monodromy, pieces
from symctrl.algebra.timevarying.arguments import slope_of
from symctrl.algebra.timevarying.calculus import integral
from symctrl.algebra.timevarying.elementary import NoClosedForm, simplified
from symctrl.algebra.timevarying.monodromy import Multipliers, Spectrum
from symctrl.algebra.timevarying.numeric_monodromy import Eigensystem
from symctrl.algebra.timevarying.structure import blocks, sample_period
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import equal
from symctrl.derivation.step import step
from symctrl.errors import SymctrlError
from symctrl.reading.values import read_scalar
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.responses import (
    floquet_checks,
    floquet_numeric,
    floquet_steps,
    varying,
    varying_pieces,
    varying_samples,
)
from symctrl.tasks.responses.motion import Motion
from symctrl.tasks.work import Work


def find(work: Work, system: StateSpace, period: sp.Expr | None) -> Results:
    motion = varying.prepared(work, system.A, system.time, 0)
    T, shown = _period(work, motion, period), len(work.shown)
    try:
        Phi, M = _show_one_period(work, motion, T)
    except NoClosedForm as reason:
        if system.discrete:
            raise
        del work.shown[shown:]
        found = _without_formula(work, motion, T, reason)
    else:
        work.show(floquet_steps.monodromy_step, motion, M, T)
        found = {"monodromy": M, "Phi": Phi} | _from_formula(work, motion, T, Phi, M)
    results = dict.fromkeys(("monodromy", "Phi", "R", "P")) | found | {"period": T, "introduced": motion.introduced}
    work.answer(floquet_steps.answer, motion, results)
    return results


def _period(work: Work, motion: Motion, given: sp.Expr | None) -> sp.Expr:
    A, x = motion.A, motion.x
    T = _least_period(motion) if given is None else given
    if T.has(x, sp.I) or work.facts.signs(T) <= NONPOSITIVE or (motion.time.discrete and not T.is_Integer):
        kind = "a whole number of samples" if motion.time.discrete else "a positive constant"
        raise SymctrlError(f"period must be {kind}, but it is {T}.")
    work.positive(T)
    for when in varying.singularities(pieces.unrolled(A, t, T), motion.time, sp.S.Zero, work.facts):
        if all(work.facts.signs(gap) <= NONNEGATIVE for gap in (when, T - when)):
            raise SymctrlError(f"A is singular at {x} = {when}, so no solution lasts a whole period.")
    if pieces.switching_times(A, motion.time):
        work.show(step, say("The cases of {} describe one period, of length {}.", motion.matrix_name(), T))
        return T
    for change in motion.neat(motion.at(A, x + T) - A).values():
        if not is_zero(change, work.facts):
            raise SymctrlError(
                f"A({x} + {T}) is not A({x}), so {T} is no period of A. To repeat one stretch of a formula, write it "
                f"with cases, as in Piecewise(({x}, {x} < {T}))."
            )
    rule = equal(motion.matrix_name(x + T), motion.matrix_name())
    work.show(step, say("The system has the period {}.", T), chain(rule))
    return T


def _least_period(motion: Motion) -> sp.Expr:
    """The shortest time that holds whole periods of all the waves."""
    if motion.time.discrete and (count := sample_period(motion.A, motion.x)):
        return sp.Integer(count)
    speeds = [slope_of(wave.args[0], t) or sp.nan for wave in motion.A.atoms(sp.sin, sp.cos) if wave.has(t)]
    if motion.time.discrete or not speeds or not all((w / speeds[0]).is_Rational for w in speeds):
        raise SymctrlError("period is missing, and A does not show one. Give it, as in period=2*pi.")
    T = 2 * sp.pi / (speeds[0] * reduce(sp.gcd, [speed / speeds[0] for speed in speeds]))
    return -T if motion.premises.facts.signs(T) <= NONPOSITIVE else T


def _show_one_period(work: Work, motion: Motion, T: sp.Expr) -> tuple[sp.ImmutableMatrix, sp.ImmutableMatrix]:
    """Phi over the first period, and at its end."""
    if motion.time.discrete:
        samples = varying_samples.show_samples(work, motion, int(T))
        return pieces.by_samples(samples, motion.x), samples[-1]
    own = replace(motion, A=pieces.unrolled(motion.A, t, T))
    with work.under(say("Find the transition matrix {}.", motion.label())):
        if pieces.switches(own.A, t):
            Phi = varying_pieces.by_pieces(work, own, varying.solve, T).Phi
        else:
            Phi = varying.solve(work, own).Phi
    M = simplified(pieces.pieces(Phi, CONTINUOUS, sp.S.Zero, work, T)[-1][1].xreplace({t: T}))
    return Phi, M.applyfunc(with_power_sums) if M.has(sp.CRootOf) else M


def _from_formula(work: Work, motion: Motion, T: sp.Expr, Phi: sp.ImmutableMatrix, M: sp.ImmutableMatrix) -> Results:
    spectrum = Spectrum(M, work.facts)
    if M.has(sp.Float, sp.CRootOf, sp.I) or any(factor.degree > 2 for factor in spectrum.factors):
        numeric = Eigensystem(M, T)
        results = floquet_numeric.show_multipliers(work, motion, numeric)
        return results | floquet_numeric.show_factors(work, motion, numeric, Phi)
    found = Multipliers.of(spectrum, work)
    work.show(floquet_steps.multiplier_step, spectrum, found.roots)
    work.show(floquet_steps.verdict_step, motion, M, found.roots, found.stable)
    results = {"multipliers": found.roots, "stable": found.stable}
    if motion.time.discrete and (0 in found.roots or M.free_symbols):
        work.notes.append("In discrete time I form R and P only for an invertible monodromy matrix of numbers.")
        return results
    if motion.time.discrete and not all(root.is_Rational for root in found.roots):  # roots of surds fill pages
        return results | floquet_numeric.show_factors(work, motion, Eigensystem(M, T), Phi)
    return results | _show_factors(work, motion, T, Phi, found)


def _show_factors(work: Work, motion: Motion, T: sp.Expr, Phi: sp.ImmutableMatrix, multipliers: Multipliers) -> Results:
    """R and P, exactly."""
    found = monodromy.principal_logarithm(multipliers.spectrum, multipliers.groups, -motion.x / T, work)
    if found is None:
        work.notes.append("A repeated pair of multipliers has a Jordan block, for which I do not form R and P.")
        return {}
    neat = simplified if found.plain else sp.ImmutableMatrix
    if motion.time.discrete:
        R = neat(motion.at(found.power, -1))
        factors = [neat(motion.at(Phi, n) * motion.at(found.power, n)) for n in range(int(T))]
        work.show(floquet_steps.root_steps, motion, T, R, factors)
        return {"R": R, "P": pieces.by_samples(factors, motion.x)}
    angles = [group.angle for group in multipliers.groups if group.angle is not None]
    if any(angle.free_symbols and not angle.has(sp.acos) for angle in angles):
        work.notes.append("R is the principal logarithm where its angles lie within ±π, and another one elsewhere.")
    R, back, parts = neat(found.value / T), neat(found.power), pieces.pieces(Phi, CONTINUOUS, sp.S.Zero, work, T)
    P = pieces.joined([neat(own * back) for _, own in parts], [t < begin for begin, _ in parts[1:]])
    work.show(floquet_steps.logarithm_step, found, multipliers.roots, T, R)
    work.show(floquet_steps.periodic_step, motion, T, back if found.plain else None, P)
    return {"R": R, "P": P}


def _without_formula(work: Work, motion: Motion, T: sp.Expr, reason: NoClosedForm) -> Results:
    """Numbers give the monodromy matrix, and a triangular A its eigenvalues exactly."""
    exponents = _diagonal_exponents(work, motion, T)
    unknown = sorted(map(str, (motion.A.free_symbols | T.free_symbols) - {t}))
    if unknown:
        advice = f'With a value for {", ".join(unknown)}, as in assume="{unknown[0]} = 1", I can integrate one period'
        if exponents is None:
            raise NoClosedForm(f"{reason} {advice} in numbers. {varying.OFFER}") from None
        work.notes.append(f"Only the multipliers have a closed form. {advice} in numbers.")
    work.show(step, "I find no closed form for the transition matrix, so do without one.")
    M = None if unknown else floquet_numeric.show_monodromy(work, motion, T)
    numeric = None if M is None else Eigensystem(M, T)
    if exponents is None:
        assert numeric is not None
        results = floquet_numeric.show_multipliers(work, motion, numeric)
    else:
        diagonal = sp.ImmutableMatrix(sp.diag(*map(sp.exp, exponents)))
        found = Multipliers.of(Spectrum(diagonal, work.facts), work)
        work.show(floquet_steps.diagonal_step, motion, T, found.roots, exponents)
        work.show(floquet_steps.verdict_step, motion, M, found.roots, found.stable)
        results = {"multipliers": found.roots, "stable": found.stable}
    factors = {} if numeric is None else floquet_numeric.show_factors(work, motion, numeric, None)
    return results | factors | {"monodromy": M}


def _diagonal_exponents(work: Work, motion: Motion, T: sp.Expr) -> list[sp.Expr] | None:
    """The integrals of a triangular A's diagonal entries over one period, if they have a closed form."""
    A, tau = pieces.unrolled(motion.A, t, T), motion.dummy
    if len(blocks(A)) < A.rows or A.has(sp.I):
        return None
    try:
        return [integral(motion.at(entry, tau), tau, 0, T, work) for entry in A.diagonal()]
    except SymctrlError:
        return None


TASK = Task(
    name="floquet",
    title="Floquet theory",
    summary="The multipliers, the monodromy matrix and the factors Phi(t, 0) = P(t) e^(Rt) of a periodic system.",
    givens=(
        givens.free_system(),
        givens.single("period", "a period of A; by default the one that its waves share", read_scalar, required=False),
    ),
    results=(
        Result("multipliers", "the eigenvalues of the monodromy matrix"),
        Result("monodromy", "Phi(period, 0); in decimals, or with parameters None, where Phi has no closed form"),
        Result(
            "R", "the principal logarithm of the monodromy matrix, over the period; in discrete time its principal root"
        ),
        Result("P", "the periodic factor, over one period; None where Phi has no closed form"),
        Result("stable", "whether the system is asymptotically stable"),
    ),
    methods={"monodromy": find},
    verify=floquet_checks.verify,
    checkpoints=floquet_checks.checkpoints,
    endings=(("multipliers",), ("monodromy",), ("stable",), ("R",)),
    example={"A": "[-1 0; cos(t) -2]", "period": "2 pi"},
)
