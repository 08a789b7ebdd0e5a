"""The argument of Lyapunov's direct method, as steps: each sign with its proof, and then the theorem."""

from collections.abc import Iterator, Sequence
from typing import Any

import sympy as sp

from symctrl.algebra.criteria.direct_method import Argument, Positivity
from symctrl.algebra.criteria.positivity import Proof, Reason
from symctrl.algebra.criteria.vanishing import Deduction, Zeros
from symctrl.algebra.criteria.vicinity import Ray, Space
from symctrl.derivation.blocks import Prose, chain, say
from symctrl.derivation.display import (
    Derivative,
    Group,
    Name,
    Node,
    equal,
    joined,
    listed,
    name,
    node,
    power,
    times,
    total,
)
from symctrl.derivation.step import Step, step
from symctrl.reading.candidate import Candidate
from symctrl.tasks.stability.lyapunov_function_steps import change_name

_V = name("V")
_SIGNS = {1: "positive", -1: "negative"}


def steps(argument: Argument | None, problem: Candidate) -> Iterator[Any]:
    rate = change_name(problem)
    if argument is None:
        yield step(
            say(
                "The theorems need a continuous {}, and bounds that hold at all times. I cannot show that here, so "
                "the test is inconclusive.",
                _V,
            )
        )
        return
    yield _clocks_step(argument)
    if argument.sign < 0:
        yield step(
            say("The theorems fit {}, so from here on that is called {}.", -_V, _V), chain(_V, argument.V.function)
        )
    if argument.kind == "inconclusive":
        yield from _inconclusive(argument, rate)
    elif argument.kind == "unstable":
        yield from _unstable(argument, rate)
    else:
        yield from _stable(argument, rate)


def _clocks_step(argument: Argument) -> Step | None:
    clocks = argument.V.space.clocks
    ranges = (joined(",", equal(c.symbol, c.meaning), joined("≤", c.low, c.symbol, c.high)) for c in clocks)
    heading = (
        "The bounds must hold at all times alike. So name what depends on time, and let it take any value in its range."
    )
    return step(heading, map(chain, ranges)) if clocks else None


def _is_plain(reason: Reason) -> bool:
    return reason.rule == "factors" and sp.factor_terms(reason.function) == sp.factor_terms(reason.parts[0])


def _reason(reason: Reason, whole: sp.Expr, label: Node) -> Iterator[Any]:
    """`label` names the `whole` function, of which the reason may be about a part."""
    W, parts = reason.function, reason.parts
    shown = label if whole == W else node(W)
    match reason.rule:
        case "terms":
            yield say("None of the terms {} is negative.", listed(parts))
        case "factors":
            yield say("In factors, {}.", equal(shown, parts[0]))
        case "unit":
            yield say("The factor {} is {} at the origin, and keeps its sign nearby.", W, parts[0])
        case "odd":
            where = " where that is small" * isinstance(W, (sp.sin, sp.tan))
            yield say(f"{{}} has the sign of {{}}{where}.", W, parts[0])
        case "minors":
            yield say("{} is a quadratic form, and the leading minors of its matrix are positive:", shown)
            yield chain(joined(",", parts[0], *(equal(name(f"Delta_{n}"), m) for n, m in enumerate(parts[1], 1))))
        case "squares":
            yield "Complete the squares:"
            yield chain(shown, total(times(weight, power(base, 2)) for weight, base in parts))
        case "sides":
            yield say("{} is positive for {} and for {}.", W, joined(">", parts[0], 0), joined("<", parts[0], 0))
        case "slope":
            yield say("{} starts at zero and rises on both sides, as its slope {} has the sign of {}.", W, *parts[::-1])
        case "form":
            yield say(
                "{} scales as a whole, so it is enough that it is positive for {}, where it is {}.",
                shown,
                equal(parts[0], joined("±", "", 1)),
                joined("and", *dict.fromkeys(parts[1:])) if parts[1] != parts[2] else parts[1],
            )
        case "leading":
            yield say(
                "Near the origin, the terms of lowest order outweigh all others in {}. They are {}.", shown, parts[0]
            )
        case "plain":
            wave = ", since a sine or cosine lies between −1 and 1" * W.has(sp.sin, sp.cos)
            yield say(f"{{}} is never negative{wave}.", W)


