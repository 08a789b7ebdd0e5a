"""Transition matrices that are exponentials of constant matrices: the commuting, Euler and rotating cases."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce
from itertools import combinations
from typing import Any

import sympy as sp

from symctrl.algebra.linear.components import assemble
from symctrl.algebra.matrices import Square
from symctrl.algebra.symbols import t
from symctrl.algebra.time import CONTINUOUS, Time
from symctrl.algebra.timevarying import calculus, structure
from symctrl.algebra.timevarying.calculus import NoClosedForm, simplified
from symctrl.algebra.timevarying.structure import Component, Scaling, is_scalar
from symctrl.derivation.blocks import Prose, chain, say
from symctrl.derivation.display import Group, Name, Node, call, equal, name, node, over, power, times, total
from symctrl.derivation.step import Step, step
from symctrl.tasks.responses import transition
from symctrl.tasks.responses.motion import Motion, Transition
from symctrl.tasks.responses.transition_resolvent import by_transform
from symctrl.tasks.transforms.nesting import unrecorded
from symctrl.tasks.work import Work


def show_exponential(work: Work, M: sp.ImmutableMatrix, letter: str, time: Time = CONTINUOUS) -> sp.ImmutableMatrix:
    """e^(Mt) or M^k of a constant matrix; by its series where that is plain to see."""
    square = replace(Square.of(M, time.frequency, work.facts).split_further(), letter=letter)
    label, reason = transition.label(time, name(letter)), _shortcut(M, letter, time)
    if reason is None:
        with work.under(say("Find {}.", label)):
            found = by_transform(work, square)
        return assemble(found.components, found.modes)
    found = by_transform(unrecorded(work), square)
    E = assemble(found.components, found.modes)
    work.show(step, reason, chain(label, E))
    return E


def _shortcut(M: sp.ImmutableMatrix, letter: str, time: Time) -> Prose | None:
    own, square = name(letter), simplified(M * M)
    if M.is_diagonal():
        return say(
            f"{{}} is diagonal, so its {'power' if time.discrete else 'exponential'} is taken entry by entry.", own
        )
    if time.discrete or not is_scalar(square) or square[0, 0].free_symbols:
        return None
    relation = equal(own**2, times(square[0, 0], name("I")))
    if square[0, 0] == 0:
        return say("{}, so the exponential series ends with {}.", relation, name("I") + own * t)
    speed = sp.sqrt(abs(square[0, 0]))
    even, odd = ("cos", "sin") if square[0, 0].is_negative else ("cosh", "sinh")
    series = call(even, speed * t) * name("I") + times(1 / speed, call(odd, speed * t), own)
    return say("{}, so the even and the odd terms of the exponential series sum to {}.", relation, series)


def _product(motion: Motion, factors: Sequence[Any]) -> sp.ImmutableMatrix:
    return reduce(lambda left, right: motion.neat(left * right), factors, sp.ImmutableMatrix.eye(motion.order))


def show_scalar(motion: Motion, a: sp.Expr, label: Name) -> tuple[sp.Expr, Any]:
    """The transition function of a scalar equation, and the line that works it out."""
    j, body = motion.dummy, motion.at(a, motion.dummy)
    if not motion.time.discrete and not a.has(motion.x):
        value = simplified(sp.exp(a * (motion.x - motion.start)))
        return value, chain(label, value)
    if not motion.time.discrete:
        exponent = motion.accumulated(body)
        value = simplified(sp.exp(exponent))
        return value, chain(label, call("exp", motion.accumulation(body)), call("exp", exponent), value)
    value = motion.neat(calculus.finite_product(body, j, motion.start, motion.x - 1, motion.premises))
    if not a.has(motion.x):
        return value, chain(label, value)
    first = [Group(node(motion.at(a, when))) for when in (motion.start, motion.start + 1, motion.x - 1)]
    return value, chain(label, times(*first[:2], "⋯", first[2]), value)


def by_commuting(work: Work, motion: Motion) -> Transition:
    A, x = motion.A, motion.x
    if not A.has(x) and motion.order > 1:
        return _constant(work, motion)
    if A.is_diagonal():
        return _diagonal(work, motion)
    parts = sorted(structure.components(A, x), key=lambda part: is_scalar(part.matrix))
    if not structure.commutes(A, x):
        raise NoClosedForm("The values of A at two times do not commute, so the method commuting does not apply.")
    if motion.time.discrete:
        return _multiple_of_constant(work, motion, parts)
    marks = [""] if len(parts) == 1 else [f"_{n}" for n in range(1, len(parts) + 1)]
    several = sum(not is_scalar(part.matrix) for part in parts) > 1
    texts = ("I" if is_scalar(part.matrix) else "M" + mark * several for part, mark in zip(parts, marks, strict=True))
    letters = [name(text, part.matrix) for text, part in zip(texts, parts, strict=True)]
    work.show(_commuting_step, motion, parts, letters)
    bodies = [motion.at(part.function, motion.dummy) for part in parts]
    angles = [motion.accumulated(body) for body in bodies]
    names = [name("g" + mark, angle) for mark, angle in zip(marks, angles, strict=True)]
    lines = [chain(g, motion.accumulation(body), g.meaning) for g, body in zip(names, bodies, strict=True)]
    work.show(step, "Integrate the function of time." if len(parts) == 1 else "Integrate each function of time.", lines)
    exponentials = [sp.exp(t) if M.text == "I" else show_exponential(work, M.meaning, M.text) for M in letters]
    factors = [motion.neat(motion.at(E, angle)) for E, angle in zip(exponentials, angles, strict=True)]
    Phi = _product(motion, factors)
    formula = times(*(call("exp", g if M.text == "I" else M * g) for M, g in zip(letters, names, strict=True)))
    heading = "Put {} in place of {}." if len(parts) == 1 else "Put each {} in place of {}, and multiply."
    written = motion.if_short(times(*factors), Phi) if len(parts) > 1 else None
    work.show(step, say(heading, name("g" + "_i" * (len(parts) > 1)), t), chain(motion.label(), formula, written, Phi))
    backwards = [motion.at(E, -angle) for E, angle in zip(exponentials, angles, strict=True)]
    return Transition(motion, Phi, lambda: _product(motion, backwards))


def _commuting_step(motion: Motion, parts: Sequence[Component], letters: Sequence[Name]) -> Iterator[Step]:
    A = motion.matrix_name()
    named = total(times(part.function, M) for part, M in zip(parts, letters, strict=True))
    own = [M for M in letters if M.text != "I"]
    heading = (
        "{} is a function of time times a constant matrix."
        if len(parts) == 1
        else ("Write {} as a sum of functions of time times constant matrices.")
    )
    yield step(say(heading, A), chain(A, named), [chain(M, M.meaning) for M in own])
    reason = (
        "A matrix commutes with itself" + " and with I" * (len(own) < len(parts)) if len(own) == 1 else "These commute"
    )
    yield step(
        say(f"{reason}, so {{}} commutes with its integral, and the scalar formula holds.", A),
        [chain(M * N, N * M, simplified(M.meaning * N.meaning)) for M, N in combinations(own, 2)],
        chain(motion.label(), call("exp", motion.accumulation(motion.matrix_name(motion.dummy)))),
    )


def _constant(work: Work, motion: Motion) -> Transition:
    elapsed, letter = motion.x - motion.start, motion.letter
    E = show_exponential(work, motion.A, letter, motion.time)
    Phi = E if motion.start == 0 else motion.neat(motion.at(E, elapsed))
    formula = power(name(letter), elapsed) if motion.time.discrete else call("exp", name(letter) * elapsed)
    heading = say("{} is constant, so only the time since the start counts.", name(letter))
    work.show(step, heading, chain(motion.label(), formula, Phi))
    singular = motion.time.discrete and structure.determinant(motion.A) == 0
    return Transition(motion, Phi, lambda: None if singular else motion.neat(motion.at(E, -elapsed)))


def _diagonal(work: Work, motion: Motion) -> Transition:
    single = motion.order == 1
    labels = [motion.label()] if single else [name(f"phi_{i}{i}") for i in range(1, motion.order + 1)]
    values, lines = zip(
        *(show_scalar(motion, a, label) for a, label in zip(motion.A.diagonal(), labels, strict=True)),
        strict=True,
    )
    Phi = sp.ImmutableMatrix(sp.diag(*values))
    how = (
        "each step multiplies the state by the coefficient"
        if motion.time.discrete
        else ("separating the variables gives the exponential of the coefficient's integral")
    )
    heading = (
        say(f"The equation is scalar, so {how}.")
        if single
        else (
            say(f"{{}} is diagonal, so each state has a scalar equation of its own, and {how}.", motion.matrix_name())
        )
    )
    work.show(step, heading, lines, None if single else chain(motion.label(), Phi))
    return Transition(motion, Phi)


def _multiple_of_constant(work: Work, motion: Motion, parts: Sequence[Component]) -> Transition:
    if len(parts) > 1:
        raise NoClosedForm(
            "In discrete time the method commuting needs a diagonal A, or a function of k times a constant matrix."
        )
    (part,), elapsed = parts, motion.x - motion.start
    A, M, g = motion.matrix_name(), name("M", part.matrix), name("g")
    scale, line = show_scalar(motion, part.function, g)
    heading = say("{} is a function of {} times a constant matrix.", A, motion.x)
    work.show(step, heading, chain(A, times(part.function, M)), chain(M, part.matrix))
    work.show(
        step, say("So the scalars and the matrices in {} can be multiplied apart.", ordered_product(motion)), line
    )
    E = motion.at(show_exponential(work, part.matrix, "M", motion.time), elapsed)
    Phi = motion.neat(scale * E)
    work.show(step, "Multiply.", chain(motion.label(), g * name("M") ** elapsed, Phi))
    return Transition(motion, Phi)


def ordered_product(motion: Motion) -> Node:
    """Phi[k, k0] = A[k-1] ... A[k0]."""
    return equal(motion.label(), times(motion.matrix_name(motion.x - 1), "⋯", motion.matrix_name(motion.start)))


def by_euler(work: Work, motion: Motion) -> Transition:
    scaling = None if motion.time.discrete else structure.euler_scaling(motion.A, motion.x)
    if scaling is None:
        raise NoClosedForm(
            "The method euler needs A = M/t with a constant M, or Euler's equation in companion form, and this A is "
            "neither."
        )
    S = sp.ImmutableMatrix(sp.diag(*((t - scaling.centre) ** n for n in scaling.powers)))
    work.show(_euler_steps, motion, scaling, S)
    body = 1 / (motion.dummy - scaling.centre)
    angle = motion.accumulated(body)
    g, M = name("g", angle), name("M")
    heading = say("A function of time times a constant matrix commutes with its integral, which is {}.", M * g)
    work.show(step, heading, chain(g, motion.accumulation(body), angle))
    E = show_exponential(work, scaling.M, "M")
    middle, first = motion.neat(motion.at(E, angle)), motion.at(S, motion.start)
    Phi = _product(motion, [S, middle, first.inv()])
    formula: Node = call("exp", M * g)
    if any(scaling.powers):
        work.show(step, say("Put {} in place of {}.", g, t), chain(formula, middle))
        formula = name("S", None, t) * formula * name("S", None, motion.start) ** -1
        work.show(step, "Change back to the given states.", chain(motion.label(), formula, Phi))
    else:
        work.show(step, say("Put {} in place of {}.", g, t), chain(motion.label(), formula, Phi))
    return Transition(motion, Phi, lambda: _product(motion, [first, motion.at(E, -angle), S.inv()]))


def _euler_steps(motion: Motion, scaling: Scaling, S: sp.ImmutableMatrix) -> Step:
    A, M, own = motion.matrix_name(), name("M", scaling.M), name("S", S)
    target = over(1, t - scaling.centre) * M
    if not any(scaling.powers):
        return step(say("{} has Euler's form.", A), chain(A, target), chain(M, scaling.M))
    return step(
        say("Scale the states, {}, so that every entry has the same power of time.", equal(name("x"), own * name("z"))),
        chain(name("S", S, t), S),
        say("Then {} has Euler's form, with the matrix", name("z")),
        chain(own**-1 * Group(A * own - Name("S", S.diff(t), primes=1)), target),
        chain(M, scaling.M),
    )


def by_rotating(work: Work, motion: Motion) -> Transition:
    M = None if motion.time.discrete else structure.rotation(motion.A, t)
    if M is None:
        raise NoClosedForm(
            "The method rotating needs A = e^(-Mt) A0 e^(Mt), but no constant M solves A' = A M - M A for this A."
        )
    drift, growth = structure.drift(motion.A, t), sp.S.One
    A = simplified(motion.A - drift * sp.eye(motion.order)) if drift else motion.A
    letter = "F" if drift else motion.letter
    if drift:
        growth, line = show_scalar(motion, drift, name("g"))
        heading = say(
            "A multiple of {} commutes with everything, so it gives a factor {} of its own.", name("I"), name("g")
        )
        work.show(step, heading, chain(name("F", A, t), motion.matrix_name() - times(drift, name("I")), A), line)
    N = simplified(motion.at(A, 0) + M)
    work.show(_rotating_steps, name(letter, A), M, N)
    turn, inner = show_exponential(work, M, "M"), show_exponential(work, N, "N")
    elapsed = t - motion.start
    factors = [motion.at(turn, -t), motion.at(inner, elapsed), motion.at(turn, motion.start)]
    Phi = _product(motion, [growth, *factors])
    exponents = [-(name("M") * t), name("N") * elapsed, *[times(motion.start, name("M"))] * (motion.start != 0)]
    formula = times(name("g") if drift else 1, *(call("exp", exponent) for exponent in exponents))
    work.show(step, "Change back to the given states, and multiply out.", chain(motion.label(), formula, Phi))
    backwards = [1 / growth, motion.at(turn, -motion.start), motion.at(inner, -elapsed), turn]
    return Transition(motion, Phi, lambda: _product(motion, backwards))


def _rotating_steps(A: Name, M: sp.ImmutableMatrix, N: sp.ImmutableMatrix) -> Iterator[Step]:
    own, rate, first = name("M", M), simplified(A.meaning.diff(t)), name(A.text, simplified(N - M), 0)
    prime, turn = Name(A.text, rate, primes=1), call("exp", name("M") * t)
    yield step(
        say("Look for a constant {} with {}.", own, equal(prime, A * own - own * A)),
        chain(prime, rate),
        say("Comparing the factors of each function of time gives linear equations for {}, with the solution", own),
        chain(own, M),
        chain(A * own - own * A, rate),
    )
    yield step(
        say(
            "So {}. In the states {} the system is constant: {}.",
            equal(name(A.text, None, t), call("exp", -(name("M") * t)) * first * turn),
            equal(name("z"), turn * name("x")),
            equal(Name("z", primes=1), name("N") * name("z")),
        ),
        chain(name("N", N), first + own, N),
    )
