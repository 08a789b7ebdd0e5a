"""The working that turns partial fractions into signals, pair by pair."""

from collections.abc import Iterator, Sequence
from math import factorial
from typing import NamedTuple

import sympy as sp

from symctrl.algebra.field import Element
from symctrl.algebra.modes import Modes, Weights
from symctrl.algebra.partial_fractions import Term
from symctrl.algebra.poles import Pole
from symctrl.algebra.rational import Ratio
from symctrl.algebra.transforms.inversion import split_at_roots
from symctrl.derivation.blocks import Block, Link, Prose, chain, say
from symctrl.derivation.display import (
    ANY_ROOT,
    At,
    Derivative,
    Node,
    call,
    equal,
    listed,
    name,
    node,
    over,
    power,
    times,
    total,
)
from symctrl.tasks.showing import in_factors, leading, minus, polynomial, root_name, signal_members
from symctrl.tasks.transforms.expansion import term_node
from symctrl.tasks.transforms.pairs import pairs_of

_MOST_LINES = 12


class _Rewriting(NamedTuple):
    """The keys of the pairs that a term needs, what must be said first, and the term in the form of those pairs."""

    pairs: list[str]
    remarks: Sequence[Prose] = ()
    form: Node | None = None


def table_working(terms: Sequence[Term], modes: Modes) -> Iterator[Block | str]:
    """In discrete time the terms are those of F/z, and are multiplied by z here."""
    table, terms = pairs_of(modes.time), [term for term in terms if term.top]
    quoted, said, current = set[str](), set[Prose](), set[str]()
    for term in terms:
        pole = next(pole for pole in modes.poles if pole.factor is term.factor)
        keys, remarks, form = _rewritten(term, pole, modes)
        if len(terms) > _MOST_LINES and quoted.issuperset(keys):
            continue
        yield from (remark for remark in remarks if remark not in said)
        quoted.update(keys)
        said.update(remarks)
        if not current.issuperset(keys):  # each line must stand under its own pair
            current = set(keys)
            text = "By the pair {}:" if len(keys) == 1 else "By the pairs {} and {}:"
            yield say(text, *(table[key].shown for key in keys))
        first, *rest = signal_members({term.factor: term.coefficients}, modes)
        yield chain(_own_fraction(term, modes), form, Link(first, "↔"), *rest)
    if len(terms) > _MOST_LINES:
        yield "The other terms go the same way."


def _own_fraction(term: Term, modes: Modes) -> Node:
    x = modes.time.frequency
    if not modes.time.discrete:
        return term_node(term)
    if not term.factor.root:
        return node(term.factor.field.to_polynomial(term.top) * x ** (1 - term.power))
    return term_node(term, x)


def _rewritten(term: Term, pole: Pole, modes: Modes) -> _Rewriting:
    discrete, x = modes.time.discrete, modes.time.frequency
    if term.factor.degree == 1:
        return _Rewriting([_real_kind(term, discrete)])
    keys = ["exponential" if term.power == 1 else "repeated"]
    if not pole.is_explicit:
        text = "Each root {} of {} contributes its own residue."
        if any(other.is_complex for other in modes.poles if other.factor is term.factor):
            text += " The two terms of a complex pair add up to a real oscillation."
        return _Rewriting(keys, [say(text, ANY_ROOT, term.factor.expr)])
    if discrete and pole.is_complex and term.power == 1:
        return _ring(term, pole, modes)
    if not discrete and ((pole.is_complex and term.power <= 2) or (modes.is_hyperbolic(pole) and term.power == 1)):
        return _completed_square(term, pole, x)
    remarks = [say("Split the fraction at the two roots of {}, by cover-up.", term.factor.expr)]
    if discrete and pole.is_complex:
        remarks.append(_polar(pole, modes))
    fractions = sp.Add.make_args(split_at_roots(term, modes.poles, real=False))
    return _Rewriting(keys, remarks, total(fraction * (x if discrete else 1) for fraction in fractions))


def _real_kind(term: Term, discrete: bool) -> str:
    at_origin = not term.factor.root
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


def _completed_square(term: Term, pole: Pole, x: sp.Symbol) -> _Rewriting:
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
    return _Rewriting(kinds, [say(how, equal(term.factor.expr, square)), *defined], form)


def _polar(pole: Pole, modes: Modes) -> Prose:
    radius, angle = modes.polar(pole)
    polar = name("r") * call("exp", node(sp.I) * name("theta"))
    return say(
        "In polar form, {} with {}.",
        equal(root_name(pole, "p"), pole.value, polar),
        listed([equal(name("r"), radius), equal(name("theta"), angle)]),
    )


def _ring(term: Term, pole: Pole, modes: Modes) -> _Rewriting:
    x, (slope, rest, share), below = modes.time.frequency, _shares(term, pole), term.factor.expr
    top = x**2 if pole.position[0] == 0 else times(x, minus(x, pole.position[0]))
    form = total([times(slope, over(top, below)), times(share, over(times(pole.offset, x), below))])
    keys = [key for key, weight in (("cosine", slope), ("sine", rest)) if weight != 0]
    return _Rewriting(keys, [_polar(pole, modes)], form)


def residue_working(ratio: Ratio, weights: Weights, modes: Modes) -> Iterator[Block | str]:
    """The residue of F e^(st), or of F z^(k-1), at each pole. `ratio` is F, or F/z."""
    poles, m = leading(modes.poles), name("m")
    yield "Cover up the pole's factor, and put the pole in."
    if any(pole.factor.multiplicity > 1 for pole in poles):
        text = "At a pole of order {}, differentiate {} times first, and divide by {}."
        yield say(text, m, m - 1, call("factorial", m - 1))
    for pole in poles[:_MOST_LINES]:
        yield from _residue_at(pole, ratio, weights[pole.factor], modes)
    if len(poles) > _MOST_LINES:
        yield "The other poles go the same way."


def _residue_at(pole: Pole, ratio: Ratio, weights: Sequence[Element], modes: Modes) -> Iterator[Block | str]:
    time, x = modes.time, modes.time.frequency
    order, label = pole.factor.multiplicity, name(f"R_{pole.number}")
    if not pole.is_explicit:
        yield say("At the roots {} of {}, the residues add up to:", ANY_ROOT, pole.factor.expr)
        yield chain(*signal_members({pole.factor: weights}, modes))
        return
    if time.discrete and not pole.factor.root:
        yield say("The pole at 0 is there only while {}, so it gives impulses:", node(sp.Lt(time.variable, order)))
        yield chain(label, modes.at(pole, weights))
        return
    kernel = x**time.variable if time.discrete else sp.exp(x * time.variable)
    partners = (power(minus(x, p.value), order) for p in modes.poles if p.factor is pole.factor and p is not pole)
    others = in_factors([factor for factor in ratio.factors if factor is not pole.factor])
    covered = over(times(polynomial(ratio.top, ratio.field), kernel), times(others, *partners))
    limit = At(covered if order == 1 else Derivative(covered, x, order - 1), x, node(pole.value))
    residue = total(times(pole.of(c), time.mode(pole.value, n)) for n, c in enumerate(weights))
    yield chain(label, times(sp.Rational(1, factorial(order - 1)), limit), residue)
    if pole.kind == "upper":
        yield "The conjugate pole has the conjugate residue, so together they give:"
        yield chain(node(2) * call("Re", label), modes.at(pole, weights))
