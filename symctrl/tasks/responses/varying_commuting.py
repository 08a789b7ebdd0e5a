"""The transition matrix of a system whose matrices at any two times commute."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import sympy as sp

from symctrl.algebra.symbols import t
from symctrl.algebra.timevarying import function_matrices, structure
from symctrl.algebra.timevarying.elementary import NoClosedForm, simplified
from symctrl.algebra.timevarying.structure import Component, is_multiple_of_identity
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Name, Node, call, equal, name, power, times, total
from symctrl.derivation.step import Step, step
from symctrl.tasks.responses.motion import Motion, Transition
from symctrl.tasks.responses.varying_exponentials import product_of, scalar_transition, show_exponential
from symctrl.tasks.work import Work


def by_commuting(work: Work, motion: Motion) -> Transition:
    A, x = motion.A, motion.x
    if not A.has(x) and motion.order > 1:
        return _constant(work, motion)
    if A.is_diagonal():
        return _diagonal(work, motion)
    parts = sorted(structure.components(A, x), key=lambda part: is_multiple_of_identity(part.matrix))
    if not structure.commutes(A, x):
        raise NoClosedForm("The values of A at two times do not commute, so the method commuting does not apply.")
    return (
        _multiple_of_constant(work, motion, parts) if motion.time.discrete else _sum_of_constants(work, motion, parts)
    )


def _constant(work: Work, motion: Motion) -> Transition:
    elapsed, letter = motion.x - motion.start, motion.letter
    E = show_exponential(work, motion.A, letter, motion.time)
    Phi = E if motion.start == 0 else motion.neat(motion.at(E, elapsed))
    formula = power(name(letter), elapsed) if motion.time.discrete else call("exp", name(letter) * elapsed)
    heading = say("{} is constant, so only the time since the start counts.", name(letter))
    work.show(step, heading, chain(motion.label(), formula, Phi))
    singular = motion.time.discrete and function_matrices.determinant(motion.A) == 0
    return Transition(motion, Phi, lambda: None if singular else motion.neat(motion.at(E, -elapsed)))


def _diagonal(work: Work, motion: Motion) -> Transition:
    single = motion.order == 1
    labels = [motion.label()] if single else [name(f"phi_{i}{i}") for i in range(1, motion.order + 1)]
    values, lines = zip(
        *(scalar_transition(motion, a, label) for a, label in zip(motion.A.diagonal(), labels, strict=True)),
        strict=True,
    )
    Phi = sp.ImmutableMatrix(sp.diag(*values))
    how = "separating the variables gives the exponential of the coefficient's integral"
    if motion.time.discrete:
        how = "each step multiplies the state by the coefficient"
    heading = say(f"{{}} is diagonal, so each state has a scalar equation of its own, and {how}.", motion.matrix_name())
    if single:
        heading = say(f"The equation is scalar, so {how}.")
    work.show(step, heading, lines, None if single else chain(motion.label(), Phi))
    return Transition(motion, Phi)


def _sum_of_constants(work: Work, motion: Motion, parts: Sequence[Component]) -> Transition:
    marks = [""] if len(parts) == 1 else [f"_{n}" for n in range(1, len(parts) + 1)]
    several = sum(not is_multiple_of_identity(part.matrix) for part in parts) > 1
    texts = (
        "I" if is_multiple_of_identity(part.matrix) else "M" + mark * several
        for part, mark in zip(parts, marks, strict=True)
    )
    letters = [name(text, part.matrix) for text, part in zip(texts, parts, strict=True)]
    work.show(_commuting_step, motion, parts, letters)
    bodies = [motion.at(part.function, motion.dummy) for part in parts]
    angles = [motion.accumulated(body) for body in bodies]
    names = [name("g" + mark, angle) for mark, angle in zip(marks, angles, strict=True)]
    lines = [chain(g, motion.accumulation(body), g.meaning) for g, body in zip(names, bodies, strict=True)]
    work.show(step, "Integrate the function of time." if len(parts) == 1 else "Integrate each function of time.", lines)
    exponentials = [sp.exp(t) if M.text == "I" else show_exponential(work, M.meaning, M.text) for M in letters]
    factors = [motion.neat(motion.at(E, angle)) for E, angle in zip(exponentials, angles, strict=True)]
    Phi = product_of(motion, factors)
    formula = times(*(call("exp", g if M.text == "I" else M * g) for M, g in zip(letters, names, strict=True)))
    heading = "Put {} in place of {}." if len(parts) == 1 else "Put each {} in place of {}, and multiply."
    written = motion.if_short(times(*factors), Phi) if len(parts) > 1 else None
    work.show(step, say(heading, name("g" + "_i" * (len(parts) > 1)), t), chain(motion.label(), formula, written, Phi))
    backwards = [motion.at(E, -angle) for E, angle in zip(exponentials, angles, strict=True)]
    return Transition(motion, Phi, lambda: product_of(motion, backwards))


def _commuting_step(motion: Motion, parts: Sequence[Component], letters: Sequence[Name]) -> Iterator[Step]:
    A = motion.matrix_name()
    named = total(times(part.function, M) for part, M in zip(parts, letters, strict=True))
    own = [M for M in letters if M.text != "I"]
    heading = "{} is a function of time times a constant matrix."
    if len(parts) > 1:
        heading = "Write {} as a sum of functions of time times constant matrices."
    yield step(say(heading, A), chain(A, named), [chain(M, M.meaning) for M in own])
    reason = (
        "A matrix commutes with itself" + " and with I" * (len(own) < len(parts)) if len(own) == 1 else "These commute"
    )
    yield step(
        say(f"{reason}, so {{}} commutes with its integral, and the scalar formula holds.", A),
        [chain(M * N, N * M, simplified(M.meaning * N.meaning)) for M, N in combinations(own, 2)],
        chain(motion.label(), call("exp", motion.accumulation(motion.matrix_name(motion.dummy)))),
    )


def _multiple_of_constant(work: Work, motion: Motion, parts: Sequence[Component]) -> Transition:
    if len(parts) > 1:
        raise NoClosedForm(
            "In discrete time the method commuting needs a diagonal A, or a function of k times a constant matrix."
        )
    (part,), elapsed = parts, motion.x - motion.start
    A, M, g = motion.matrix_name(), name("M", part.matrix), name("g")
    scale, line = scalar_transition(motion, part.function, g)
    heading = say("{} is a function of {} times a constant matrix.", A, motion.x)
    work.show(step, heading, chain(A, times(part.function, M)), chain(M, part.matrix))
    work.show(
        step, say("So the scalars and the matrices in {} can be multiplied apart.", _ordered_product(motion)), line
    )
    E = show_exponential(work, part.matrix, "M", motion.time)
    Phi = motion.neat(scale * motion.at(E, elapsed))
    work.show(step, "Multiply.", chain(motion.label(), g * name("M") ** elapsed, Phi))
    singular = Phi.has(sp.KroneckerDelta)
    return Transition(motion, Phi, lambda: None if singular else motion.neat(motion.at(E, -elapsed) / scale))


def _ordered_product(motion: Motion) -> Node:
    """Phi[k, k0] = A[k-1] ... A[k0]."""
    return equal(motion.label(), times(motion.matrix_name(motion.x - 1), "⋯", motion.matrix_name(motion.start)))
