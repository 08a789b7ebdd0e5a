"""The working that turns partial fractions into signals, pair by pair."""

from collections.abc import Iterator, Sequence
from math import factorial
from typing import Any

import sympy as sp

from symctrl.algebra.poles import Pole
from symctrl.algebra.rational import Ratio, Term
from symctrl.algebra.time import Modes, Weights
from symctrl.algebra.transforms.inversion import split_at_roots
from symctrl.derivation.blocks import Chain, Link, chain, say
from symctrl.derivation.display import At, Derivative, Node, call, equal, listed, name, node, over, power, times, total
from symctrl.tasks.showing import in_factors, leading, minus, polynomial, root_name, signal_members
from symctrl.tasks.transforms.expansion import term_node
from symctrl.tasks.transforms.pairs import LAPLACE, Z

_MOST_LINES = 12


def table_working(terms: Sequence[Term], modes: Modes) -> Iterator[Any]:
    """In discrete time the terms are those of F/z, and are multiplied by z here."""
    table = Z if modes.time.discrete else LAPLACE
    quoted: set[Any] = set()
    heading: list[str] = []
    terms = [term for term in terms if term.top]
    for term in terms:
        pole = next(pole for pole in modes.poles if pole.factor is term.factor)
        kinds, introduction, forms = _rewritten(term, pole, modes)
        fresh = [kind for kind in kinds if kind not in quoted]
        quoted.update(kinds)
        if len(terms) > _MOST_LINES and not fresh:
            continue
        yield from (sentence for sentence in introduction if sentence not in quoted)
        quoted.update(introduction)
        if not set(kinds) <= set(heading):  # each line must stand under its own pair
            heading = kinds
            yield say(
                "By the pair {}:" if len(kinds) == 1 else "By the pairs {} and {}:",
                *(table[kind].shown for kind in kinds),
            )
        first, *rest = signal_members({term.factor: term.coefficients}, modes)
        line = chain(_own_fraction(term, modes), *forms)
        yield Chain(line.first, (*line.links, Link(first, "↔"), *map(Link, rest)))
    if len(terms) > _MOST_LINES:
        yield "The other terms go the same way."


def _own_fraction(term: Term, modes: Modes) -> Node:
    x = modes.time.frequency
    if not modes.time.discrete:
        return term_node(term)
    if not term.factor.root:
        return node(term.factor.field.to_polynomial(term.top) * x ** (1 - term.power))
    return term_node(term, x)


def _rewritten(term: Term, pole: Pole, modes: Modes) -> tuple[list[str], list[Any], list[Node]]:
    """The pairs that a term needs, what must be said first, and the term in the form of those pairs."""
    discrete, x = modes.time.discrete, modes.time.frequency
    if term.factor.degree == 1:
        return [_real_kind(term, discrete)], [], []
    if pole.is_explicit and term.power == 1 and pole.is_complex and discrete:
        return _ring(term, pole, modes)
    if pole.is_explicit and not discrete and term.power <= (2 if pole.is_complex else int(modes.is_hyperbolic(pole))):
        return _completed_square(term, pole, x)
    kinds = [_real_kind(term, discrete) if term.power == 1 else "repeated"]
    if not pole.is_explicit:
        pairs = " The two terms of a complex pair add up to a real oscillation." * any(
            p.is_complex for p in modes.poles if p.factor is term.factor
        )
        return (
            kinds,
            [say(f"Each root {{}} of {{}} contributes its own residue.{pairs}", name("p"), term.factor.expr)],
            [],
        )
    split = total(
        part * (x if discrete else 1) for part in sp.Add.make_args(split_at_roots(term, modes.poles, real=False))
    )
    introduction: list[Any] = [say("Split the fraction at the two roots of {}, by cover-up.", term.factor.expr)]
    return kinds, introduction + ([_polar(pole, modes)] if discrete and pole.is_complex else []), [split]


def _real_kind(term: Term, discrete: bool) -> str:
    at_origin = term.factor.degree == 1 and not term.factor.root
    if discrete:
        return "impulse" if at_origin else {1: "exponential", 2: "double"}.get(term.power, "repeated")
    if at_origin:
        return "step" if term.power == 1 else "power"
    return "exponential" if term.power == 1 else "repeated"


def _shares(term: Term, pole: Pole) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
    """For the numerator B (s - sigma) + C: B, C, and C over the pole's offset."""
    factor, zero = term.factor, term.factor.field.domain.zero
    slope = term.top.get((1,), zero)
    rest = term.top.get((0,), zero) + slope * factor.centre
    square = -factor.spread if pole.is_complex else factor.spread
    return factor.field.expr(slope), factor.field.expr(rest), pole.halves(factor.element([zero, rest / square]))[1]


