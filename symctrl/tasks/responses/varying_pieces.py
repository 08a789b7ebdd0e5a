"""The transition matrix of a system that switches, or that repeats after some samples."""

from collections.abc import Sequence
from typing import Any

import sympy as sp

from symctrl.algebra.exact import inverted
from symctrl.algebra.field import factored
from symctrl.algebra.shapes import scalar_if_single
from symctrl.algebra.symbols import k, z
from symctrl.algebra.timevarying import pieces, structure
from symctrl.algebra.timevarying.calculus import NoClosedForm, simplified
from symctrl.algebra.timevarying.singular import whole_zeros
from symctrl.algebra.transforms.book_form import collected
from symctrl.derivation.blocks import chain, say, table
from symctrl.derivation.display import Group, Total, equal, name, node, times
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.responses.intervals import interval
from symctrl.tasks.responses.motion import Motion, Solver, Transition
from symctrl.tasks.responses.signals import signal_of
from symctrl.tasks.work import Work

_MOST_SAMPLES = 12

Piece = tuple[sp.Expr, sp.ImmutableMatrix]


def singular_samples(motion: Motion) -> list[sp.Expr]:
    """The single samples, from the start on, at which A[k] has no inverse."""
    if not motion.time.discrete or not motion.start.is_number:
        return []
    factors = {
        f: n for block in structure.blocks(motion.A) for f, n in _factors(motion.A.extract(block, block)).items()
    }
    return sorted(zero for zero, count in whole_zeros(factors, k).items() if count > 0 and zero >= motion.start)


def _factors(block: sp.MatrixBase) -> dict[sp.Expr, int]:
    return factored(structure.determinant(block))[1]


def show_pieces(work: Work, motion: Motion, end: sp.Expr | None = None) -> list[Piece]:
    found = pieces.pieces(motion.A, motion.time, motion.start, work, end)
    late = {motion.x: found[-1][0] + 1}
    if end is None and any(cases.xreplace(late) is sp.nan for cases in motion.A.atoms(sp.Piecewise)):
        work.notes.append("Where none of its cases applies, an entry of A was taken as 0.")
    if len(found) > 1:
        work.show(_pieces_step, motion, found, end)
    return found


def _pieces_step(motion: Motion, found: Sequence[Piece], end: sp.Expr | None) -> Step:
    ends = pieces.ends(found, end)
    lines: list[Any] = []
    for number, ((begin, A), until) in enumerate(zip(found, ends, strict=True), 1):
        lines += [say("For {}:", interval(motion.x, begin, until))]
        lines += [chain(name(motion.part(A, str(number)).letter), scalar_if_single(A))]
    heading = "{} switches. Solve each interval by itself; the state at its end is the start of the next."
    return step(say(heading, motion.matrix_name()), lines)


def by_pieces(work: Work, motion: Motion, solve: Solver, end: sp.Expr | None = None) -> Transition:
    """With `end`, only the times before it count."""
    if not pieces.switches(motion.A, motion.x):
        if singular := singular_samples(motion):
            return _after_samples(work, motion, singular[-1] + 1, solve)
        raise NoClosedForm("The method piecewise needs an A that switches, as with Piecewise((-1, t < 1), (2, True)).")
    found = show_pieces(work, motion, end)
    if len(found) == 1:
        part = motion.part(found[0][1], "1")
        work.show(step, "From the start on, the matrix does not switch.", chain(part.matrix_name(), part.A))
        only = solve(work, part)
        return Transition(motion, only.Phi, lambda: only.inverse)
    parts: list[Transition] = []
    for number, (begin, A) in enumerate(found, 1):
        part = motion.part(A, str(number), begin)
        with work.under(say("Find {}.", part.label())):
            parts.append(solve(work, part))
    ends = [begin for begin, _ in found[1:]]
    values, reached, lines = [], sp.ImmutableMatrix.eye(motion.order), list[Any]()
    for index, own in enumerate(parts):
        values.append(motion.neat(own.Phi * reached))
        formula = times(own.motion.label(), motion.label(end=own.motion.start) if index else 1)
        lines += [say("For {}:", interval(motion.x, own.motion.start, [*ends, end][index]))]
        lines += [chain(motion.label(), formula, scalar_if_single(values[-1]))]
        if index < len(ends):
            reached = _finite(motion.neat(motion.at(values[-1], ends[index])), motion, ends[index])
            lines.append(chain(motion.label(end=ends[index]), scalar_if_single(reached)))
    work.show(step, "Join the intervals. The later one multiplies from the left.", lines)
    conditions = [motion.x < until for until in ends]

    def backwards() -> sp.ImmutableMatrix | None:
        inverses, back = [], sp.ImmutableMatrix.eye(motion.order)
        for own, until in zip(parts, [*ends, motion.x], strict=True):
            if own.inverse is None:
                return None
            inverses.append(motion.neat(back * own.inverse))
            back = motion.neat(motion.at(inverses[-1], until))
        return pieces.joined(inverses, conditions)

    return Transition(motion, pieces.joined(values, conditions), backwards)


