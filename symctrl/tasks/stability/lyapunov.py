"""The Lyapunov equation of a linear system, and what its solution says about stability."""

import re
from collections.abc import Sequence
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.criteria.lyapunov import resonance
from symctrl.algebra.criteria.stability import stable_condition
from symctrl.algebra.facts import Facts
from symctrl.algebra.linear.definite import leading_minors
from symctrl.algebra.matrices import Square
from symctrl.algebra.signs import NONNEGATIVE, POSITIVE
from symctrl.algebra.time import CONTINUOUS, DISCRETE
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import bars, call, equal, name, node, times
from symctrl.derivation.step import Step, step
from symctrl.reading.reader import Reader
from symctrl.reading.values import require_square
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.linalg import characteristic, operands
from symctrl.tasks.linalg.determinants import cross
from symctrl.tasks.showing import MEDIUM, stated
from symctrl.tasks.stability import lyapunov_checks, roots_steps
from symctrl.tasks.stability.lyapunov_steps import Lyapunov, show_lyapunov, weight_of
from symctrl.tasks.stability.polynomial import condition_lines
from symctrl.tasks.work import Work


def find(work: Work, A: sp.ImmutableMatrix, Q: sp.ImmutableMatrix | None, discrete: bool) -> Results:
    work.time = DISCRETE if discrete else CONTINUOUS
    weight = weight_of(A, Q)
    givens.require_constant([A, weight], work.time, "stability or lyapunov_function")
    operands.require_real("A", A)
    operands.require_real("Q", weight)
    equation, square = Lyapunov(A, weight, discrete), Square.of(A, work.time.frequency, work.facts)
    work.show(_idea_step, equation, Q is None)
    P = show_lyapunov(work, equation)
    stable = stable_condition(square.field.coefficients(square.charpoly), discrete, work.facts)
    if P is None:
        work.show(_singular_step, discrete)
    else:
        if square.field.generators:
            work.nonzero(square.field.expr(resonance(square.matrix, discrete)))
        _show_verdict(work, square, equation, stable)
    work.answer(lambda: chain(name("P"), "none") if P is None else stated(name("P"), P))
    work.answer(condition_lines, "asymptotically stable", stable)
    return {"P": P, "stable": stable}


def _idea_step(equation: Lyapunov, by_default: bool) -> Step:
    x, P = name("x"), name("P")
    change = "changes in each step by" if equation.discrete else "has the derivative"
    return step(
        say(
            f"Along a solution, {{}} {change} {{}} if {{}} solves the Lyapunov equation.",
            equal(name("V"), call("transpose", x) * P * x),
            -(call("transpose", x) * name("Q") * x),
            P,
        ),
        chain(equation.formula),
        say("No {} is given, so take {}.", name("Q"), equal(name("Q"), name("I"))) if by_default else None,
    )


def _singular_step(discrete: bool) -> Step:
    relation = "have the product 1" if discrete else "add up to 0"
    return step(
        f"That happens only where two eigenvalues {relation}, the same one twice included. They cannot both be "
        "stable, so the system is not asymptotically stable."
    )


def _show_verdict(work: Work, A: Square, equation: Lyapunov, stable: Any) -> None:
    Q, P = equation.Q, equation.solution
    if _is_definite(Q, work.facts):
        reason = say("{} is positive definite", name("Q"))
    elif _is_semidefinite(Q, work.facts) and _sees_every_state(A.given, Q):
        reason = say(
            "{} is only semidefinite, but the pair {} is observable: {} stands still on no solution but zero",
            name("Q"),
            node([name("A"), name("Q")]),
            name("V"),
        )
    else:
        heading = "{} is not known to be positive definite, so {} does not decide stability. The eigenvalues do."
        with work.under(say(heading, name("Q"), name("P"))):
            characteristic.show_determinant(work, A)
            work.show(roots_steps.condition_step, A.factors, work.time, work.facts, stable)
        return
    heading = (
        f"{reason.text}. So the system is asymptotically stable exactly if {{}} is positive definite, which by "
        "Sylvester's criterion takes positive leading minors."
    )
    work.show(_minors_step, say(heading, *reason.slots, name("P")), P, stable)


def _is_definite(Q: sp.ImmutableMatrix, facts: Facts) -> bool:
    return Q == Q.T and all(facts.signs(minor) == POSITIVE for minor in leading_minors(Q))


def _is_semidefinite(Q: sp.ImmutableMatrix, facts: Facts) -> bool:
    square = Square.of(-Q, CONTINUOUS.frequency, facts)
    return Q == Q.T and all(facts.signs(c) <= NONNEGATIVE for c in square.field.coefficients(square.charpoly))


def _sees_every_state(A: sp.ImmutableMatrix, Q: sp.ImmutableMatrix) -> bool:
    """With parameters the rank may drop somewhere, so the eigenvalues are the safer way."""
    if A.free_symbols or Q.free_symbols:
        return False
    blocks = [Q]
    while len(blocks) < A.rows:
        blocks.append(exact.matrix_product(blocks[-1], A))
    return exact.rank(sp.ImmutableMatrix.vstack(*blocks)) == A.rows


def _minors_step(heading: Any, P: sp.ImmutableMatrix, stable: Any) -> Step:
    if not isinstance(stable, bool):
        verdict: Sequence[Any] = ["They are all positive exactly where:", chain(stable)]
    elif stable:
        verdict = ["They are all positive, so the system is asymptotically stable."]
    else:
        verdict = ["They are not all positive, so the system is not asymptotically stable."]
    lines = []
    for size, value in enumerate(leading_minors(P) if P.rows <= (3 if P.free_symbols else MEDIUM) else (), 1):
        working = [bars(P[:size, :size]), cross(P[:2, :2]) if size == 2 and not P.free_symbols else None]
        lines.append(chain(name(f"Delta_{size}"), *working * (1 < size <= 3), value))
    return step(heading, lines, verdict)


def _read_weight(reader: Reader, label: str, given: Any) -> sp.ImmutableMatrix:
    if isinstance(given, str) and (scaled := re.fullmatch(r"\s*(?:Q\s*=)?\s*([^\[;,]*?)[\s*·]*I(?:_?\d+)?\s*", given)):
        given = {"": "1", "-": "-1"}.get(scaled[1], scaled[1])
    Q = reader.matrix(label, given, reader.scope, partial(require_square, label))
    reader.show(name(label), node(Q) if Q.rows > 1 else times(Q[0, 0], name("I")))
    return Q


TASK = Task(
    name="lyapunov",
    title="Lyapunov equation",
    summary="The solution of A'P + PA = -Q or A'PA - P = -Q, and the stability that it shows.",
    givens=(
        givens.square_matrix("A", "the system matrix"),
        givens.single(
            "Q", "a square matrix, or a number for that multiple of I; I by default", _read_weight, required=False
        ),
        givens.flag("discrete", "solve A'PA - P = -Q"),
    ),
    results=(
        Result("P", "the solution; None if there is none, or more than one"),
        Result("stable", "whether A is asymptotically stable, or the condition for that"),
    ),
    methods={"entries": find},
    verify=lyapunov_checks.verify,
    checkpoints=lyapunov_checks.checkpoints,
    example={"A": "[0 1; -2 -3]"},
)
