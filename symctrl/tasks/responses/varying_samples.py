"""The transition matrix in discrete time sample by sample, and for all samples where A[k] repeats."""

from collections.abc import Sequence

import sympy as sp

from symctrl.algebra.exact import inverted
from symctrl.algebra.facts import Facts
from symctrl.algebra.shapes import scalar_if_single
from symctrl.algebra.symbols import k, z
from symctrl.algebra.time import with_closed_steps
from symctrl.algebra.timevarying import structure
from symctrl.algebra.timevarying.elementary import NoClosedForm, simplified
from symctrl.derivation.blocks import chain, say, table
from symctrl.derivation.display import Group, Total, equal, name, node
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks.responses.motion import Motion, Transition
from symctrl.tasks.responses.signals import collected_matrix, signals_of
from symctrl.tasks.work import Work

_MOST_SAMPLES = 12  # that are multiplied one by one


def require_finite(value: sp.ImmutableMatrix, motion: Motion, when: sp.Expr) -> sp.ImmutableMatrix:
    if value.has(sp.zoo, sp.nan):
        raise SymctrlError(f"A has no value at {motion.x} = {when}.")
    return value


def show_samples(work: Work, motion: Motion, count: int) -> list[sp.ImmutableMatrix]:
    """Phi at the start, and at each of the next `count` samples."""
    if count > _MOST_SAMPLES:
        raise NoClosedForm(f"I would have to multiply more than {_MOST_SAMPLES} matrices one by one.")
    values, rows = [sp.ImmutableMatrix.eye(motion.order)], []
    for when in (motion.start + n for n in range(count)):
        A = require_finite(simplified(motion.at(with_closed_steps(motion.A), when)), motion, when)
        values.append(simplified(A * values[-1]))
        rows.append([when, scalar_if_single(A), scalar_if_single(values[-1])])
    rule = equal(motion.label(end=k + 1), motion.matrix_name() * motion.label())
    header = [k, motion.matrix_name(), motion.label(end=k + 1)]
    work.show(step, say("Go sample by sample from {}, with {}.", name("I"), rule), table(rows, header, stub=True))
    return values


def by_period(work: Work, motion: Motion) -> Transition:
    period = structure.sample_period(motion.A, k) if motion.time.discrete else None
    if period is None or not motion.start.is_number:
        raise NoClosedForm(
            "The method periodic needs an A[k] that repeats after a few samples, and a number as the start. In "
            "continuous time, use the task floquet."
        )
    *values, M = show_samples(work, motion, period)
    within = sum((value * z ** (period - n) for n, value in enumerate(values)), 0 * M)
    F = collected_matrix(work, within * inverted(z**period * sp.eye(motion.order) - M), motion.time)
    work.show(_period_step, motion, period, M, F)
    Phi = motion.at(signals_of(work, F, motion.time), k - motion.start)
    work.show(step, "Invert each entry, by partial fractions.", chain(motion.label(), scalar_if_single(Phi)))
    if motion.A.free_symbols != {k}:
        return Transition(motion, Phi)
    return Transition(motion, Phi, lambda: _backwards(motion, values, M))


def _backwards(
    motion: Motion, values: Sequence[sp.ImmutableMatrix], M: sp.ImmutableMatrix
) -> sp.ImmutableMatrix | None:
    """The inverses are a geometric series too. Cofactors would put waves below the line, which cannot be summed."""
    period, back, quiet = len(values), inverted(M), Work(Facts())
    if back is None:
        return None
    within = sum((inverted(value) * z ** (period - n) for n, value in enumerate(values)), 0 * M)
    F = collected_matrix(quiet, inverted(z**period * sp.eye(motion.order) - back) * within, motion.time)
    return motion.at(signals_of(quiet, F, motion.time), k - motion.start)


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
