"""The working of Floquet's theory."""

from collections.abc import Iterator, Sequence
from typing import Any

import sympy as sp

from symctrl.algebra.numeric import Point
from symctrl.algebra.shapes import as_matrix, scalar_if_single
from symctrl.algebra.symbols import k, s, t
from symctrl.algebra.time import DISCRETE
from symctrl.algebra.timevarying.monodromy import Logarithm, Spectrum, stays_bounded
from symctrl.algebra.timevarying.numeric_monodromy import DIGITS
from symctrl.derivation.blocks import Chain, chain, say
from symctrl.derivation.display import (
    Integral,
    Node,
    Rounded,
    call,
    equal,
    identity,
    joined,
    name,
    node,
    over,
    times,
    total,
)
from symctrl.derivation.step import Step, step
from symctrl.tasks.declaration import Results
from symctrl.tasks.figures.pole_zero import pole_zero_map
from symctrl.tasks.responses.intervals import by_intervals, stated_by_intervals
from symctrl.tasks.responses.motion import Motion
from symctrl.tasks.showing import stated

_LONGEST_EXACT = 70  # operations in a formula that is still printed exactly
_BEYOND: dict[bool | None, str] = {
    True: "None lies outside the circle, and those on it have no Jordan block, so all solutions stay bounded.",
    False: "One lies outside the circle, or on it with a Jordan block, so some solutions grow: it is unstable.",
}


def _in_decimals(value: Any) -> Node | None:
    plain = value.free_symbols or not value.has(sp.Function, sp.Pow, sp.pi, sp.E)
    return None if plain else Rounded(node(value))


def _is_long(value: Any) -> bool:
    return bool(sp.count_ops(value) > _LONGEST_EXACT)


def _members(value: Any) -> list[Any]:
    """A number in its exact form unless that is long, and in decimals."""
    decimals = _in_decimals(value)
    return [decimals] if decimals is not None and _is_long(value) else [value, decimals]


def monodromy_step(motion: Motion, M: sp.ImmutableMatrix, T: sp.Expr) -> Step:
    heading = "One period multiplies the state by the monodromy matrix."
    return step(heading, chain(name("M"), motion.label(end=T), M, _in_decimals(M)))


def diagonal_step(motion: Motion, T: sp.Expr, roots: Sequence[sp.Expr], exponents: Sequence[sp.Expr]) -> Step:
    """`exponents` are the integrals of A's diagonal entries over one period."""
    tau = motion.dummy
    lines = [
        chain(
            name(f"m_{n}{n}"), call("exp", Integral(node(motion.at(a, tau)), tau, node(0), node(T))), sp.exp(exponent)
        )
        for n, (a, exponent) in enumerate(zip(motion.A.diagonal(), exponents, strict=True), 1)
    ]
    heading = say(
        "{} is triangular in some order of the states, and so is the monodromy matrix. Its diagonal entries come from "
        "scalar equations, and they are the multipliers, exactly.",
        motion.matrix_name(),
    )
    return step(heading, lines, _multiplier_lines(roots))


def _multiplier_lines(roots: Sequence[sp.Expr]) -> list[Chain]:
    return [chain(name(f"mu_{number}"), *_members(root)) for number, root in enumerate(roots, 1)]


def multiplier_step(spectrum: Spectrum, roots: Sequence[sp.Expr]) -> Step:
    M, n = name("M", spectrum.M), spectrum.M.rows
    lines = _multiplier_lines(roots)
    if spectrum.M.is_upper or spectrum.M.is_lower:
        return step(say("The multipliers are the eigenvalues of {}, which stand on its diagonal.", M), lines)
    polynomial = total(times(c, s ** (n - power)) for power, c in enumerate(spectrum.coefficients))
    rule = node(s**2) - call("tr", M) * s + call("det", M) if n == 2 else None
    return step(
        say("The multipliers are the eigenvalues of {}.", M),
        chain(call("det", node(s) * identity(n) - M), rule, polynomial),
        lines,
    )


def _root_name(root: sp.Expr, roots: Sequence[sp.Expr]) -> Node:
    return name(f"mu_{roots.index(root) + 1}", root)