def _completed_square(term: Term, pole: Pole, x: sp.Symbol) -> tuple[list[str], list[Any], list[Node]]:
    shifted, (slope, rest, share) = minus(x, term.factor.field.expr(term.factor.centre)), _shares(term, pole)
    offset, defined = node(pole.offset), []
    if pole.offset.free_symbols and pole.offset.count_ops() > 2:
        taken = {symbol.name.replace("_", "") for symbol in term.factor.expr.free_symbols}
        letters = ("omega_d", "omega_1", "Omega") if pole.is_complex else ("beta", "beta_1", "gamma")
        offset = name(next((one for one in letters if one.replace("_", "") not in taken), "nu"), pole.offset)
        defined = [say("Here {}.", equal(offset, pole.offset))]
    first, second = power(shifted, 2), power(offset, 2)
    square = first + second if pole.is_complex else first - second
    kinds = ["cosine", "sine"] if pole.is_complex else ["cosh", "sinh"]
    form = total(
        [times(slope, over(shifted, square)), times(over(rest, offset) if defined else share, over(offset, square))]
    )
    if term.power == 2:
        kinds = ["growing sine", "growing cosine"]
        form = total([times(slope, over(shifted, square**2)), times(rest, over(1, square**2))])
    kinds = [kind for kind, weight in zip(kinds, (slope, rest), strict=True) if weight != 0]
    how = "Complete the square: {}." if term.factor.centre else "Write {}."
    return kinds, [say(how, equal(term.factor.expr, square)), *defined], [form]


def _polar(pole: Pole, modes: Modes) -> Any:
    radius, angle = modes.polar(pole)
    polar = name("r") * call("exp", node(sp.I) * name("theta"))
    return say(
        "In polar form, {} with {}.",
        equal(root_name(pole, "p"), pole.value, polar),
        listed([equal(name("r"), radius), equal(name("theta"), angle)]),
    )


def _ring(term: Term, pole: Pole, modes: Modes) -> tuple[list[str], list[Any], list[Node]]:
    x, (slope, rest, share), below = modes.time.frequency, _shares(term, pole), term.factor.expr
    form = total(
        [
            times(slope, over(x**2 if pole.position[0] == 0 else times(x, minus(x, pole.position[0])), below)),
            times(share, over(times(pole.offset, x), below)),
        ]
    )
    return [kind for kind, weight in (("cosine", slope), ("sine", rest)) if weight != 0], [_polar(pole, modes)], [form]


def residue_working(ratio: Ratio, weights: Weights, modes: Modes) -> Iterator[Any]:
    """The residue of F e^(st), or of F z^(k-1), at each pole. `ratio` is F, or F/z."""
    time = modes.time
    x, kernel = (
        time.frequency,
        node(time.frequency**time.variable if time.discrete else sp.exp(time.frequency * time.variable)),
    )
    poles = leading(modes.poles)
    yield "Cover up the pole's factor, and put the pole in."
    if any(pole.factor.multiplicity > 1 for pole in poles):
        m = name("m")
        yield say(
            "At a pole of order {}, differentiate {} times first, and divide by {}.", m, m - 1, call("factorial", m - 1)
        )
    for pole in poles[:_MOST_LINES]:
        order, own = pole.factor.multiplicity, weights[pole.factor]
        if not pole.is_explicit:
            yield say("At the roots {} of {}, the residues add up to:", name("p"), pole.factor.expr)
            yield chain(*signal_members({pole.factor: own}, modes))
            continue
        if time.discrete and not pole.factor.root:
            yield say("The pole at 0 is there only while {}, so it gives impulses:", node(sp.Lt(time.variable, order)))
            yield chain(name(f"R_{pole.number}"), modes.at(pole, own))
            continue
        partners = (power(minus(x, p.value), order) for p in modes.poles if p.factor is pole.factor and p is not pole)
        others = in_factors([factor for factor in ratio.factors if factor is not pole.factor])
        covered = over(times(polynomial(ratio.top, ratio.field), kernel), times(others, *partners))
        limit = At(covered if order == 1 else Derivative(covered, x, order - 1), x, node(pole.value))
        residue = total(times(pole.of(c), time.mode(pole.value, n)) for n, c in enumerate(own))
        yield chain(name(f"R_{pole.number}"), times(sp.Rational(1, factorial(order - 1)), limit), residue)
        if pole.kind == "upper":
            yield "The conjugate pole has the conjugate residue, so together they give:"
            yield chain(node(2) * call("Re", name(f"R_{pole.number}")), modes.at(pole, own))
    if len(poles) > _MOST_LINES:
        yield "The other poles go the same way."