def _proof(label: Node, function: sp.Expr, proof: Proof) -> list[Any]:
    reasons = [reason for reason in dict.fromkeys(proof.reasons) if not _is_plain(reason)]
    return [chain(label, function), *(_reason(reason, function, label) for reason in reasons)]


def _set(zeros: Zeros) -> Node:
    members = [equal(*member, 0) for member in dict.fromkeys(zeros)]
    return joined("or", *members) if len(members) > 1 else members[0]


def _definite_step(label: Node, found: Positivity, sign: int, wide: bool = True) -> Step:
    """`found` is about `sign` times what `label` names."""
    everywhere = wide and found.is_definite_everywhere
    proof = found.everywhere if everywhere else found.nearby
    assert proof is not None
    plain = all(set(member) == set(found.space.states) for member in proof.zeros)
    ending = say("It is zero only at the origin.")
    if not plain:
        ending = say(
            f"It is zero only where {{}}, and{' nearby' * (not everywhere)} that is the origin alone.",
            _set(proof.zeros),
        )
    word, where = _SIGNS[sign], "everywhere" if everywhere else "near the origin"
    return step(
        say(f"{{}} is {word} definite {where}.", label), _proof(times(sign, label), found.function, proof), ending
    )


def _semidefinite_step(label: Node, found: Positivity, sign: int, globally: bool = False) -> Step:
    if found.function == 0:
        return step(say("{} is zero, so {} keeps its value along each solution.", label, _V))
    proof = found.everywhere if globally else found.nearby
    assert proof is not None
    word, where = _SIGNS[sign], "everywhere" if proof is found.everywhere else "near the origin"
    zeros = say("It can be zero only where {}.", _set(proof.zeros)) if proof.zeros and all(proof.zeros) else None
    return step(
        say(f"{{}} is {word} semidefinite {where}.", label), _proof(times(sign, label), found.function, proof), zeros
    )


def _invariance_step(deductions: Sequence[Deduction], rate: Node, globally: bool) -> Step:
    lines: list[Prose] = []
    for index, one in enumerate(deductions):
        if one.how == "case":
            lines.append(say("Take the case {}.", equal(*one.left, 0)))
        elif one.how == "solved":
            first = not index or deductions[index - 1].how == "case"
            lines.append(say("It has {} all the time." if first else "That leaves {}.", equal(one.left, one.right)))
        elif one.how == "rate":
            label = (
                Name(one.left.name, primes=1)
                if one.left.is_Symbol
                else Derivative(Group(node(one.left)), sp.Symbol("t"))
            )
            lines.append(say("So {} is zero too, and by the state equations {}.", label, equal(one.right, 0)))
        else:
            lines.append(say("The next state is {}, and it must lie in that set too.", Group(listed(one.left))))
    heading = f"Follow a solution{' near the origin' * (not globally)} on which {{}} stays zero."
    return step(say(heading, rate), lines, "So it is the one that rests at the origin.")


def _stable(argument: Argument, rate: Node) -> Iterator[Step]:
    V, fall, timed = argument.V, argument.change, bool(argument.V.space.clocks)
    yield _definite_step(_V, V, 1)
    if argument.theorem == "lyapunov" and fall.is_definite:
        yield _definite_step(rate, fall, -1)
    else:
        yield _semidefinite_step(rate, fall, -1, argument.globally)
    if argument.kind == "stable":
        yield step(
            "By Lyapunov's theorem, the origin is stable: what starts near it stays near it.", _no_more(argument, rate)
        )
        return
    if argument.invariance is not None:
        yield _invariance_step(argument.invariance, rate, argument.globally)
    theorem = "LaSalle's invariance principle" if argument.invariance is not None else "Lyapunov's theorem"
    decrescent = say("{} is also decrescent: it stays below a function of the state alone.", _V)
    yield step(
        f"By {theorem}, the origin is {'uniformly ' * timed}asymptotically stable.",
        decrescent if V.space.has_clock(V.function) else None,
        _reach(argument, rate),
    )


