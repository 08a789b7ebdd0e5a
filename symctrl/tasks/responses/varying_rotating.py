"""The transition matrix of A = e^(-Mt) A0 e^(Mt), which is constant in rotating coordinates."""

from collections.abc import Iterator

import sympy as sp

from symctrl.algebra.symbols import t
from symctrl.algebra.timevarying import structure
from symctrl.algebra.timevarying.elementary import NoClosedForm, simplified
from symctrl.algebra.timevarying.pieces import switches
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Name, call, equal, name, times
from symctrl.derivation.step import Step, step
from symctrl.tasks.responses.motion import Motion, Transition
from symctrl.tasks.responses.varying_exponentials import product_of, scalar_transition, show_exponential
from symctrl.tasks.work import Work


def by_rotating(work: Work, motion: Motion) -> Transition:
    if switches(motion.A, motion.x):
        raise NoClosedForm("A switches, so it is not e^(-Mt) A0 e^(Mt) with one A0. Use the method piecewise.")
    M = None if motion.time.discrete else structure.rotation(motion.A, t)
    if M is None:
        raise NoClosedForm(
            "The method rotating needs A = e^(-Mt) A0 e^(Mt), but no constant M solves A' = A M - M A for this A."
        )
    drift, growth = structure.drift(motion.A, t), sp.S.One
    A = simplified(motion.A - drift * sp.eye(motion.order)) if drift else motion.A
    letter = "F" if drift else motion.letter
    if drift:
        growth, line = scalar_transition(motion, drift, name("g"))
        heading = say(
            "A multiple of {} commutes with everything, so it gives a factor {} of its own.", name("I"), name("g")
        )
        work.show(step, heading, chain(name("F", A, t), motion.matrix_name() - times(drift, name("I")), A), line)
    N = simplified(motion.at(A, 0) + M)
    work.show(_rotating_steps, name(letter, A), M, N)
    turn, inner = show_exponential(work, M, "M"), show_exponential(work, N, "N")
    elapsed = t - motion.start
    factors = [motion.at(turn, -t), motion.at(inner, elapsed), motion.at(turn, motion.start)]
    Phi = product_of(motion, [growth, *factors])
    exponents = [-(name("M") * t), name("N") * elapsed, *[times(motion.start, name("M"))] * (motion.start != 0)]
    formula = times(name("g") if drift else 1, *(call("exp", exponent) for exponent in exponents))
    work.show(step, "Change back to the given states, and multiply out.", chain(motion.label(), formula, Phi))
    backwards = [1 / growth, motion.at(turn, -motion.start), motion.at(inner, -elapsed), turn]
    return Transition(motion, Phi, lambda: product_of(motion, backwards))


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
