"""The transition matrix of a system that switches, or that is singular at some samples."""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from symctrl.algebra.field import factored
from symctrl.algebra.shapes import scalar_if_single
from symctrl.algebra.symbols import k
from symctrl.algebra.timevarying import function_matrices, pieces, structure
from symctrl.algebra.timevarying.elementary import NoClosedForm
from symctrl.algebra.timevarying.pieces import Piece
from symctrl.algebra.timevarying.singular import whole_zeros
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import equal, name, times
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.responses import varying_samples
from symctrl.tasks.responses.intervals import for_each, interval
from symctrl.tasks.responses.motion import Motion, Solver, Transition
from symctrl.tasks.work import Work


def singular_samples(motion: Motion) -> list[sp.Expr]:
    """The single samples, from the start on, at which A[k] has no inverse."""
    if not motion.time.discrete or not motion.start.is_number:
        return []
    factors = {
        f: n for block in structure.blocks(motion.A) for f, n in _factors(motion.A.extract(block, block)).items()
    }
    return sorted(zero for zero, count in whole_zeros(factors, k).items() if count > 0 and zero >= motion.start)


def _factors(block: sp.MatrixBase) -> dict[sp.Expr, int]:
    return factored(function_matrices.determinant(block))[1]


def _show_pieces(work: Work, motion: Motion, end: sp.Expr | None = None) -> list[Piece]:
    found = pieces.pieces(motion.A, motion.time, motion.start, work, end)
    late = {motion.x: found[-1][0] + 1}
    if end is None and any(cases.xreplace(late) is sp.nan for cases in motion.A.atoms(sp.Piecewise)):
        work.notes.append("Where none of its cases applies, an entry of A was taken as 0.")
    if len(found) > 1:
        work.show(_pieces_step, motion, found, end)
    return found


def _pieces_step(motion: Motion, found: Sequence[Piece], end: sp.Expr | None) -> Step:
    lines = [chain(name(motion.part(A, str(n)).letter), scalar_if_single(A)) for n, (_, A) in enumerate(found, 1)]
    heading = "{} switches. Solve each interval by itself; the state at its end is the start of the next."
    return step(say(heading, motion.matrix_name()), for_each(motion.x, found, lines, end))


def by_pieces(work: Work, motion: Motion, solve: Solver, end: sp.Expr | None = None) -> Transition:
    """With `end`, only the times before it count."""
    if not pieces.switches(motion.A, motion.x):
        if singular := singular_samples(motion):
            return _after_samples(work, motion, singular[-1] + 1, solve)
        raise NoClosedForm("The method piecewise needs an A that switches, as with Piecewise((-1, t < 1), (2, True)).")
    found = _show_pieces(work, motion, end)
    if len(found) == 1:
        part = motion.part(found[0][1], "1")
        work.show(step, "From the start on, the matrix does not switch.", chain(part.matrix_name(), part.A))
        only = solve(work, part)
        return Transition(motion, only.Phi, lambda: only.inverse)
    parts: list[Transition] = []
    for number, ((begin, A), until) in enumerate(zip(found, pieces.ends(found), strict=True), 1):
        part = motion.part(A, str(number), begin)
        with work.under(say("Find {}.", part.label())):
            parts.append(_solve_until(work, part, until, solve))
    return _joined(work, motion, parts, end)


def _solve_until(work: Work, part: Motion, until: sp.Expr | None, solve: Solver) -> Transition:
    """A few samples need no formula for all k, which may not exist."""
    shown = len(work.shown)
    try:
        return solve(work, part)
    except SymctrlError:
        if not part.time.discrete or until is None or not (until - part.start).is_Integer:
            raise
    del work.shown[shown:]
    values = varying_samples.show_samples(work, part, int(until - part.start))
    inverses = [function_matrices.inverted(value) for value in values]

    def at_samples(matrices: Sequence[Any]) -> sp.ImmutableMatrix:
        return sum((own * sp.KroneckerDelta(k, part.start + n) for n, own in enumerate(matrices)), 0 * part.A)

    return Transition(part, at_samples(values), lambda: None if None in inverses else at_samples(inverses))


def _joined(work: Work, motion: Motion, parts: Sequence[Transition], end: sp.Expr | None) -> Transition:
    switching = [own.motion.start for own in parts[1:]]
    values, lines, reached = list[sp.ImmutableMatrix](), [], sp.ImmutableMatrix.eye(motion.order)
    for own, until in zip(parts, [*switching, None], strict=True):
        formula = times(own.motion.label(), motion.label(end=own.motion.start) if values else 1)
        values.append(motion.neat(own.Phi * reached))
        lines.append([chain(motion.label(), formula, scalar_if_single(values[-1]))])
        if until is not None:
            reached = varying_samples.require_finite(motion.neat(motion.at(values[-1], until)), motion, until)
            lines[-1].append(chain(motion.label(end=until), scalar_if_single(reached)))
    shown = for_each(motion.x, [(own.motion.start, own.Phi) for own in parts], lines, end)
    work.show(step, "Join the intervals. The later one multiplies from the left.", shown)
    conditions = [motion.x < until for until in switching]

    def backwards() -> sp.ImmutableMatrix | None:
        inverses, back = [], sp.ImmutableMatrix.eye(motion.order)
        for own, until in zip(parts, [*switching, motion.x], strict=True):
            if own.inverse is None:
                return None
            inverses.append(motion.neat(back * own.inverse))
            back = motion.neat(motion.at(inverses[-1], until))
        return pieces.joined(inverses, conditions)

    return Transition(motion, pieces.joined(values, conditions), backwards)


def _after_samples(work: Work, motion: Motion, restart: sp.Expr, solve: Solver) -> Transition:
    values = varying_samples.show_samples(work, motion, int(restart - motion.start))
    part = motion.part(motion.A, "1", restart)
    with work.under(say("From {} on, no factor is singular, so a formula can start there.", equal(k, restart))):
        later = motion.neat(solve(work, part).Phi * values[-1])
    heading = say("For {}, the later part multiplies from the left.", interval(motion.x, restart, None))
    work.show(step, heading, chain(motion.label(), part.label() * motion.label(end=restart), later))
    return Transition(motion, pieces.by_samples([*values[:-1], later], k, motion.start), lambda: None)