def _finite(value: sp.ImmutableMatrix, motion: Motion, when: sp.Expr) -> sp.ImmutableMatrix:
    if value.has(sp.zoo, sp.nan):
        raise SymctrlError(f"A has no value at {motion.x} = {when}.")
    return value


def show_samples(work: Work, motion: Motion, count: int) -> list[sp.ImmutableMatrix]:
    """Phi at the start, and at each of the next `count` samples."""
    if count > _MOST_SAMPLES:
        raise NoClosedForm(f"I would have to multiply more than {_MOST_SAMPLES} matrices one by one.")
    values, rows = [sp.ImmutableMatrix.eye(motion.order)], []
    for when in (motion.start + n for n in range(count)):
        steps = {h: sp.Heaviside(h.args[0], 1) for h in motion.A.atoms(sp.Heaviside)}
        A = _finite(simplified(motion.at(motion.A.xreplace(steps), when)), motion, when)
        values.append(simplified(A * values[-1]))
        rows.append([when, scalar_if_single(A), scalar_if_single(values[-1])])
    rule = equal(motion.label(end=k + 1), motion.matrix_name() * motion.label())
    header = [k, motion.matrix_name(), motion.label(end=k + 1)]
    work.show(step, say("Go sample by sample from {}, with {}.", name("I"), rule), table(rows, header, stub=True))
    return values


def _after_samples(work: Work, motion: Motion, restart: sp.Expr, solve: Solver) -> Transition:
    values = show_samples(work, motion, int(restart - motion.start))
    part = motion.part(motion.A, "1", restart)
    with work.under(say("From {} on, no factor is singular, so a formula can start there.", equal(k, restart))):
        later = motion.neat(solve(work, part).Phi * values[-1])
    heading = say("For {}, the later part multiplies from the left.", interval(motion.x, restart, None))
    work.show(step, heading, chain(motion.label(), part.label() * motion.label(end=restart), later))
    return Transition(motion, pieces.by_samples([*values[:-1], later], k, motion.start), lambda: None)


def by_period(work: Work, motion: Motion) -> Transition:
    period = structure.sample_period(motion.A, k) if motion.time.discrete else None
    if period is None or not motion.start.is_number:
        raise NoClosedForm(
            "The method periodic needs an A[k] that repeats after a few samples, and a number as the start. In "
            "continuous time, use the task floquet."
        )
    *values, M = show_samples(work, motion, period)
    resolvent = inverted(z**period * sp.eye(motion.order) - M)
    F = sum((value * z ** (period - n) for n, value in enumerate(values)), 0 * M) * resolvent
    F = sp.ImmutableMatrix(F.applyfunc(lambda entry: collected(entry, motion.time, work)))
    work.show(_period_step, motion, period, M, F)
    signals = sp.ImmutableMatrix(F.applyfunc(lambda entry: signal_of(work, entry, motion.time)))
    Phi = signals if motion.start == 0 else motion.at(signals, k - motion.start)
    work.show(step, "Invert each entry, by partial fractions.", chain(motion.label(), scalar_if_single(Phi)))
    return Transition(motion, Phi)


def _period_step(motion: Motion, period: int, M: sp.ImmutableMatrix, F: sp.ImmutableMatrix) -> Step:
    r, own = sp.Symbol("r"), name("M", M)
    within = Total(motion.label(end=motion.start + r) * node(z) ** (period - r), equal(r, 0), node(period - 1))
    return step(
        say(
            f"{{}} repeats after {period} samples, so each period multiplies by {{}}. The Z transform sums that "
            "geometric series.",
            motion.matrix_name(),
            equal(own, motion.label(end=motion.start + period)),
        ),
        chain(name("F", None, z), Group(within) * Group(node(z**period) * name("I") - own) ** -1, scalar_if_single(F)),
    )
