"""The check and the checkpoints of a transfer function and its equation."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.models.transfer import response_at, signal_names, with_outputs
from symctrl.algebra.numeric import Point
from symctrl.algebra.shapes import as_matrix
from symctrl.algebra.systems import StateSpace, System
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import name
from symctrl.tasks.declaration import Results
from symctrl.tasks.linalg.characteristic_checks import characteristic_checkpoints
from symctrl.tasks.models import transfer
from symctrl.tasks.probe import Probe


def _operator(equation: sp.Eq, signal: str, system: System) -> sp.Expr:
    """What multiplies a signal's transform, with everything moved to the left."""
    x, residual = system.time.frequency, equation.lhs - equation.rhs
    calls = residual.atoms(sp.core.function.AppliedUndef)
    changes = {c: x ** c.args[0].as_coeff_Add()[0] * int(c.name == signal) for c in calls}
    changes |= {d: x**d.derivative_count * changes[d.expr] for d in residual.atoms(sp.Derivative)}
    return residual.xreplace(changes)


def verify(probe: Probe, results: Results, system: System) -> Iterator[Claim]:
    G = as_matrix(results["G"])
    source = transfer.resolvent_formula(system.time.frequency) if isinstance(system, StateSpace) else "the given system"
    holds = probe.same(G, response_at(system))
    yield Claim(say("{} agrees with {}, worked out in numbers at sample points.", name("G"), source), holds)
    equations = results["equation"] if isinstance(results["equation"], tuple) else [results["equation"]]
    P, Q = (
        sp.Matrix([[_operator(eq, signal, system) for signal in signals] for eq in equations])
        for signals in signal_names(system, G.shape)
    )

    def solved(at: Point) -> Any:
        return -at.mp.inverse(at(P)) * at(Q)

    yield Claim(say("Transforming the equation gives {} again.", name("G")), probe.same(G, solved))


def checkpoints(results: Results, facts: Facts, system: System) -> Iterator[Checkpoint]:
    x, G = system.time.frequency, results["G"]
    rules, mistakes = [], [Mistake("This is upside down: G is the output over the input.", lambda seen: 1 / G)]
    if isinstance(system, StateSpace):
        B, C, D = (with_outputs(system).matrices[letter] for letter in "BCD")

        def through(seen: Seen, feedthrough: Any = D) -> Any:
            return C * seen["resolvent"] * B + feedthrough

        yield from characteristic_checkpoints(system.A, x, facts)
        yield from (Checkpoint(letter, (letter,), matrix) for letter, matrix in zip("BCD", (B, C, D), strict=True))
        rules, mistakes = [through], [Mistake("D was left out.", lambda seen: through(seen, 0 * D))]
    yield Checkpoint(
        "G",
        (f"G({x})", "G", f"Y({x})/U({x})", "Y/U"),
        G,
        borrowed=(f"H({x})", f"T({x})", f"P({x})"),
        rules=tuple(rules),
        mistakes=tuple(mistakes),
        advice=f"Compare both sides at a simple value of {x}, and as {x} grows large.",
    )
    if not isinstance(G, sp.MatrixBase):
        U = sp.Symbol(f"U({x})")
        yield Checkpoint("U", (f"U({x})",), U)
        yield Checkpoint("Y", (f"Y({x})",), G * U, rules=(lambda seen: seen["G"] * U,))
    yield Checkpoint("equation", ("equation",), G, compare="equation")