def _reach(argument: Argument, rate: Node) -> Prose:
    V = argument.V
    if argument.globally:
        return say(
            "All this holds everywhere, and {} grows without bound in every direction. So it holds globally.", _V
        )
    if not V.is_definite_everywhere:
        return say("This is local, as {} was shown to be definite only near the origin.", _V)
    if not V.is_unbounded:
        return say("This is local, as {} was not shown to grow without bound in every direction.", _V)
    return say("This is local, as what was found about {} was shown only near the origin.", rate)


def _no_more(argument: Argument, rate: Node) -> Prose:
    V, fall = argument.V, argument.change
    if fall.function == 0 and not V.space.clocks:
        return say("It is not asymptotically stable, since {} cannot fall to zero.", _V)
    if not V.space.is_bounded_in_time(V.function):
        return say("Asymptotic stability does not follow, as {} is not decrescent: it may grow with time alone.", _V)
    if V.space.clocks:
        return say("Asymptotic stability does not follow: {} was not shown to be definite, uniformly in time.", rate)
    return say(
        "Asymptotic stability does not follow, as I cannot rule out other solutions on which {} stays zero.", rate
    )


def _on_ray(label: Node, space: Space, ray: Ray, sign: int = 1) -> Prose:
    point = listed(equal(x, step * ray.distance) for x, step in zip(space.states, ray.direction, strict=True))
    text = f"For {{}} and a small {{}}, {{}} is about {{}}, which is {_SIGNS[sign]}."
    return say(text, point, joined(">", ray.distance, 0), label, sign * ray.term)


def _unstable(argument: Argument, rate: Node) -> Iterator[Step]:
    assert argument.ray is not None
    heading = say("{} is zero at the origin, and positive at points as near to it as we like.", _V)
    yield step(heading, _on_ray(_V, argument.V.space, argument.ray))
    if argument.theorem == "chetaev":
        yield step(
            say("{} is positive wherever {} is, since their ratio is positive near the origin.", rate, _V),
            chain(rate / _V, argument.change.function),
        )
    elif argument.invariance is None:
        yield _definite_step(rate, argument.change, 1)
    else:
        yield _semidefinite_step(rate, argument.change, 1)
        yield _invariance_step(argument.invariance, rate, False)
    theorem = "Chetaev's" if argument.invariance is None else "Krasovskii's"
    yield step(say(f"From such a point {{}} keeps rising, so by {theorem} theorem the origin is unstable.", _V))


def _inconclusive(argument: Argument, rate: Node) -> Iterator[Step]:
    V, fall, space = argument.V, argument.change, argument.V.space
    uniformly = ", uniformly in time" * bool(space.clocks)
    if V.is_definite:
        yield _definite_step(_V, V, 1)
    elif ray := space.rising_direction(-V.function):
        yield step(say("{} is not positive definite.", _V), _on_ray(_V, space, ray, -1))
    elif line := space.level_direction(V.function):
        yield step(say("{} is not positive definite: it is zero on the line through {}.", _V, Group(listed(line))))
    else:
        yield step(say(f"I cannot show that {{}} is positive definite{uniformly}.", _V), chain(_V, V.function))
    rays = {sign: space.rising_direction(-sign * fall.function) for sign in (1, -1)}
    if fall.nearby:
        yield _semidefinite_step(rate, fall, -1)
    elif all(rays.values()):
        shown = [_on_ray(rate, space, ray, sign) for sign, ray in rays.items() if ray]
        yield step(say("{} takes both signs near the origin.", rate), shown)
    else:
        heading = say(f"I cannot show that {{}} is definite, or that it is never positive{uniformly}.", rate)
        yield step(heading, chain(rate, -fall.function))
    yield step(say("So no theorem applies, and the test is inconclusive. Another {} may still decide.", _V))
