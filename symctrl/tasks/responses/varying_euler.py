"""The transition matrix of A = M/t, and of Euler's equation, which a scaling brings to that form."""

import sympy as sp

from symctrl.algebra.symbols import t
from symctrl.algebra.timevarying import structure
from symctrl.algebra.timevarying.elementary import NoClosedForm
from symctrl.algebra.timevarying.structure import Scaling
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Group, Name, Node, call, equal, name, over
from symctrl.derivation.step import Step, step
from symctrl.tasks.responses.motion import Motion, Transition
from symctrl.tasks.responses.varying_exponentials import product_of, show_exponential
from symctrl.tasks.work import Work


def by_euler(work: Work, motion: Motion) -> Transition:
    scaling = None if motion.time.discrete else structure.euler_scaling(motion.A, motion.x)
    if scaling is None:
        raise NoClosedForm(
            "The method euler needs A = M/t with a constant M, or Euler's equation in companion form, and this A is "
            "neither."
        )
    S = sp.ImmutableMatrix(sp.diag(*((t - scaling.centre) ** n for n in scaling.powers)))
    work.show(_form_step, motion, scaling, S)
    body = 1 / (motion.dummy - scaling.centre)
    angle = motion.accumulated(body)
    g, M = name("g", angle), name("M")
    heading = say("A function of time times a constant matrix commutes with its integral, which is {}.", M * g)
    work.show(step, heading, chain(g, motion.accumulation(body), angle))
    E = show_exponential(work, scaling.M, "M")
    middle, first = motion.neat(motion.at(E, angle)), motion.at(S, motion.start)
    Phi = product_of(motion, [S, middle, first.inv()])
    formula: Node = call("exp", M * g)
    if any(scaling.powers):
        work.show(step, say("Put {} in place of {}.", g, t), chain(formula, middle))
        formula = name("S", None, t) * formula * name("S", None, motion.start) ** -1
        work.show(step, "Change back to the given states.", chain(motion.label(), formula, Phi))
    else:
        work.show(step, say("Put {} in place of {}.", g, t), chain(motion.label(), formula, Phi))
    return Transition(motion, Phi, lambda: product_of(motion, [first, motion.at(E, -angle), S.inv()]))


def _form_step(motion: Motion, scaling: Scaling, S: sp.ImmutableMatrix) -> Step:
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
