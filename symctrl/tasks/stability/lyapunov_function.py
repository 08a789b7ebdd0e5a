"""Lyapunov's direct method: what a given function V proves about an equilibrium."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import sympy as sp

from symctrl.algebra.criteria.direct_method import KINDS, Argument, argue, change_along
from symctrl.algebra.criteria.stability import root_counts
from symctrl.algebra.criteria.vicinity import JUMPS, Space
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import tidy
from symctrl.algebra.identity import is_zero
from symctrl.algebra.matrices import Square
from symctrl.algebra.models.nonlinear import jacobian
from symctrl.algebra.signs import ZERO
from symctrl.derivation.blocks import say
from symctrl.derivation.display import joined, name
from symctrl.derivation.step import step
from symctrl.errors import SymctrlError
from symctrl.reading.candidate import Candidate, read_candidate
from symctrl.tasks.declaration import Given, Result, Results, Task
from symctrl.tasks.showing import stated
from symctrl.tasks.stability import direct_method_steps, lyapunov_function_checks, lyapunov_function_steps
from symctrl.tasks.stability.lyapunov_function_steps import change_name
from symctrl.tasks.work import Work


def find(work: Work, problem: Candidate) -> Results:
    work.time = problem.time
    Vdot = change_along(problem.V, problem.f, problem.states, work.time)
    work.generic |= {"Vdot"}
    work.show(lyapunov_function_steps.equilibrium_step, problem)
    work.show(lyapunov_function_steps.change_step, problem, Vdot)
    centred = _centred(problem, work.facts)
    change = Vdot if centred == problem else change_along(centred.V, centred.f, centred.states, work.time)
    work.show(lyapunov_function_steps.centring_step, problem, centred, change)
    # A bound on a state, such as the x >= 0 of a root, would hide a part of the equilibrium's neighbourhood.
    facts = Facts(one for one in work.facts.relations if not one.has(*problem.states))
    argument = _argued(centred, change, facts)
    kind = argument.kind if argument else "inconclusive"
    if kind == "inconclusive" and facts.relations != work.facts.relations:
        work.notes.append("The theorems need all states near the equilibrium, so bounds on the states were not used.")
    work.show(direct_method_steps.steps, argument, centred)
    linear = None
    if kind in ("stable", "inconclusive"):
        linear = _by_linearization(centred, facts)
        work.show(_hint_step, centred, change, facts, kind)
        work.show(lyapunov_function_steps.linear_step, linear)
    work.show(lyapunov_function_steps.portrait_step, problem)
    scope = {"asymptotic": "global" if argument and argument.globally else "local", "stable": "local"}.get(kind)
    results = {"Vdot": Vdot, "kind": kind, "scope": scope}
    work.answer(_answer, problem, results)
    return results | {"argument": lambda: argument, "linear": linear and linear[1]}


def _centred(problem: Candidate, facts: Facts) -> Candidate:
    """With the equilibrium at the origin, and V zero there."""
    point = dict(zip(problem.states, problem.at, strict=True))
    for x, entry in zip(problem.states, problem.f, strict=True):
        value = entry.xreplace(point)
        if value.has(sp.nan, sp.zoo) or not is_zero(value - point[x] * problem.discrete, facts):
            place = "The origin" if not any(problem.at) else "The point in at"
            raise SymctrlError(
                f"{place} is not an equilibrium: there, the right side for {x} is {value}. Name an equilibrium in at, "
                'as in at="x1=pi, x2=0", or give an input its value in assume.'
            )
    moved = {x: x + value for x, value in point.items() if value != 0}
    f = tuple(e.xreplace(moved) - value * problem.discrete for e, value in zip(problem.f, problem.at, strict=True))
    V = problem.V.xreplace(moved)
    offset = Space(problem.states, facts).at_origin(V)
    if offset is sp.nan:
        raise SymctrlError("V has no value at the equilibrium.")
    return replace(problem, f=f, V=V if facts.signs(offset) == ZERO else V - offset, at=(sp.S.Zero,) * len(f))


def _argued(problem: Candidate, change: sp.Expr, facts: Facts) -> Argument | None:
    return argue(problem.V, change, problem.f, problem.states, problem.time, facts)


def _hint_step(problem: Candidate, change: sp.Expr, facts: Facts, kind: str) -> Any:
    """Physical parameters are mostly positive, but that is for the user to say."""
    symbols = set().union(*(e.free_symbols for e in (problem.V, *problem.f))) - {*problem.states, problem.time.variable}
    unsigned = [x for x in sorted(symbols, key=str) if {1} < facts.signs(x)]
    other = _argued(problem, change, facts.plus(*(x > 0 for x in unsigned))) if unsigned else None
    if other is None or other.kind in (kind, "inconclusive"):
        return None
    heading = f"With {{}} in assume, the same {{}} would show that it is {lyapunov_function_steps.WORDS[other.kind]}."
    return step(say(heading, [joined(">", x, 0) for x in unsigned], name("V")))


def _by_linearization(problem: Candidate, facts: Facts) -> tuple[sp.ImmutableMatrix, str] | None:
    """The Jacobian at the origin and its verdict, where it has one."""
    space = Space(problem.states, facts)
    if any(entry.has(problem.time.variable, sp.Abs, *JUMPS) for entry in problem.f):
        return None
    A = jacobian(sp.Matrix(problem.f), problem.states).applyfunc(space.at_origin)
    if A.has(sp.nan, sp.I):
        return None
    square = Square.of(A, sp.Dummy(), facts)
    counts = root_counts([tidy(c) for c in square.field.coefficients(square.charpoly)], problem.discrete, facts)
    if counts is None or (counts.axis and not counts.right):
        return None
    return A, "unstable" if counts.right else "asymptotic"


def _answer(problem: Candidate, results: Results) -> Iterator[Any]:
    yield stated(change_name(problem), results["Vdot"])
    subject = "The equilibrium" if any(problem.at) else "The origin"
    if results["kind"] == "inconclusive":
        yield "The test is inconclusive."
    else:
        how = f"{results['scope']}ly " * (results["kind"] == "asymptotic")
        yield f"{subject} is {how}{lyapunov_function_steps.WORDS[results['kind']]}."


_KEYS = {
    "f": "the right sides of the state equations, a list",
    "V": "the function to test, or the matrix P of x'Px",
    "states": "the names of the states; x1, x2 and so on by default",
    "at": 'the equilibrium, such as "x1=pi, x2=0"; the origin by default',
    "equation": "in place of f, equations of motion of first or second order",
    "discrete": "f is the next state of a discrete-time model",
}

TASK = Task(
    name="lyapunov_function",
    title="Lyapunov function",
    summary="What a function V proves about an equilibrium of a nonlinear or time-varying system.",
    givens=(Given("problem", _KEYS, read_candidate, flags=("discrete",)),),
    results=(
        Result("Vdot", "the derivative of V along the solutions; in discrete time, its change in one step"),
        Result("kind", f"what V proves: {', '.join(KINDS)}"),
        Result("scope", "global or local; None unless stability is proved"),
    ),
    methods={"direct": find},
    verify=lyapunov_function_checks.verify,
    checkpoints=lyapunov_function_checks.checkpoints,
    endings=(("Vdot",), *((key,) for key in ("asymptotic", "unstable", "inconclusive", "lyapunov"))),
    example={"f": "x2, -sin(x1) - x2", "V": "1 - cos(x1) + x2^2/2", "states": "x1, x2"},
)
