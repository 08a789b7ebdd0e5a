"""The check of a solved equation, and the checkpoints of a hand solution."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.numeric import Point
from symctrl.algebra.symbols import k, s
from symctrl.algebra.time import Time
from symctrl.algebra.transforms.behaviour import derivative_at
from symctrl.algebra.transforms.initial_value_problem import InitialValueProblem
from symctrl.algebra.transforms.inputs import signal_form
from symctrl.algebra.transforms.signals import Signal
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import name
from symctrl.reading.initial_value_problem import read_initial_value_problem
from symctrl.reading.initial_values import initial_text
from symctrl.tasks.declaration import Given, Result, Results
from symctrl.tasks.probe import Probe
from symctrl.tasks.transforms.equation_transform import initial_part, initial_terms, right_side_at, transform_equation
from symctrl.tasks.transforms.inversion_checks import comparison_points, signal_mistakes
from symctrl.tasks.transforms.nesting import inverse_transform
from symctrl.tasks.work import Work

RESULTS = (
    Result("y", "the solution"),
    Result("Y", "its transform"),
    Result("free", "the solution for the same initial values and no input"),
    Result("forced", "the rest: the solution for the same input and initial values of zero"),
)
_INSTANTS = (sp.Rational(37, 101), sp.Rational(373, 103))


def problem_given(time: Time, equation: str, initial: str) -> Given:
    keys = {
        "equation": f'a linear equation with constant coefficients, such as "{equation}"',
        "initial": f"such as {initial}; by default the system is at rest",
        "u": f"the input: a signal in {time.variable}, or step, impulse or ramp",
    }
    return Given("problem", keys, lambda reader, raw: read_initial_value_problem(reader, raw, time))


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
        say("{} is their sum, and has the transform {}.", y, name(problem.output.capitalize(), None, time.frequency)),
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
    indices = [*range(start, start + problem.order + 5), start + 17, start + 40]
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
    return probe.same(problem.operator(problem.left) * ours.transform(), driven, [{s: sp.Rational(331, 97)}])


def checkpoints(results: Results, facts: Facts, problem: InitialValueProblem) -> Iterator[Checkpoint]:
    found, time = transform_equation(Work(facts), problem), problem.time
    aligned, x, y, Y = found.problem, time.frequency, problem.output, problem.output[0].upper() + problem.output[1:]
    gain, arguments = aligned.operator(aligned.right), ("[k]", "[n]", "") if time.discrete else ("(t)", "")

    def signal(key: str) -> Callable[[Seen], Any]:
        return lambda seen: inverse_transform(seen[key], time, facts)

    def with_stored(stored: sp.Expr, driven: sp.Expr = found.driven) -> Callable[[Seen], Any]:
        return lambda seen: (stored + driven) / found.operator

    def from_initial(seen: Seen) -> sp.Expr:
        values = {n: seen[f"initial {n}"] if n in problem.initial else c for n, c in aligned.initial.items()}
        slip = initial_part(aligned.left, aligned.initial, time.discrete) - initial_part(
            aligned.left, values, time.discrete
        )
        return (found.stored + slip) / found.operator

    def from_input(seen: Seen) -> sp.Expr:
        return (found.driven + (gain * (seen["U"] - found.U) if found.U != 0 else 0)) / found.operator

    for n, value in problem.initial.items():
        yield Checkpoint(f"initial {n}", (initial_text(problem, n),), value, advice="Copy it from the problem.")
    if found.U != 0:
        yield Checkpoint("U", (f"{problem.input.upper()}({x})",), found.U, advice="Look the input up in the table.")
    shares = {"free": (found.stored, from_initial), "forced": (found.driven, from_input)}
    for part, (top, rule) in shares.items():
        names = tuple(f"{Y}_{index}({x})" for index in (part, "zi" if part == "free" else "zs"))
        yield Checkpoint(f"Y {part}", names, top / found.operator, rules=(rule,))

    highest = {max(aligned.left): aligned.left[max(aligned.left)]}
    reversed_values = dict(zip(aligned.initial, reversed(aligned.initial.values()), strict=True))
    unscaled = initial_part(dict.fromkeys(aligned.left, sp.S.One), aligned.initial, time.discrete)
    bare = (
        c * f.as_coeff_Mul()[0] * aligned.initial.get(j, 0)
        for n, c in aligned.left.items()
        for j, f in initial_terms(n, time.discrete)
    )
    word = "shift" if time.discrete else "derivative"
    mistakes = (
        Mistake("The initial conditions were dropped.", with_stored(sp.S.Zero)),
        Mistake(
            f"Only the highest {word} got its initial values; the lower ones have theirs too.",
            with_stored(-initial_part(highest, aligned.initial, time.discrete)),
        ),
        Mistake("The initial values went in with the wrong sign.", with_stored(-found.stored)),
        Mistake(f"The coefficient of a {word} multiplies its initial values too.", with_stored(-unscaled)),
        Mistake(
            "The initial values are in reverse order.",
            with_stored(-initial_part(aligned.left, reversed_values, time.discrete)),
        ),
        Mistake(f"The initial values lack their powers of {x}.", with_stored(-sp.Add(*bare))),
        Mistake("The right side of the equation was left out.", with_stored(found.stored, sp.S.Zero)),
        Mistake(
            "The right side was not transformed: a constant is a step.",
            with_stored(found.stored, found.driven * (1 - 1 / x if time.discrete else x)),
        ),
    )
    yield Checkpoint(
        "Y",
        (f"{Y}({x})", Y),
        results["Y"],
        rules=(lambda seen: seen["Y free"] + seen["Y forced"], *([lambda seen: seen["Y/z"] * x] * time.discrete)),
        mistakes=mistakes,
        advice=f"Transform each {word} with its initial values, and collect the terms again.",
    )
    if time.discrete:
        yield Checkpoint("Y/z", (f"{Y}(z)/z", f"{Y}/z"), results["Y"] / x, rules=(lambda seen: seen["Y"] / x,))
    for part, short in (("free", "zi"), ("forced", "zs")):
        names = (*(f"{y}_{index}{argument}" for index in (part, short) for argument in arguments), part)
        yield Checkpoint(part, names, results[part], rules=(signal(f"Y {part}"),))
    yield Checkpoint(
        "y",
        tuple(y + argument for argument in arguments),
        results["y"],
        rules=(signal("Y"), lambda seen: seen["free"] + seen["forced"]),
        mistakes=(
            Mistake(
                "This is the forced response alone: the initial conditions were dropped.",
                lambda seen: results["forced"],
            ),
            Mistake("This is the free response alone: the input was left out.", lambda seen: results["free"]),
            *signal_mistakes("y", time),
        ),
        advice="Put it into the equation, and test the initial values.",
    )
