"""Canonical realizations of a transfer matrix, with their working."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import sympy as sp

from symctrl.algebra.models import canonical
from symctrl.algebra.models.transfer import RatioMatrix
from symctrl.algebra.poles import Pole, locate
from symctrl.algebra.shapes import scalar_if_single
from symctrl.algebra.systems import StateSpace, dual
from symctrl.derivation.blocks import Block, chain, say
from symctrl.derivation.display import (
    DOTS,
    At,
    Node,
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
from symctrl.errors import SymctrlError
from symctrl.tasks import showing
from symctrl.tasks.models.transfer import monic_fractions, scalar_or_grid
from symctrl.tasks.showing import MEDIUM, polynomial, roots_step
from symctrl.tasks.transforms.expansion import Expansion
from symctrl.tasks.transforms.rational_steps import factoring_step
from symctrl.tasks.work import Work

_NO_STATES = "G is a constant gain, so it has no states: its model is y = D u with D = G."
# For each form and layout, the line of A that holds the coefficients, and the end at which they start.
_PLACES = {
    ("controllable", "last"): ("the last row", "from the right"),
    ("controllable", "first"): ("the first row", "from the left"),
    ("observable", "first"): ("the first column", "from the top"),
    ("observable", "last"): ("the last column", "from the bottom"),
}


def realize_function(work: Work, G: RatioMatrix, form: str, layout: str) -> StateSpace:
    discrete = work.time.discrete
    if any(entry.top.degree() > entry.bottom.degree() for entry in G.entries):
        raise SymctrlError(
            "G is not proper: a numerator has a higher degree than its denominator, so no state-space model has it."
        )
    if G.common.bottom.degree() < 1:
        raise SymctrlError(_NO_STATES)
    work.show(_standard_step, G)
    if form in ("controllable", "observable"):
        model = canonical.controllable_form(G if form == "controllable" else G.transposed, layout, discrete)
        model = model if form == "controllable" else dual(model)
        work.show(_companion_step, G, form, layout, model)
    elif form == "markov":
        model = canonical.markov_form(G, discrete)
        work.show(_markov_steps, G, model)
    else:
        model = _by_poles(work, G.split_further(), form)
    return model


def matrix_lines(model: StateSpace) -> list[Block]:
    return [chain(name(letter), matrix) for letter, matrix in model.matrices.items()] if model.A.rows <= MEDIUM else []


def _proper_part(G: RatioMatrix) -> Node:
    bottom = G.common.bottom
    tops = scalar_or_grid([polynomial(top % bottom, G.field) for top in G.tops], G.shape)
    return over(tops, polynomial(bottom, G.field)) if G.is_scalar else over(1, polynomial(bottom, G.field)) * tops


def _standard_step(G: RatioMatrix) -> Step | None:
    D, x = canonical.feedthrough(G), G.common.variable
    below = "a monic denominator" if G.is_scalar else "the monic least common denominator"
    heading = say(f"Write {{}} with {below}.", name("G", None, x))
    if any(D):
        heading = say(f"Split off the direct term {{}} by division, and write the rest with {below}.", name("D"))
    common = G.entries[0].common_factor if G.is_scalar and G.entries[0].top else G.common.bottom.ring.one
    as_given = G.is_scalar and len(G.entries[0].hints) == 1 and G.entries[0].lead == G.field.domain.one
    if as_given and not any(D) and common.degree() < 1:
        return None
    remark = say(
        "The numerator and the denominator share the factor {}. It is kept, so the realization has the order "
        "given, and is not minimal.",
        polynomial(common, G.field),
    )
    first = monic_fractions(G) if any(D) and G.is_scalar else None
    return step(
        heading,
        chain(name("G", None, x), first, total([scalar_if_single(D) if any(D) else 0, _proper_part(G)])),
        remark if common.degree() > 0 else None,
    )


def _numbered(letter: str, values: Iterable[Any]) -> Block:
    return chain(listed(equal(name(f"{letter}_{n}"), value) for n, value in enumerate(values, 1)))


def _denominator_coefficients(G: RatioMatrix) -> list[sp.Expr]:
    return G.field.coefficients(G.common.bottom)[1:]


def _companion_step(G: RatioMatrix, form: str, layout: str, model: StateSpace) -> Iterator[Step]:
    x, order = G.common.variable, G.common.bottom.degree()

    def descending(letter: str) -> list[Node]:
        terms = [times(name(f"{letter}_{n}"), x ** (order - n)) for n in range(1, order + 1)]
        return terms if order <= 4 else [terms[0], DOTS, terms[-1]]

    general = over(total(descending("b")), total([x**order, *descending("a")]))
    yield step(
        say("Read off the coefficients of {}.", general),
        _numbered("a", _denominator_coefficients(G)),
        _numbered("b", map(scalar_if_single, canonical.numerator_coefficients(G))),
    )
    line, direction = _PLACES[form, layout]
    holder, single, signal = ("C", "B", "input") if form == "controllable" else ("B", "C", "output")
    blocks = "" if G.is_scalar else f" With several signals each entry is a block, with one row for each {signal}."
    heading = say(
        f"In the {form} form, {line} of {{}} holds the {{}} {direction}, beside a chain of ones. "
        f"{{}} holds the {{}} {direction}, and {{}} has a single 1.{blocks}",
        name("A"),
        -name("a_i"),
        name(holder),
        name("b_i"),
        name(single),
    )
    yield step(heading, matrix_lines(model))


def _markov_steps(G: RatioMatrix, model: StateSpace) -> Iterator[Step]:
    x = G.common.variable
    a = _denominator_coefficients(G)
    b, h = (
        list(map(scalar_if_single, own(G))) for own in (canonical.numerator_coefficients, canonical.markov_parameters)
    )
    series = total([name("D"), name("h_1") / x, name("h_2") / x**2, DOTS])
    lines = []
    for n in range(min(len(h), MEDIUM)):
        symbolic = total([name(f"b_{n + 1}"), *(-(name(f"a_{j + 1}") * name(f"h_{n - j}")) for j in range(n))])
        numeric = total([b[n], *(-(node(a[j]) * h[n - j - 1]) for j in range(n))]) if n and G.is_scalar else None
        lines.append(chain(name(f"h_{n + 1}"), symbolic, numeric, h[n]))
    yield step(
        say(
            "The Markov parameters are the coefficients in {}. Long division gives them from the coefficients {} "
            "of the denominator and {} of the numerator.",
            equal(name("G", None, x), series),
            name("a_i"),
            name("b_i"),
        ),
        lines,
    )
    heading = say(
        "{} is the companion matrix, {} holds the Markov parameters, and {} reads the first state.", *map(name, "ABC")
    )
    yield step(heading, matrix_lines(model))


def _by_poles(work: Work, G: RatioMatrix, form: str) -> StateSpace:
    common = G.common
    work.show(lambda: factoring_step(common.with_top(G.tops[0] % common.bottom)) if G.is_scalar else None)
    poles = locate(common.factors, work)
    chains = {factor: canonical.chains_from_residues(G, factor) for factor in common.factors}
    if form == "diagonal":
        canonical.require_diagonal(chains)
    if not any(chains.values()):
        raise SymctrlError(_NO_STATES)
    blocks, _ = canonical.block_form(chains, poles, real=form == "modal")
    model = replace(blocks, D=canonical.feedthrough(G), discrete=work.time.discrete)
    work.show(roots_step, poles, "p", "poles")
    work.show(_residue_steps, G, poles)
    work.show(_block_step, G, form, poles, model)
    return model


def _residue_steps(G: RatioMatrix, poles: Sequence[Pole]) -> Iterator[Step]:
    x, common = G.common.variable, G.common
    label = name("G", None, x) - name("D") if any(canonical.feedthrough(G)) else name("G", None, x)
    if G.is_scalar and all(factor.degree == 1 for factor in common.factors):
        yield from Expansion(common.with_top(G.tops[0] % common.bottom), "residues").steps(label)
        return
    terms, lines = [], []
    for pole in poles:
        residues, order = canonical.residue_matrices(G, pole.factor), pole.factor.multiplicity
        below = showing.minus(x, pole.value) if pole.is_explicit else node(x) - showing.root_name(pole, "p")
        for n, matrix in reversed(list(enumerate(residues, 1))):
            value = scalar_if_single(showing.values_at(pole, matrix))
            own = name(f"R_{pole.number}" + f",{n}" * (order > 1))
            terms.append(over(own, power(below, n)))
            covered = At(times(power(below, order), name("G", None, x)), x, showing.root(pole, "p"))
            lines.append(chain(own, covered if n == order else None, value))
    repeated = any(factor.multiplicity > 1 for factor in common.factors)
    derivatives = " At a repeated pole, derivatives give the lower powers." * repeated
    yield step(
        f"Expand in partial fractions, one for each pole, by cover-up.{derivatives}", chain(label, total(terms)), lines
    )


def _block_step(G: RatioMatrix, form: str, poles: Sequence[Pole], model: StateSpace) -> Step:
    A, B, C = map(name, "ABC")
    rule = "Each fraction is one state: the poles go on the diagonal of {}, ones into {}, and the residues into {}."
    if any(pole.factor.multiplicity > 1 for pole in poles):
        rule = (
            "Each pole gets a Jordan block in {}, whose part of {} is a 1 in the last place. {} holds the "
            "residues, the highest power first."
        )
    several = say(
        "With several inputs, a simple pole's residue is split into columns of {} times rows of {}, as many as "
        "its rank; a repeated pole gets a block for each input.",
        C,
        B,
    )
    R, sigma, omega = name("R"), name("sigma"), name("omega")
    pairs = say(
        "A complex pair {} shares a real block, with {} on the diagonal and {} above it. Its residue {} gives "
        "the entries {} of {}.",
        joined("±", sigma, node(sp.I) * omega),
        sigma,
        omega,
        R,
        listed([node(-2) * call("Im", R), node(2) * call("Re", R)]),
        C,
    )
    real = form == "modal" and any(pole.is_complex for pole in poles)
    return step(say(rule, A, B, C), several if G.shape[1] > 1 else None, pairs if real else None, matrix_lines(model))
