"""Display helpers that every family of tasks uses: answers, factors, roots, signals."""

from collections.abc import Iterator, Sequence
from math import gcd
from typing import Any, NamedTuple

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from symctrl.algebra.factors import Factor
from symctrl.algebra.field import Element, Field, Polynomial
from symctrl.algebra.modes import Modes, Weights
from symctrl.algebra.poles import Pole
from symctrl.algebra.rootof import ParametricRoot
from symctrl.algebra.symbols import bound, t
from symctrl.algebra.time import Time
from symctrl.derivation.blocks import Block, Chain, chain, say
from symctrl.derivation.display import (
    ANY_ROOT,
    DOTS,
    Exact,
    Name,
    Node,
    Put,
    RootName,
    Rounded,
    Total,
    call,
    equal,
    joined,
    listed,
    name,
    node,
    over,
    power,
    times,
    total,
)
from symctrl.derivation.step import Step, step

SMALL = 4  # up to this order, matrices are worked entry by entry
MEDIUM = 8  # above this order, the steps are an outline
_MOST_LISTED = 6  # names of roots


class Regions(NamedTuple):
    """Where a root may lie, in words."""

    unstable: str
    boundary: str
    stable: str


def regions(discrete: bool) -> Regions:
    if discrete:
        return Regions("outside the unit circle", "on the unit circle", "inside the unit circle")
    return Regions("in the right half-plane", "on the imaginary axis", "in the left half-plane")


def entry_label(place: tuple[int, int]) -> str:
    return f"({place[0] + 1},{place[1] + 1})"


def stated(label: Node, value: Any) -> Chain:
    """A line of the answer: the exact value and, for someone who typed decimals, its decimals."""
    return chain(label, Exact(node(value)), Rounded(node(value), if_typed=True))


def in_factors(factors: Sequence[Factor], powers: Sequence[int] | None = None) -> Node:
    counts = powers or [factor.multiplicity for factor in factors]
    pairs = sorted(zip(factors, counts, strict=True), key=lambda pair: (pair[0].degree, bool(pair[0].poly.coeff(1))))
    return times(*(power(factor.expr, count) for factor, count in pairs))


def polynomial(poly: Polynomial, field: Field) -> Node:
    return node(field.to_polynomial(poly))


def minus(left: Any, right: sp.Expr) -> Node:
    """s - p with the signs worked out: s + 2 rather than s - (-2)."""
    return total([left, sp.Add(*(-term for term in sp.Add.make_args(right)))])


def root_name(pole: Pole, letter: str) -> Name:
    return RootName(f"{letter}_{pole.number}", pole.value)


def root(pole: Pole, letter: str) -> Node:
    """A root's value if that is short, and otherwise its name."""
    return node(pole.value) if pole.is_explicit else root_name(pole, letter)


def leading(poles: Sequence[Pole]) -> list[Pole]:
    """The roots that need working of their own: not conjugates, and one for each factor with named roots."""
    first = {pole.factor: pole for pole in reversed(poles)}
    return [p for p in poles if (p.kind != "lower" if p.is_explicit else first[p.factor] is p)]


def in_root(factor: Factor, element: Element) -> sp.Expr:
    """An element as a polynomial in `bound`."""
    return factor.field.to_polynomial(factor.as_polynomial(element), bound)


def values_at(pole: Pole, matrix: DomainMatrix) -> sp.ImmutableMatrix:
    return sp.ImmutableMatrix(*matrix.shape, [pole.of(entry) for entry in matrix.to_list_flat()])


def shown_at(pole: Pole, matrix: DomainMatrix, letter: str) -> Node:
    """A matrix at a root; for named roots, as a formula in any one of them."""
    if pole.is_explicit:
        return node(values_at(pole, matrix))
    entries = [in_root(pole.factor, entry) for entry in matrix.to_list_flat()]
    return Put(sp.ImmutableMatrix(*matrix.shape, entries), bound, name(letter, pole.value))


def _factor_name(factor: Factor, poles: Sequence[Pole], argument: Any, primes: int = 0) -> Name:
    """q, or q_1 and q_2, for the factors whose roots have no closed form."""
    named = list(dict.fromkeys(pole.factor for pole in poles if not pole.is_explicit))
    return Name("q" if len(named) == 1 else f"q_{named.index(factor) + 1}", None, (node(argument),), primes)


def roots_step(poles: Sequence[Pole], letter: str, what: str) -> Step:
    """`what` is "eigenvalues" or "poles"."""
    plain = [pole for pole in poles if pole.factor.degree == 1]
    source = "The roots of these factors are" if len({pole.factor for pole in poles}) > 1 else "The roots are"
    heading = f"The root is the only {what[:-1]}." if len(poles) == 1 and what.isalpha() else f"{source} the {what}."
    content: list[Any] = [chain(listed(equal(root_name(pole, letter), pole.value) for pole in plain))] if plain else []
    for factor in dict.fromkeys(pole.factor for pole in poles if pole.factor.degree > 1):
        own = [pole for pole in poles if pole.factor is factor]
        content.append(_quadratic(own, letter) if factor.degree == 2 else _named_roots(own, poles, letter))
    for pole in poles:
        if pole.factor.multiplicity > 1 and pole in leading(poles):
            others = " So has each other root of that factor." * (
                (pole.factor.degree > 1 and pole.kind != "real") or not pole.is_explicit
            )
            content.append(say(f"{{}} has multiplicity {pole.factor.multiplicity}.{others}", root_name(pole, letter)))
    return step(heading, content)


