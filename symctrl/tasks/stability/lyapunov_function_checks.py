"""The check of a Lyapunov function's derivative and signs in numbers, and its checkpoints."""

import random
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

import sympy as sp

from symctrl.algebra.criteria.direct_method import KINDS, Argument, Positivity, change_along
from symctrl.algebra.facts import Facts
from symctrl.algebra.models.nonlinear import jacobian
from symctrl.algebra.numeric import NoValue, Point
from symctrl.algebra.samples import Values
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import name
from symctrl.reading.candidate import Candidate
from symctrl.tasks.declaration import Results
from symctrl.tasks.probe import Probe
from symctrl.tasks.stability import verdict_phrases
from symctrl.tasks.stability.lyapunov_function_spellings import spellings
from symctrl.tasks.stability.lyapunov_function_steps import change_name
from symctrl.tasks.stability.verdict_checkpoints import verdict
from symctrl.tasks.stability.verdict_phrases import said

_SAMPLES = 24
_DIGITS = 150
_SCOPES = {"asymptotic": ("global", "local"), "stable": ("local",)}


def _points(probe: Probe, problem: Candidate, radii: tuple[sp.Rational, ...]) -> Iterator[Values]:
    source, t = random.Random(7), problem.time.variable
    for index in range(_SAMPLES):
        values, radius = probe.parameters[index % len(probe.parameters)], radii[index // 2 % len(radii)]
        steps = [sp.Rational(source.choice((-1, 1)) * source.randint(1, 997), 997) for _ in problem.states]
        if index % 2:  # the states need not be of one size
            steps = [step * sp.Rational(1, 10) ** source.randint(0, 3) for step in steps]
        moved = {
            x: at.xreplace(values) + radius * step
            for x, at, step in zip(problem.states, problem.at, steps, strict=True)
        }
        yield values | moved | {t: sp.Integer(index % 7) + sp.Rational(1, 3) * int(not problem.discrete)}


def _change(problem: Candidate, at: Point) -> Any:
    """From values of V alone."""
    t, V = problem.time.variable, problem.V
    if problem.discrete:
        following = {x: at(entry) for x, entry in zip(problem.states, problem.f, strict=True)}
        return Point({**at.values, **following, t: at(t) + 1}, at.digits)(V) - at(V)
    slopes = (at.derivative(V, x) * at(entry) for x, entry in zip(problem.states, problem.f, strict=True))
    return at.mp.fsum(slopes) + at.derivative(V, t)


def verify(probe: Probe, results: Results, problem: Candidate) -> Iterator[Claim]:
    kind, scope, rate = results["kind"], results["scope"], change_name(problem)
    agrees = _is_the_change(probe, problem, results["Vdot"])
    yield Claim(say("{} agrees with the change of {} in numbers.", rate, name("V")), agrees)
    labelled = kind in KINDS and scope in _SCOPES.get(kind, (None,))
    if kind == "inconclusive" and labelled:
        return
    where = "near the equilibrium and far from it" if scope == "global" else "near the equilibrium"
    statement = say(f"At sample points {where}, {{}} and {{}} have the signs stated.", name("V"), rate)
    yield Claim(statement, labelled and _has_the_signs(probe, problem, results))


def _is_the_change(probe: Probe, problem: Candidate, Vdot: sp.Expr) -> bool:
    agree = []
    for values in islice(_points(probe, problem, (sp.Rational(1, 3), sp.Rational(1, 50))), 4):
        at = Point(values, _DIGITS)
        with suppress(NoValue):
            agree.append(abs(_change(problem, at) - at(Vdot)) <= 1e-60 * (1 + abs(at(Vdot))))
    return bool(agree) and all(agree)


def _has_the_signs(probe: Probe, problem: Candidate, results: Results) -> bool:
    kind, sign = results["kind"], results["argument"]().sign
    far = (sp.Rational(1, 2), sp.Integer(3), sp.Integer(20)) if results["scope"] == "global" else ()
    rest = dict(zip(problem.states, problem.at, strict=True))

    def fits(values: Values) -> bool:
        at = Point(values, _DIGITS)
        size, change = (sign * at(e - e.xreplace(rest)).real for e in (problem.V, results["Vdot"]))
        if kind == "unstable":
            return bool(size <= 0 or change > 0)
        return bool(size > 0 and change < (1e-130 if kind == "stable" else 0))

    return all(map(fits, _points(probe, problem, (sp.Rational(1, 10**9), *far))))


def _known(proved: bool, refuted: bool) -> bool | None:
    return proved if proved or refuted else None


def _signs(subject: str, found: Positivity | None, word: str) -> Iterator[Checkpoint]:
    """Near the origin. What is neither proved nor refuted stays undecided."""
    semidefinite = definite = None
    if found and found.is_refuted:
        semidefinite = definite = False
    elif found:
        semidefinite = True if found.nearby else None
        definite = found.is_definite or _known(False, bool(found.space.level_direction(found.function)))
    lead = rf"\b{subject}\s+is\s+(?:only\s+|locally\s+|also\s+)?"
    for key, holds, kind in (
        (f"{word}_definite", definite, "definite"),
        (word, semidefinite, "semi[- ]?definite"),
    ):
        phrases = (rf"{lead}not\s+{word}[- ]{kind}", "no"), (rf"{lead}{word}[- ]{kind}", "yes")
        slip = Mistake("It is also zero at points other than the origin.", lambda seen: True)
        yield verdict(f"{subject}{key.title().replace('_', '')}", holds, phrases, *[slip] * bool(semidefinite))


def _conclusions(results: Results, argument: Argument | None) -> Iterator[Checkpoint]:
    kind, linear = results["kind"], results["linear"]
    conserved = (
        argument is not None and kind == "stable" and argument.change.function == 0 and not argument.V.space.clocks
    )
    # A verdict that V does not prove may be true all the same, so only a false one is wrong.
    stable = _known(kind in ("asymptotic", "stable"), "unstable" in (kind, linear))
    asymptotic = _known(kind == "asymptotic", stable is False or conserved)
    unstable = _known(kind == "unstable", bool(stable) or linear == "asymptotic")
    everywhere = _known(results["scope"] == "global", asymptotic is False)
    plainly = argument is not None and argument.theorem in ("lyapunov", "rise") and kind != "stable"
    only_semi = Mistake("A derivative that is only semidefinite does not make V fall to zero.", lambda seen: True)
    yield verdict("globally", everywhere, said(r"(?:globally\s+(?:uniformly\s+)?asymptotically\s+stable|GAS)"))
    yield verdict("asymptotic", asymptotic, said(verdict_phrases.ASYMPTOTIC), *[only_semi] * conserved)
    yield verdict("unstable", unstable, said(verdict_phrases.UNSTABLE))
    yield verdict("lyapunov", stable, (*said(verdict_phrases.LYAPUNOV), *said(verdict_phrases.STABLE)))
    phrases = ((r"(?<!not )\b(?:inconclusive|no conclusion)\b(?!\s*=)", "yes"),)
    yield verdict("inconclusive", _known(kind == "inconclusive", plainly), phrases)


def checkpoints(results: Results, facts: Facts, problem: Candidate) -> Iterator[Checkpoint]:
    V, f, states, t = problem.V, problem.f, problem.states, problem.time.variable
    slopes, argument = jacobian(sp.Matrix([V]), (*states, t)), results["argument"]()
    gradient = sp.Add(*(slope * entry for slope, entry in zip(slopes, f, strict=False)))
    if problem.discrete:
        mistakes = [
            Mistake("This is the next value of V; its value now must be subtracted.", lambda _: results["Vdot"] + V),
            Mistake("The chain rule is for continuous time. Put the next state into V.", lambda _: gradient),
        ]
    else:
        mistakes = [
            Mistake("V also depends on time by itself, so its partial derivative in t is missing.", lambda _: gradient),
            Mistake("Each partial derivative must be multiplied by its state's rate.", lambda _: sp.Add(*slopes)),
            Mistake("The factor 2 from differentiating a square is missing.", lambda _: results["Vdot"] / 2),
        ]
    yield Checkpoint("V", ("V",), V, spellings=tuple(spellings(problem)))
    yield Checkpoint(
        "Vdot",
        ("Vdot",),
        results["Vdot"],
        rules=(lambda seen: change_along(seen["V"], f, states, problem.time),),
        mistakes=tuple(mistakes),
        advice="Put the state equations in, and collect like terms.",
    )
    yield from (Checkpoint(key, (key,), None, others=("undecided",)) for key in ("kind", "scope"))
    size = fall = rise = None
    if argument is not None:
        size = _signed(argument.V, argument.sign)
        if argument.theorem != "chetaev":  # whose change is a ratio
            way = argument.sign * (1 if argument.kind == "unstable" else -1)
            fall, rise = _signed(argument.change, -way), _signed(argument.change, way)
    yield from _signs("V", size, "positive")
    yield from _signs("Vdot", fall, "negative")
    yield from _signs("Vdot", rise, "positive")
    yield from _conclusions(results, argument)


def _signed(found: Positivity, sign: int) -> Positivity:
    return found if sign > 0 else Positivity(-found.function, found.space)
