"""Partial fractions."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.field import is_rational_in
from symctrl.algebra.poles import Pole, locate
from symctrl.algebra.premises import Premises
from symctrl.algebra.rational import Ratio, read_ratio
from symctrl.algebra.symbols import bound
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import Node, Put, name, node, over, power, total
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.reading.values import variable_of
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.linalg.characteristic import roots_of
from symctrl.tasks.probe import Probe
from symctrl.tasks.showing import factor_definitions, over_roots, root_formula, roots_step, stated
from symctrl.tasks.transforms import expansion as working
from symctrl.tasks.transforms.expansion import Expansion
from symctrl.tasks.work import Work


def lowest_terms(work: Work, F: sp.Expr, variable: sp.Symbol, label: Node) -> Ratio:
    """A rational function, cancelled and factored, with the steps for that."""
    if not is_rational_in(F, variable):
        raise SymctrlError(
            f"F must be a ratio of polynomials in {variable}, with no delay, root or other function of it."
        )
    ratio = read_ratio(F, variable, work.facts)
    work.nonzero(ratio.field.expr(ratio.lead))
    work.show(working.cancellation_step, ratio, label)
    lowest = ratio.cancelled.split_further()
    work.show(working.factoring_step, lowest)
    return lowest


def require_proper(ratio: Ratio) -> None:
    """For a Z transform, where a polynomial part would stand for samples before 0."""
    if ratio.top.degree() > ratio.bottom.degree():
        raise SymctrlError(
            "F is not proper: its numerator has the higher degree, so no causal signal has this transform."
        )


def proper_part(work: Work, ratio: Ratio, label: Node) -> tuple[sp.Expr, Ratio]:
    """The polynomial part, and the strictly proper rest."""
    quotient, remainder = divmod(ratio.top, ratio.bottom)
    if quotient and remainder:
        work.show(working.division_step, ratio, label)
    return ratio.field.to_polynomial(quotient), ratio.with_top(remainder)


def expand(method: str, work: Work, F: sp.Expr) -> Results:
    x = variable_of(F)
    work.time = replace(work.time, frequency=x)
    label = name("F", F, x)
    whole, ratio = proper_part(work, lowest_terms(work, F, x, label), label)
    expansion = Expansion(ratio, method)
    work.show(expansion.steps, label - whole if whole != 0 else label)
    if expansion.is_single_term or not expansion.terms:
        work.show(
            step, "No fraction is left that has more than one factor below the line, so there are no constants to find."
        )
    # With parameters a quadratic stays whole, so that no case split is needed.
    numeric = [factor for factor in ratio.factors if not factor.expr.free_symbols - {x}]
    poles = locate(numeric, Premises(work.facts))
    split = {
        term: working.split_at_roots(term, poles, real=True)
        for term in expansion.terms
        if working.needs_splitting(term, poles)
    }
    if split:
        work.show(roots_step, poles, "p", "poles")
        work.show(_splitting_step, split, poles)
    result = sp.Add(whole, *(split.get(term, working.term_expr(term)) for term in expansion.terms))
    work.answer(_answer, name("F", None, x), whole, expansion, split, poles, result)
    return {"expansion": result}


def _short_form(term: Any, poles: Sequence[Pole], value: sp.Expr) -> Node:
    """A term that splits at named roots, as a sum over those roots."""
    if term.factor.degree <= 2:
        return node(value)
    p, x = name("p"), term.top.ring.symbols[0]
    divisor, tops = root_formula(term.factor, term.coefficients, p)
    parts = (
        over(over(Put(top, bound, p), divisor), power(node(x) - p, n)) for n, top in enumerate(tops, 1) if top != 0
    )
    return over_roots(term.factor, poles, total(parts), value)


def _splitting_step(split: dict[Any, sp.Expr], poles: Sequence[Pole]) -> Step:
    lines = (
        chain(working.term_node(term), _short_form(term, poles, value), value)
        for term, value in split.items()
        if term.top
    )
    pairs = " The two fractions of a complex pair are added up." * any(
        p.is_complex and not p.is_explicit for p in poles
    )
    return step(f"A factor with irrational real roots splits further, by cover-up at each root.{pairs}", lines)


def _answer(
    label: Node, whole: sp.Expr, expansion: Expansion, split: dict[Any, sp.Expr], poles: Sequence[Pole], result: sp.Expr
) -> Any:
    parts = (
        _short_form(term, poles, split[term]) if term in split else working.term_node(term) for term in expansion.terms
    )
    shown = total([whole, *parts])
    if result.has(sp.CRootOf):
        return [factor_definitions(poles), chain(label, shown, result)]
    return stated(label, shown)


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

    def denominator(seen: Seen) -> sp.Expr:
        ratio = read_ratio(seen[key], x, facts).cancelled
        return ratio.field.to_polynomial(ratio.bottom)

    rational = is_rational_in(F, x)
    ratio = read_ratio(F, x, facts) if rational else None
    mistakes = []
    if ratio is not None:
        whole, lead = ratio.field.to_polynomial(ratio.top.quo(ratio.bottom)), ratio.field.expr(ratio.lead)
        mistakes = [
            Mistake(
                "The polynomial part is missing: divide first when the fraction is not strictly proper.",
                lambda seen: F - whole,
            ),
            Mistake(
                "The denominator was not made monic: its leading coefficient has been lost.", lambda seen: F * lead
            ),
        ]
    yield Checkpoint(
        key,
        (f"F({x})", "F", "expansion"),
        F,
        borrowed=tuple(f"{letter}({x})" for letter in "YXGHVIU"),
        mistakes=tuple(mistakes),
        advice=f"Put a simple value of {x} into both sides.",
    )
    if ratio is not None and ratio.cancelled.bottom.degree() > 0:
        poles = roots_of(ratio.field.to_polynomial(ratio.cancelled.bottom), x, facts)
        yield Checkpoint(
            "poles",
            ("poles", "pole", "roots", str(x)),
            poles,
            compare="multiset",
            items=("p", str(x)),
            rules=(lambda seen: roots_of(denominator(seen), x, facts),),
            mistakes=(
                Mistake(f"The sign is reversed: the root of {x} + a is -a.", lambda seen: tuple(-p for p in poles)),
            ),
            advice="Put each value into the denominator.",
        )


def checkpoints(results: Results, facts: Facts, F: sp.Expr) -> Iterator[Checkpoint]:
    x = variable_of(F)
    function, *others = function_checkpoints(F, x, facts, "expansion")
    yield replace(function, value=results["expansion"], others=(F,), form=partial(_form_fault, x=x, facts=facts))
    yield from others


def _choose(F: sp.Expr) -> str:
    x = variable_of(F)
    return working.usual_method(read_ratio(F, x, Facts())) if is_rational_in(F, x) else "residues"


TASK = Task(
    name="partial_fractions",
    title="Partial fractions",
    summary="The partial fractions of a rational function, in real form.",
    givens=(givens.transform("F", "a rational function of s or z", "s", "z"),),
    results=(Result("expansion", "the polynomial part plus the partial fractions"),),
    methods={"residues": partial(expand, "residues"), "coefficients": partial(expand, "coefficients")},
    choose=_choose,
    verify=verify,
    checkpoints=checkpoints,
    example={"F": "2/((s+1)(s+2)^2)"},
)
