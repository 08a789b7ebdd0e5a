"""The working of a Lyapunov function's derivative, and the remarks around the argument."""

from typing import Any

import sympy as sp

from symctrl.algebra.models.nonlinear import jacobian
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Alias, Group, Name, Node, equal, listed, name, node, times, total
from symctrl.derivation.step import Step, step
from symctrl.reading.candidate import Candidate
from symctrl.tasks.figures.portrait import portrait

WORDS = {"asymptotic": "asymptotically stable", "stable": "stable in the sense of Lyapunov", "unstable": "unstable"}


def change_name(problem: Candidate, meaning: Any = None) -> Node:
    if not problem.discrete:
        return Name("V", meaning, primes=1)
    shown = name("Delta") * name("V")
    return shown if meaning is None else Alias(shown, meaning)


def equilibrium_step(problem: Candidate) -> Step:
    place = "The point {}" if any(problem.at) else "The origin"
    reason = "the next state is the same" if problem.discrete else "all right sides are zero"
    at = [listed(map(equal, problem.states, problem.at))] * any(problem.at)
    return step(say(f"{place} is an equilibrium, since {reason} there.", *at))


def change_step(problem: Candidate, change: sp.Expr) -> Step:
    V, t, label = problem.V, problem.time.variable, change_name(problem, change)
    if problem.discrete:
        following = V.xreplace({**dict(zip(problem.states, problem.f, strict=True)), t: t + 1})
        return step(
            say("Put the next state into {}, and subtract its value now.", name("V")),
            chain(label, Group(node(following)) - Group(node(V)), change),
        )
    slopes = jacobian(sp.Matrix([V]), (*problem.states, t))
    rates = zip(slopes, problem.states, problem.f, strict=False)
    general = [*(times(slope, Name(x.name, entry, primes=1)) for slope, x, entry in rates), slopes[-1]]
    terms = [
        times(Group(node(a)), Group(node(b))) for a, b in zip(slopes, problem.f, strict=False) if a != 0 and b != 0
    ]
    return step(
        say("Differentiate {} along the solutions: use the chain rule, and put in the state equations.", name("V")),
        chain(label, total(general), total([*terms, slopes[-1]]), change),
    )


def centring_step(problem: Candidate, centred: Candidate, change: sp.Expr) -> Step | None:
    if centred == problem:
        return None
    if not any(problem.at):
        heading = say("{} must be zero at the origin, so subtract its value there.", name("V"))
        return step(heading, chain(name("V"), centred.V), chain(change_name(problem), change))
    return step(
        say(
            "From here on, measure each state from the equilibrium, which becomes the origin, and {} from its value "
            "there.",
            name("V"),
        ),
        chain(name("V"), centred.V),
        chain(change_name(problem), change),
    )


def linear_step(linear: tuple[sp.ImmutableMatrix, str] | None) -> Step | None:
    if linear is None:
        return None
    A, kind = linear
    found = "an unstable eigenvalue" if kind == "unstable" else "only stable eigenvalues"
    return step(
        say(
            f"The linearization says more than this {{}}: it has {found}, so the equilibrium is {WORDS[kind]}.",
            name("V"),
        ),
        chain(name("A"), A),
    )


def portrait_step(problem: Candidate) -> Step | None:
    symbols = set().union(*(entry.free_symbols for entry in (*problem.f, *problem.at)))
    if problem.discrete or len(problem.states) != 2 or not symbols <= set(problem.states):
        return None
    figure = portrait("The solutions around the equilibrium.", problem.f, problem.states, [problem.at])
    return step("The phase portrait shows the motion.", figure)