def _quadratic(pair: list[Pole], letter: str) -> Iterator[Block]:
    factor, first = pair[0].factor, pair[0]
    _, b, c = factor.coefficients
    centre, offset = factor.field.expr(factor.centre), first.offset * (sp.I if first.is_complex else 1)
    both = joined("±", centre if centre != 0 else "", offset)
    label = RootName(f"{letter}_{first.number},{pair[1].number}")
    if b == 0:
        yield say("{} gives {}:", equal(factor.expr, 0), equal(power(factor.poly.ring.symbols[0], 2), -c))
        yield chain(label, both)
    else:
        formula = over(joined("±", -b, call("sqrt", power(b, 2) - node(4) * c)), 2)
        yield say("The quadratic formula solves {}:", equal(factor.expr, 0))
        yield chain(label, formula, both)


def _named_roots(own: list[Pole], poles: Sequence[Pole], letter: str) -> Iterator[Block]:
    factor = own[0].factor
    label = _factor_name(factor, poles, factor.poly.ring.symbols[0])
    names = [root_name(pole, letter) for pole in own]
    is_numbered_in_a_row = max(p.number for p in own) - min(p.number for p in own) < len(own)
    shown = [names[0], DOTS, names[-1]] if len(own) > _MOST_LISTED and is_numbered_in_a_row else names
    text = "{} does not factor further, and its roots have no short closed form. Call them {}."
    if factor.degree <= 2 * gcd(*(exponent for (exponent,) in factor.poly.monoms())):  # as s^3 - 2, they have one
        text = "{} does not factor further without new surds. Call its roots {}."
    yield say(text, equal(label, factor.expr), listed(shown))
    if not isinstance(own[0].value, ParametricRoot):
        yield from (chain(root_name(pole, letter), pole.value) for pole in own)


def mode(time: Time, root: Node, order: int) -> Node:
    """`Time.mode` of a root that is written by its name."""
    if time.discrete:
        count = time.mode(sp.S.One, order)
        return times(count, power(root, time.variable - order))
    return times(time.mode(sp.S.Zero, order), call("exp", root * t))


def root_formula(factor: Factor, entries: Sequence[Element], p: Node) -> tuple[Node, list[sp.Expr]]:
    """A divisor, 1 or q'(p), and what stands over it. Residues are far shorter over q'(p)."""
    slope = factor.taylor(factor.poly, 2)[1]
    plain, scaled = [in_root(factor, e) for e in entries], [in_root(factor, e * slope) for e in entries]
    if _length(scaled) + _length([in_root(factor, slope)]) < _length(plain):
        return Put(in_root(factor, slope), bound, p), scaled
    return node(1), plain


def _length(exprs: Sequence[sp.Expr]) -> int:
    leaves = (leaf for expr in exprs for leaf in sp.preorder_traversal(expr) if leaf.is_Atom)
    return sum(leaf.p.bit_length() + leaf.q.bit_length() if leaf.is_Rational else 4 for leaf in leaves)


def over_roots(factor: Factor, poles: Sequence[Pole], body: Node, meaning: Any = None) -> Total:
    """The sum of `body` over the roots of a factor, for which `ANY_ROOT` stands in it."""
    return Total(body, equal(_factor_name(factor, poles, ANY_ROOT), 0), meaning=meaning)


def factor_definitions(poles: Sequence[Pole]) -> list[Block]:
    """The polynomials over whose roots an answer sums."""
    named = dict.fromkeys(pole.factor for pole in poles if not pole.is_explicit)
    return [chain(_factor_name(f, poles, ANY_ROOT), f.field.to_polynomial(f.poly, bound)) for f in named]


def exact_signal(weights: Weights, modes: Modes) -> Node:
    """A signal in its short exact form: named roots give a sum over the roots of their factor."""
    explicit = {factor: own for factor, own in weights.items() if factor.degree <= 2}
    parts, p = [node(modes.signal(explicit))], ANY_ROOT
    for factor, own in weights.items():
        if factor.degree > 2 and any(own):
            divisor, tops = root_formula(factor, own, p)
            terms = (
                times(over(Put(top, bound, p) if top.has(bound) else top, divisor), mode(modes.time, p, order))
                for order, top in enumerate(tops)
            )
            parts.append(over_roots(factor, modes.poles, total(terms), modes.signal({factor: own})))
    return total(parts)


def signal_members(weights: Weights, modes: Modes) -> list[Node]:
    """A signal as members of a chain: exact, and in decimals where its roots are named."""
    exact, value = exact_signal(weights, modes), modes.signal(weights)
    return [exact, node(value)] if value.has(sp.CRootOf) else [exact]