def logarithm_step(found: Logarithm, roots: Sequence[sp.Expr], T: sp.Expr, R: sp.ImmutableMatrix) -> Step:
    own = name("R")
    negative = say(
        "A negative multiplier has no real logarithm, so {} and {} are complex. With the period {} they are real.",
        own,
        name("P"),
        2 * T,
    )
    logs = [chain(call("ln", _root_name(root, roots)), *_members(log)) for root, log in found.logs]
    return step(
        say(
            "Choose {} so that {}. The principal logarithm of {} has its eigenvectors, and the logarithms of its "
            "eigenvalues.",
            own,
            equal(call("exp", times(T, own)), name("M")),
            name("M"),
        ),
        logs,
        chain(own, times(over(1, T), call("ln", name("M"))), *_members(R)),
        negative if R.has(sp.I) else None,
    )


def periodic_step(motion: Motion, T: sp.Expr, back: sp.ImmutableMatrix | None, P: sp.ImmutableMatrix) -> Step:
    """`back` is e^(-Rt), if it could be multiplied out."""
    own, decay = name("P", None, t), call("exp", -(name("R") * t))
    heading = say(
        "What is left of the transition matrix repeats with the period: {}.", equal(name("P", None, t + T), own)
    )
    if back is None or _is_long(back):
        return step(heading, chain(own, motion.label() * decay))
    return step(heading, chain(decay, back), by_intervals(motion, own, P, motion.label() * decay))


def _size(root: sp.Expr) -> Node:
    size = sp.Float(str(abs(Point({}, 30)(root))), DIGITS)
    if abs(size - 1) < 10.0 ** (1 - DIGITS):
        return node(1)
    return node(abs(root)) if root.is_Rational else Rounded(node(size))


def verdict_step(motion: Motion, M: sp.ImmutableMatrix | None, roots: Sequence[sp.Expr], stable: Any) -> Step:
    lines = [chain(call("abs", name(f"mu_{n}")), _size(root)) for n, root in enumerate(roots, 1) if root.is_number]
    if isinstance(stable, bool):
        outcome = say(
            "All do, so it is asymptotically stable." if stable else "Not all do, so it is not asymptotically stable."
        )
    else:
        outcome = say("That is so exactly where {}.", stable)
    return step(
        say(
            "After {} periods the state is {}, so it decays exactly if all multipliers have {}.",
            name("n"),
            name("M") ** name("n") * name("x_0"),
            joined("<", call("abs", name("mu")), 1),
        ),
        lines,
        outcome,
        _BEYOND.get(stays_bounded(M, roots)) if stable is False else None,
        say("The eigenvalues of {} at fixed times do not decide this.", motion.matrix_name()),
        pole_zero_map(roots, (), DISCRETE, "The multipliers, with the unit circle."),
    )


def root_steps(
    motion: Motion, T: sp.Expr, R: sp.ImmutableMatrix, factors: Sequence[sp.ImmutableMatrix]
) -> Iterator[Step]:
    """`factors` are the values of P over one period."""
    own, P = name("R"), motion.named("P")
    yield step(
        say(
            "Choose {} so that {}. The principal root of {} has its eigenvectors, and the roots of its eigenvalues.",
            own,
            equal(own**T, name("M")),
            name("M"),
        ),
        chain(own, *_members(scalar_if_single(R))),
    )
    yield step(
        say(
            "What is left of the transition matrix, {}, repeats with the period.",
            equal(P, motion.label() * own**-k),
        ),
        [chain(motion.named("P", None, n), *_members(scalar_if_single(value))) for n, value in enumerate(factors)],
    )


def answer(motion: Motion, results: Results) -> Iterator[Any]:
    def line(label: Node, value: Any) -> Any:
        value = scalar_if_single(as_matrix(value))
        return stated(label, value) if _in_decimals(value) is None else chain(label, *_members(value))

    for number, root in enumerate(results["multipliers"], 1):
        yield line(name(f"mu_{number}"), root)
    if results["monodromy"] is not None:
        yield line(name("M"), results["monodromy"])
    if results["R"] is not None and not (results["R"].free_symbols and _is_long(results["R"])):
        yield line(name("R"), results["R"])
    if results["P"] is not None and not motion.time.discrete and sp.count_ops(results["P"]) < 3 * _LONGEST_EXACT:
        yield stated_by_intervals(motion, name("P", None, t), results["P"])
    yield chain(joined(":", "asymptotically stable", sp.S(results["stable"])))
