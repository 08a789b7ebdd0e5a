"""The working of Floquet's theory in numbers, where the monodromy matrix or its eigenvalues have no closed form."""

import sympy as sp

from symctrl.algebra.signs import NONNEGATIVE
from symctrl.algebra.symbols import t
from symctrl.algebra.timevarying import calculus, pieces
from symctrl.algebra.timevarying.elementary import NoClosedForm
from symctrl.algebra.timevarying.numeric_monodromy import DIGITS, Eigensystem, numeric_monodromy
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Integral, Name, call, equal, name, node, over, times
from symctrl.derivation.step import step
from symctrl.tasks.declaration import Results
from symctrl.tasks.responses.floquet_steps import root_steps, verdict_step
from symctrl.tasks.responses.motion import Motion
from symctrl.tasks.work import Work


def show_monodromy(work: Work, motion: Motion, T: sp.Expr) -> sp.ImmutableMatrix:
    M = numeric_monodromy(motion.A, T)
    work.notes.append(
        f"What is given in decimals is numeric, with about {DIGITS} digits of the largest entry or multiplier; "
        "multipliers that nearly coincide have half as many."
    )
    heading = say(
        "Integrate {} numerically over one period, from {}. That gives the monodromy matrix.",
        equal(Name("Phi", primes=1), motion.matrix_name() * name("Phi")),
        name("I"),
    )
    work.show(step, heading, chain(name("M"), motion.label(end=T), M))
    return M


def show_multipliers(work: Work, motion: Motion, found: Eigensystem) -> Results:
    roots = found.roots
    heading = say(f"The multipliers are the eigenvalues of {{}}. Find them numerically, to {DIGITS} digits.", name("M"))
    work.show(step, heading, [chain(name(f"mu_{number}"), root) for number, root in enumerate(roots, 1)])
    if abs(found.radius - 1) <= found.doubt and not found.is_exact:
        _show_area_kept(work, motion, found.T)
    stable = bool(1 - found.radius > found.doubt)
    work.show(verdict_step, motion, found.M, roots, stable)
    return {"multipliers": roots, "stable": stable}


def show_factors(work: Work, motion: Motion, found: Eigensystem, Phi: sp.ImmutableMatrix | None) -> Results:
    """R, and P where Phi is known."""
    if not found.has_logarithm:
        work.notes.append("The multipliers lie too close to each other, or to 0, to find R in numbers.")
        return {}
    T = found.T
    if motion.time.discrete:
        R = found.times_root(sp.eye(motion.order), 1)
        factors = [found.times_root(motion.at(Phi, n), -n) for n in range(int(T))]
        work.show(root_steps, motion, T, R, factors)
        return {"R": R, "P": pieces.by_samples(factors, motion.x)}
    R, rule = found.logarithm(), equal(call("exp", times(T, name("R"))), name("M"))
    heading = say("The principal logarithm gives {}, with {}.", name("R"), rule)
    work.show(step, heading, chain(name("R"), times(over(1, T), call("ln", name("M"))), R))
    if Phi is None:
        return {"R": R}
    formula = motion.label() * call("exp", -(name("R") * t))
    work.show(step, "What is left is periodic.", chain(name("P", None, t), formula))
    return {"R": R, "P": Phi * found.unwinding()}


def _show_area_kept(work: Work, motion: Motion, T: sp.Expr) -> None:
    """Digits cannot tell the unit circle from its inside, but the exact product of the multipliers may."""
    tau = motion.dummy
    try:
        growth = calculus.integral(motion.at(pieces.unrolled(motion.A, t, T).trace(), tau), tau, 0, T, work)
    except NoClosedForm:
        growth = None
    if growth is None or not work.facts.signs(growth) <= NONNEGATIVE:
        work.notes.append("A multiplier lies on the unit circle within the precision, and was taken to lie on it.")
        return
    formula = call("exp", Integral(call("tr", motion.matrix_name(tau)), tau, node(0), node(T)))
    heading = "By Liouville's formula the product of the multipliers is known exactly, and it is not below 1."
    work.show(step, heading, chain(call("det", name("M")), formula, sp.exp(growth)))
