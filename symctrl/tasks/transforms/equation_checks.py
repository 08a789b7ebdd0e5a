"""The check of a solved equation, and the checkpoints of a hand solution."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.numeric import Point
from symctrl.algebra.symbols import k
from symctrl.algebra.transforms.behaviour import derivative_at
from symctrl.algebra.transforms.initial_value_problem import InitialValueProblem
from symctrl.algebra.transforms.inputs import signal_form
from symctrl.algebra.transforms.signals import Signal
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import name
from symctrl.reading.initial_values import initial_text
from symctrl.tasks.declaration import Results
from symctrl.tasks.probe import Probe
from symctrl.tasks.transforms.equation_transform import (
    Transformed,
    initial_part,
    operation_name,
    right_side_at,
    transform_equation,
)
from symctrl.tasks.transforms.inversion_checks import comparison_points, signal_mistakes
from symctrl.tasks.transforms.labels import spellings
from symctrl.tasks.transforms.nesting import inverse_transform
from symctrl.tasks.work import Work

_INSTANTS = (sp.Rational(37, 101), sp.Rational(373, 103))
# Zero input and zero state.
_INDICES = {"free": ("free", "zi"), "forced": ("forced", "zs")}


def verify(probe: Probe, results: Results, problem: InitialValueProblem) -> Iterator[Claim]:
    time, y = problem.time, name(problem.output)
    solves = _solves_recurrence if problem.discrete else _solves_differential
    unforced = replace(problem, u=sp.S.Zero, forcing=sp.S.Zero)
    resting = replace(problem, initial=dict.fromkeys(problem.initial, sp.S.Zero))
    yield Claim(
        say("The free response has the initial values, and solves the equation with no input."),
        solves(probe, results["free"], unforced),
    )
    yield Claim(
        say("The forced response starts from zero, and solves the equation."), solves(probe, results["forced"], resting)
    )
    whole, free, forced = (signal_form(results[key], time, probe.facts).transform() for key in ("y", "free", "forced"))
    places = comparison_points(time)
    holds = probe.same(whole, free + forced, places) and probe.same(whole, results["Y"], places)
    yield Claim(
        say("{} is their sum, and has the transform {}.", y, name(problem.transform_letter, None, time.frequency)),
        holds,
    )


def _solves_recurrence(probe: Probe, y: sp.Expr, problem: InitialValueProblem) -> bool:
    def value(index: int) -> sp.Expr:
        return problem.initial.get(index, sp.S.Zero) if index < 0 else y

    def left_sides(point: Point) -> Any:
        samples = {j: point.moved(k, j)(value(j)) for j in {index + n for index in indices for n in problem.left}}
        sums = (point.mp.fsum(point(c) * samples[index + n] for n, c in problem.left.items()) for index in indices)
        return point.mp.matrix(list(sums))

    start = min(*problem.initial, 0) - min(problem.left) if problem.initial else -max(problem.left)
    start = 0 if problem.starts_late else start
    indices = [start + n for n in (*range(problem.order + 5), 17, 40)]  # the first few, and two far out
    given = all(probe.same(y, known, [{k: j}]) for j, known in problem.initial.items() if j >= 0)
    return given and probe.equal(left_sides, sp.Matrix([right_side_at(problem, index) for index in indices]))


def _solves_differential(probe: Probe, y: sp.Expr, problem: InitialValueProblem) -> bool:
    ours, u, forcing = (signal_form(signal, problem.time, probe.facts) for signal in (y, problem.u, problem.forcing))

    def side(terms: list[tuple[Signal, dict[int, sp.Expr]]], instant: sp.Expr, point: Point) -> Any:
        return point.mp.fsum(point(c) * derivative_at(f, n, instant, point) for f, own in terms for n, c in own.items())

    left, right = [(ours, problem.left)], [(u, problem.right), (forcing, {0: sp.S.One})]
    if not all(probe.equal(partial(side, left, instant), partial(side, right, instant)) for instant in _INSTANTS):
        return False
    if problem.u == 0 and problem.forcing == 0:
        starts = ((partial(derivative_at, ours, n, sp.S.Zero), problem.initial.get(n, 0)) for n in range(problem.order))
        return not ours.impulses and all(probe.equal(*pair) for pair in starts)
    # Impulses and jumps, which values between them cannot show, are seen by the transform.
    driven = problem.operator(problem.right) * u.transform() + forcing.transform()
    return probe.same(problem.operator(problem.left) * ours.transform(), driven, comparison_points(problem.time))


def checkpoints(results: Results, facts: Facts, problem: InitialValueProblem) -> Iterator[Checkpoint]:
    found, time = transform_equation(Work(facts), problem), problem.time
    x, y, Y = time.frequency, problem.output, problem.transform_letter

    def inverted(key: str) -> Callable[[Seen], sp.Expr]:
        return lambda seen: inverse_transform(seen[key], time, facts)

    for n, value in problem.initial.items():
        yield Checkpoint(f"initial {n}", (initial_text(problem, n),), value, advice="Copy it from the problem.")
    if found.U != 0:
        yield Checkpoint("U", (f"{problem.input.upper()}({x})",), found.U, advice="Look the input up in the table.")
    yield from _share_checkpoints(problem, found)
    yield Checkpoint(
        "Y",
        (f"{Y}({x})", Y),
        results["Y"],
        rules=(lambda seen: seen["Y free"] + seen["Y forced"], *([lambda seen: seen["Y/z"] * x] * time.discrete)),
        mistakes=tuple(_transform_mistakes(found)),
        advice=f"Transform each {operation_name(time)} with its initial values, and collect the terms again.",
    )
    if time.discrete:
        yield Checkpoint("Y/z", (f"{Y}(z)/z", f"{Y}/z"), results["Y"] / x, rules=(lambda seen: seen["Y"] / x,))
    for part, indices in _INDICES.items():
        names = (text for index in indices for text in (*spellings(f"{y}_{index}", time), f"{y}_{index}"))
        yield Checkpoint(part, (*names, part), results[part], rules=(inverted(f"Y {part}"),))
    forced_alone = "This is the forced response alone: the initial conditions were dropped."
    yield Checkpoint(
        "y",
        (*spellings(y, time), y),
        results["y"],
        rules=(inverted("Y"), lambda seen: seen["free"] + seen["forced"]),
        mistakes=(
            Mistake(forced_alone, lambda seen: results["forced"]),
            Mistake("This is the free response alone: the input was left out.", lambda seen: results["free"]),
            *signal_mistakes("y", time),
        ),
        advice="Put it into the equation, and test the initial values.",
    )


def _share_checkpoints(problem: InitialValueProblem, found: Transformed) -> Iterator[Checkpoint]:
    """The transforms of the free and the forced response."""
    aligned = found.problem

    def from_initial(seen: Seen) -> sp.Expr:
        theirs = {n: seen[f"initial {n}"] if n in problem.initial else c for n, c in aligned.initial.items()}
        right, written = (initial_part(aligned.left, values, problem.discrete) for values in (aligned.initial, theirs))
        return (found.stored + right - written) / found.operator

    def from_input(seen: Seen) -> sp.Expr:
        slip = aligned.operator(aligned.right) * (seen["U"] - found.U) if found.U != 0 else 0
        return (found.driven + slip) / found.operator

    for part, top, rule in (("free", found.stored, from_initial), ("forced", found.driven, from_input)):
        names = tuple(f"{problem.transform_letter}_{index}({problem.time.frequency})" for index in _INDICES[part])
        yield Checkpoint(f"Y {part}", names, top / found.operator, rules=(rule,))


def _transform_mistakes(found: Transformed) -> Iterator[Mistake]:
    left, initial, time = found.problem.left, found.problem.initial, found.problem.time
    x, word = time.frequency, operation_name(time)

    def slip(description: str, stored: sp.Expr = found.stored, driven: sp.Expr = found.driven) -> Mistake:
        return Mistake(description, lambda seen: (stored + driven) / found.operator)

    def stored_by(side: dict[int, sp.Expr], values: dict[int, sp.Expr] = initial) -> sp.Expr:
        return -initial_part(side, values, time.discrete)

    highest, unscaled = {max(left): left[max(left)]}, dict.fromkeys(left, sp.S.One)
    backwards = dict(zip(initial, reversed(initial.values()), strict=True))
    yield slip("The initial conditions were dropped.", sp.S.Zero)
    yield slip(f"Only the highest {word} got its initial values; the lower ones have theirs too.", stored_by(highest))
    yield slip("The initial values went in with the wrong sign.", -found.stored)
    yield slip(f"The coefficient of a {word} multiplies its initial values too.", stored_by(unscaled))
    yield slip("The initial values are in reverse order.", stored_by(left, backwards))
    yield slip(f"The initial values lack their powers of {x}.", stored_by(left).xreplace({x: sp.S.One}))
    yield slip("The right side of the equation was left out.", driven=sp.S.Zero)
    untransformed = found.driven * (1 - 1 / x if time.discrete else x)
    yield slip("The right side was not transformed: a constant is a step.", driven=untransformed)
