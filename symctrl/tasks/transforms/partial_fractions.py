"""Partial fractions."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.field import is_rational_in, tidy
from symctrl.algebra.partial_fractions import Term
from symctrl.algebra.poles import Pole, locate
from symctrl.algebra.premises import Premises
from symctrl.algebra.rational import read_ratio
from symctrl.algebra.rootof import ParametricRoot
from symctrl.algebra.symbols import bound
from symctrl.algebra.transforms.inversion import split_at_roots
from symctrl.derivation.blocks import Block, chain
from symctrl.derivation.display import ANY_ROOT, At, Node, Put, name, node, over, power, total
from symctrl.derivation.step import Step, step
from symctrl.reading.values import variable_of
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.showing import factor_definitions, over_roots, root_formula, roots_step, stated
from symctrl.tasks.transforms import partial_fractions_checks
from symctrl.tasks.transforms.expansion import Expansion, term_node, usual_method
from symctrl.tasks.transforms.rational_steps import lowest_terms, proper_part
from symctrl.tasks.work import Work


def find(method: str, work: Work, F: sp.Expr) -> Results:
    x = variable_of(F)
    work.time = replace(work.time, frequency=x)
    label = name("F", F, x)
    whole, ratio = proper_part(work, lowest_terms(work, F, x, label), label)
    expansion = Expansion(ratio, method)
    work.show(expansion.steps, label - whole if whole != 0 else label)
    # With parameters a quadratic stays whole, so that no case split is needed.
    numeric = [factor for factor in ratio.factors if not factor.expr.free_symbols - {x}]
    poles = locate(numeric, Premises(work.facts))
    split = {term: split_at_roots(term, poles, real=True) for term in expansion.terms if _needs_splitting(term, poles)}
    if split:
        work.show(roots_step, poles, "p", "poles")
        work.show(_splitting_step, split, poles)
    elif expansion.is_single_term or not expansion.terms:
        work.show(
            step, "No fraction is left that has more than one factor below the line, so there are no constants to find."
        )
    result = sp.Add(whole, *(split.get(term, _term_expr(term)) for term in expansion.terms))
    work.answer(lambda: _answer(x, total([whole, *_shown_terms(expansion.terms, split, poles)]), result, poles))
    return {"expansion": result}


def _term_expr(term: Term) -> sp.Expr:
    return term.factor.field.to_polynomial(term.top) * sp.Pow(term.factor.expr, -term.power)


def _needs_splitting(term: Term, poles: Sequence[Pole]) -> bool:
    """Whether a term's factor has real factors of lower degree, in surds or in named roots."""
    own = [pole for pole in poles if pole.factor is term.factor]
    if term.factor.degree == 1 or not own or isinstance(own[0].value, ParametricRoot):
        return False
    return not any(pole.is_complex for pole in own) or (term.factor.degree > 2 and term.factor.multiplicity == 1)


def _short_form(term: Term, poles: Sequence[Pole], value: sp.Expr) -> Node:
    """A term that splits at named roots, as a sum over those roots."""
    if term.factor.degree <= 2:
        return node(value)
    p, x = ANY_ROOT, term.top.ring.symbols[0]
    divisor, tops = root_formula(term.factor, term.coefficients, p)
    parts = (
        over(over(Put(top, bound, p), divisor), power(node(x) - p, n)) for n, top in enumerate(tops, 1) if top != 0
    )
    return over_roots(term.factor, poles, total(parts), value)


def _splitting_lines(term: Term, poles: Sequence[Pole], value: sp.Expr) -> Iterator[Block]:
    """For a simple quadratic, with the cover-up at its two roots."""
    if term.factor.degree == 2 and term.power == 1:
        x, top = term.top.ring.symbols[0], term.factor.field.to_polynomial(term.top)
        roots = [pole.value for pole in poles if pole.factor is term.factor]
        for root, other in (roots, roots[::-1]):
            residue = tidy(top.xreplace({x: root}) / (root - other))
            yield chain(At(over(top, x - other), x, node(root)), residue)
    yield chain(term_node(term), _short_form(term, poles, value), value)


def _splitting_step(split: dict[Term, sp.Expr], poles: Sequence[Pole]) -> Step:
    lines = (line for term, value in split.items() if term.top for line in _splitting_lines(term, poles, value))
    factors = {term.factor for term in split}
    if any(pole.is_complex for pole in poles if pole.factor in factors):
        heading = (
            "A factor with irrational roots splits further, by cover-up at each root. "
            "The two fractions of a complex pair are added up."
        )
    else:
        heading = "A factor with irrational real roots splits further, by cover-up at each root."
    return step(heading, lines)


def _shown_terms(terms: Sequence[Term], split: dict[Term, sp.Expr], poles: Sequence[Pole]) -> list[Node]:
    return [_short_form(term, poles, split[term]) if term in split else term_node(term) for term in terms]


def _answer(x: sp.Symbol, shown: Node, result: sp.Expr, poles: Sequence[Pole]) -> list[Block]:
    label = name("F", None, x)
    if result.has(sp.CRootOf):
        return [*factor_definitions(poles), chain(label, shown, result)]
    return [stated(label, shown)]


def _choose(F: sp.Expr) -> str:
    x = variable_of(F)
    return usual_method(read_ratio(F, x, Facts())) if is_rational_in(F, x) else "residues"


TASK = Task(
    name="partial_fractions",
    title="Partial fractions",
    summary="The partial fractions of a rational function, in real form.",
    givens=(givens.transform("F", "a rational function of s or z", "s", "z"),),
    results=(Result("expansion", "the polynomial part plus the partial fractions"),),
    methods={"residues": partial(find, "residues"), "coefficients": partial(find, "coefficients")},
    choose=_choose,
    verify=partial_fractions_checks.verify,
    checkpoints=partial_fractions_checks.checkpoints,
    example={"F": "2/((s+1)(s+2)^2)"},
)
