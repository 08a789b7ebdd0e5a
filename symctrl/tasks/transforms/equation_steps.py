"""The working from a differential or difference equation to the transform of its solution."""

from dataclasses import replace
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.field import coefficient_field
from symctrl.algebra.premises import Premises
from symctrl.algebra.rational import polynomial_gcd, read_ratio
from symctrl.algebra.symbols import s, z
from symctrl.algebra.transforms.book_form import parts_by_delay
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Name, Node, listed, name, node, over, times, total
from symctrl.derivation.step import Step, step
from symctrl.reading.initial_values import initial_name
from symctrl.tasks.transforms import pairs
from symctrl.tasks.transforms.equation_transform import (
    Transformed,
    initial_terms,
    input_samples,
    operation_name,
    signal_at,
)
from symctrl.tasks.transforms.labels import transformed


def _rule_side(n: int, transform: Node, values: dict[int, Any], discrete: bool) -> Node:
    """The transform of the n-th derivative or shift, with these initial values."""
    x, terms = z if discrete else s, []
    for j, factor in initial_terms(n, discrete):
        sign, size = factor.as_coeff_Mul()
        if j in values and values[j] != 0:
            plain = isinstance(values[j], Node)
            terms.append(times(sign, _power(size), values[j]) if plain else times(sign * values[j], _power(size)))
    return total([times(_power(x**n), transform), *terms])


def _power(value: sp.Expr) -> Node:
    """z^-2 as a power, not as a fraction."""
    return node(value.base) ** value.exp if value.is_Pow else node(value)


def _operator(side: dict[int, sp.Expr], x: sp.Symbol) -> Node:
    return total(times(c, _power(x**n)) for n, c in side.items())


def _input_label(found: Transformed) -> Name:
    return name(found.problem.input.upper(), found.U, found.problem.time.frequency)


def rules_step(found: Transformed, Y: Name) -> Step | None:
    problem, time = found.problem, found.problem.time
    lines = []
    sides = [(problem.output, problem.left, Y, problem.initial)]
    sides += [(problem.input, problem.right, _input_label(found), input_samples(problem))] if found.U != 0 else []
    for letter, side, transform, values in sides:
        own = replace(problem, output=letter)
        names = {j: initial_name(own, j, value) for j, value in values.items()}
        for n in sorted(filter(None, side), key=abs):
            members = (_rule_side(n, transform, known, time.discrete) for known in (names, values))
            lines.append(chain(transformed(signal_at(letter, n, time.discrete), time), *members))
    if not lines:
        return None
    if not problem.initial:
        heading = say(
            f"The system starts at rest, so each {operation_name(time)} is a power of {{}}.",
            time.frequency,
        )
        return step(heading, lines)
    shift = "forward shift" if max(problem.left) > 0 else "backward shift"
    key = shift if time.discrete else "derivative"
    silent = found.U != 0 and any(n < 0 if time.discrete else n > 0 for n in problem.right)
    remark = "The input is zero before time 0, so it brings no earlier values in." if silent else None
    return step(
        say(f"Use the {key} rule {{}}. This is where the initial values go in.", pairs.rule(key, time)), lines, remark
    )


def equation_step(found: Transformed, Y: Name) -> Step:
    problem, discrete = found.problem, found.problem.discrete
    left = total(times(c, _rule_side(n, Y, problem.initial, discrete)) for n, c in problem.left.items())
    inputs = (
        times(c, _rule_side(n, _input_label(found), input_samples(problem), discrete)) for n, c in problem.right.items()
    )
    right = total([*(inputs if found.U != 0 else ()), found.R])
    operator = _operator(problem.left, problem.time.frequency)
    collected = chain(times(operator, Y), total([found.stored, _driven(found)]))
    return step(
        "Transform both sides, and collect the terms in the unknown on the left.", chain(left, right), collected
    )


def _driven(found: Transformed) -> Node:
    gain = found.problem.operator(found.problem.right)
    rest = sp.expand(found.driven - gain * found.U - found.R)
    shown = _operator(found.problem.right, found.problem.time.frequency)
    return total([times(shown, found.U), found.R, rest])


def solving_step(found: Transformed, Y: Name, shares: dict[str, sp.Expr]) -> Step:
    x, problem = found.problem.time.frequency, found.problem
    below = _operator(problem.left, x)
    quotients = {"free": over(found.stored, below), "forced": times(over(1, below), _driven(found))}
    if 0 in shares.values():
        part = "forced" if shares["free"] == 0 else "free"
        reason = "Nothing is stored at the start" if part == "forced" else "Nothing drives the system"
        return step(
            say(f"Solve for {{}}. {reason}, so the response is all {part}.", Y), chain(Y, quotients[part], shares[part])
        )
    names = {part: name(f"{Y.text}_{part}", share, x) for part, share in shares.items()}
    return step(
        say("Solve for {}. The initial values give the free part, and the right side the forced part.", Y),
        [chain(names[part], quotients[part], shares[part]) for part in shares],
        chain(Y, total(names.values()), Y.meaning),
    )


def resonance_step(found: Transformed, forced: sp.Expr, facts: Facts) -> Step | None:
    """A pole that the input shares with the equation."""
    if forced == 0:
        return None
    time, x = found.problem.time, found.problem.time.frequency
    parts = [part.rational for part in parts_by_delay(found.U + found.R, time, Premises(facts))]
    field = coefficient_field([found.operator, *parts], x)
    own = read_ratio(found.operator, x, facts, field).top
    common = [polynomial_gcd(own, read_ratio(part, x, facts, field).cancelled.bottom) for part in parts]
    if time.discrete:  # a pole at z = 0 is a delay, and no mode that could grow
        common = [factor.quo(factor.ring.gens[0] ** factor.tail_degree()) for factor in common]
    shared = list(dict.fromkeys(field.to_polynomial(factor) for factor in common if factor.degree() > 0))
    if not shared:
        return None
    return step(
        "The input meets a mode of the system: this is resonance.",
        say(
            "{} divides both the characteristic polynomial and the input's denominator. Unless it cancels, the "
            "pole is repeated, and its mode gains a factor {}.",
            listed(shared),
            time.variable,
        ),
    )
