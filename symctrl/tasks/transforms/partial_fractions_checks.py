"""The check and the checkpoints of partial fractions."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.field import is_rational_in
from symctrl.algebra.linear.eigenvalues import polynomial_roots
from symctrl.algebra.rational import Ratio, read_ratio
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import Checkpoint, Mistake
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import name
from symctrl.reading.values import variable_of
from symctrl.tasks.declaration import Results
from symctrl.tasks.linalg.characteristic_checks import reversed_roots
from symctrl.tasks.probe import Probe


def _form_fault(terms: Sequence[sp.Expr], x: sp.Symbol, facts: Facts) -> str | None:
    """Why a sum is not in partial fractions, if it is not."""
    for term in terms:
        if not is_rational_in(term, x):
            return f"It is not in partial fractions: a term is not a rational function of {x}."
        ratio = read_ratio(term, x, facts)
        if ratio.bottom.degree() < 1:
            continue
        if len(ratio.factors) > 1:
            return "It is equal, but not in partial fractions: a denominator still has more than one factor."
        if ratio.top.degree() >= ratio.factors[0].degree:
            return "It is equal, but not in partial fractions: a numerator's degree is not below that of its factor."
    return None


def verify(probe: Probe, results: Results, F: sp.Expr) -> Iterator[Claim]:
    x, expansion = variable_of(F), results["expansion"]
    places = [{x: sp.Rational(331, 97)}, {x: sp.Rational(-53, 211)}]
    yield Claim(say("The fractions add up to {} again.", name("F", None, x)), probe.same(expansion, F, places))
    terms = [term for term in sp.Add.make_args(expansion) if not term.has(sp.CRootOf)]
    yield Claim(say("Each has a power of one factor below the line."), _form_fault(terms, x, probe.facts) is None)


def function_checkpoints(F: sp.Expr, x: sp.Symbol, facts: Facts, key: str = "F") -> Iterator[Checkpoint]:
    """The given function in any form, and its poles."""
    function = Checkpoint(
        key,
        (f"F({x})", "F", "expansion"),
        F,
        borrowed=tuple(f"{letter}({x})" for letter in "YXGHVIU"),
        advice=f"Put a simple value of {x} into both sides.",
    )
    if not is_rational_in(F, x):
        yield function
        return
    ratio = read_ratio(F, x, facts)
    whole, lead = ratio.field.to_polynomial(ratio.top.quo(ratio.bottom)), ratio.field.expr(ratio.lead)
    undivided = "The polynomial part is missing: divide first when the fraction is not strictly proper."
    unscaled = "The denominator was not made monic: its leading coefficient has been lost."
    yield replace(function, mistakes=(Mistake(undivided, lambda _: F - whole), Mistake(unscaled, lambda _: F * lead)))
    if poles := _poles(ratio):
        yield Checkpoint(
            "poles",
            ("poles", "pole", "roots", str(x)),
            poles,
            compare="multiset",
            items=("p", str(x)),
            rules=(lambda seen: _poles(read_ratio(seen[key], x, facts)),),
            mistakes=(reversed_roots(x, lambda seen: poles),),
            advice="Put each value into the denominator.",
        )


def _poles(ratio: Ratio) -> tuple[sp.Expr, ...]:
    return polynomial_roots(ratio.field.to_polynomial(ratio.cancelled.bottom), ratio.variable, ratio.facts)


def checkpoints(results: Results, facts: Facts, F: sp.Expr) -> Iterator[Checkpoint]:
    x = variable_of(F)
    function, *others = function_checkpoints(F, x, facts, "expansion")
    yield replace(function, value=results["expansion"], others=(F,), form=partial(_form_fault, x=x, facts=facts))
    yield from others
