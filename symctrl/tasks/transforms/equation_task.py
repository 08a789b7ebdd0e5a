"""Solving a differential or difference equation by its transform."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import sympy as sp

from symctrl.algebra.field import coefficient_field
from symctrl.algebra.premises import Premises
from symctrl.algebra.rational import polynomial_gcd, read_ratio
from symctrl.algebra.symbols import s, z
from symctrl.algebra.transforms.book_form import in_lowest_terms
from symctrl.algebra.transforms.initial_value_problem import InitialValueProblem
from symctrl.algebra.transforms.inversion import laplace_parts
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import Name, Node, listed, name, node, over, signal_name, times, total
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.reading.initial_values import initial_name
from symctrl.tasks.declaration import Results
from symctrl.tasks.figures.signals import sketch_step
from symctrl.tasks.showing import stated
from symctrl.tasks.transforms import nesting, pairs
from symctrl.tasks.transforms.equation_transform import (
    Transformed,
    initial_terms,
    input_samples,
    signal_at,
    transform_equation,
)
from symctrl.tasks.transforms.forward_terms import transformed
from symctrl.tasks.transforms.inversion import Inverse, answer_lines
from symctrl.tasks.work import Work


def solve(work: Work, problem: InitialValueProblem) -> Results:
    found, time = transform_equation(work, problem), problem.time
    letter, x = problem.output[0].upper() + problem.output[1:], time.frequency
    shares = {
        part: in_lowest_terms(top / found.operator, time, work)
        for part, top in (("free", found.stored), ("forced", found.driven))
    }
    Y = in_lowest_terms(sp.Add(*shares.values()), time, work)
    if time.discrete and (ratio := read_ratio(Y, z, work.facts)).top.degree() > ratio.bottom.degree():
        raise SymctrlError(
            f"The equation is not causal: {problem.output} would have to start before k = 0, because it depends "
            f"on later inputs."
        )
    label = name(letter, Y, x)
    work.show(_rules_step, found, label)
    work.show(_equation_step, found, label)
    work.show(_solving_step, found, label, shares)
    work.show(_resonance_step, found, shares["forced"], work)
    inverses, both = {}, 0 not in shares.values()
    for part, share in shares.items():
        what = f"the {part} response" if both else problem.output
        if share == 0:
            inverses[part] = Inverse(sp.S.Zero, lambda: node(0))
            continue
        own = f"{letter}_{part}" if both else letter
        with work.under(say(f"Invert {{}} for {what}." if both else "Invert {}.", name(own, None, x))):
            inverses[part] = nesting.signal_of(work, share, time, own)
    whole = (
        nesting.signal_of(nesting.unrecorded(work), Y, time)
        if both
        else inverses["forced" if shares["free"] == 0 else "free"]
    )
    if both:
        work.show(_sum_step, problem, whole, inverses)
    drawn = {"": whole} | (inverses if both else {})
    work.show(sketch_step, [(_label(problem, part), inverse.value) for part, inverse in drawn.items()], time)
    work.answer(_answer, problem, name(letter, None, x), Y, whole, inverses)
    return {"y": whole.value, "Y": Y} | {part: inverse.value for part, inverse in inverses.items()}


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


def _input_label(found: Transformed) -> Name:
    return name(found.problem.input.upper(), found.U, found.problem.time.frequency)


def _rules_step(found: Transformed, Y: Name) -> Step | None:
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
            f"The system starts at rest, so each {'shift' if time.discrete else 'derivative'} is a power of {{}}.",
            time.frequency,
        )
        return step(heading, lines)
    key = "derivative" if not time.discrete else "forward shift" if max(problem.left) > 0 else "backward shift"
    silent = found.U != 0 and any(n < 0 if time.discrete else n > 0 for n in problem.right)
    remark = "The input is zero before time 0, so it brings no earlier values in." if silent else None
    return step(
        say(f"Use the {key} rule {{}}. This is where the initial values go in.", pairs.rule(key, time)), lines, remark
    )


def _equation_step(found: Transformed, Y: Name) -> Step:
    problem, discrete = found.problem, found.problem.discrete
    left = total(times(c, _rule_side(n, Y, problem.initial, discrete)) for n, c in problem.left.items())
    inputs = (
        times(c, _rule_side(n, _input_label(found), input_samples(problem), discrete)) for n, c in problem.right.items()
    )
    right = total([*(inputs if found.U != 0 else ()), found.R])
    operator = total(times(c, _power(problem.time.frequency**n)) for n, c in problem.left.items())
    collected = chain(times(operator, Y), total([found.stored, _driven(found)]))
    return step(
        "Transform both sides, and collect the terms in the unknown on the left.", chain(left, right), collected
    )


def _driven(found: Transformed) -> Node:
    gain = found.problem.operator(found.problem.right)
    rest = sp.expand(found.driven - gain * found.U - found.R)
    shown = total(times(c, _power(found.problem.time.frequency**n)) for n, c in found.problem.right.items())
    return total([times(shown, found.U), found.R, rest])


def _solving_step(found: Transformed, Y: Name, shares: dict[str, sp.Expr]) -> Step:
    x, problem = found.problem.time.frequency, found.problem
    below = total(times(c, _power(x**n)) for n, c in problem.left.items())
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


def _resonance_step(found: Transformed, forced: sp.Expr, work: Work) -> Step | None:
    """A pole that the input shares with the equation."""
    x, source = found.problem.time.frequency, found.U + found.R
    if forced == 0:
        return None
    parts = (
        [source] if found.problem.discrete else [part.rational for part in laplace_parts(source, Premises(work.facts))]
    )
    field = coefficient_field([found.operator, *parts], x)
    own = read_ratio(found.operator, x, work.facts, field).top
    common = [polynomial_gcd(own, read_ratio(part, x, work.facts, field).cancelled.bottom) for part in parts]
    shared = list(dict.fromkeys(field.to_polynomial(factor) for factor in common if factor.degree() > 0))
    if not shared or shared == [z]:
        return None
    return step(
        "The input meets a mode of the system: this is resonance.",
        say(
            "{} divides both the characteristic polynomial and the input's denominator. Unless it cancels, the "
            "pole is repeated, and its mode gains a factor {}.",
            listed(shared),
            found.problem.time.variable,
        ),
    )


def _label(problem: InitialValueProblem, part: str = "", meaning: Any = None) -> Name:
    return signal_name(problem.output + f"_{part}" * bool(part), meaning, problem.time.variable, problem.discrete)


def _sum_step(problem: InitialValueProblem, whole: Inverse, inverses: dict[str, Inverse]) -> Step:
    parts = total(_label(problem, part, inverse.value) for part, inverse in inverses.items())
    shown = whole.value if whole.value.has(sp.CRootOf) else whole.exact()
    return step("The solution is the sum of the free and the forced response.", chain(_label(problem), parts, shown))


def _answer(
    problem: InitialValueProblem, label: Node, Y: sp.Expr, whole: Inverse, inverses: dict[str, Inverse]
) -> Iterator[Any]:
    yield answer_lines(_label(problem), whole)
    yield stated(label, Y)
    for part, inverse in inverses.items():
        if inverse is not whole:
            yield stated(_label(problem, part), inverse.exact() if inverse.in_parts else inverse.value)
