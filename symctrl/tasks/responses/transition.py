"""e^(At) and A^k, which share every method: each route finds the constant matrices of the modes."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, partial
from typing import Any

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from symctrl.algebra.linear import components as calculation
from symctrl.algebra.linear.components import Components
from symctrl.algebra.matrices import Square
from symctrl.algebra.poles import locate
from symctrl.algebra.rootof import ParametricRoot
from symctrl.algebra.symbols import bound
from symctrl.algebra.time import Modes, Time, Weights
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import (
    DOTS,
    Derivative,
    Name,
    Node,
    Put,
    call,
    equal,
    grid,
    identity,
    name,
    node,
    over,
    power,
    signal_name,
    times,
    total,
)
from symctrl.derivation.step import Step, step
from symctrl.tasks import givens, showing
from symctrl.tasks.linalg import characteristic, resolvent, vectors
from symctrl.tasks.linalg.characteristic import matrix_name
from symctrl.tasks.linalg.jordan import JordanForm, show_jordan_form
from symctrl.tasks.showing import MEDIUM, SMALL, roots_step, signal_members
from symctrl.tasks.transforms import lookup
from symctrl.tasks.transforms.expansion import Expansion, cancellation_step, usual_method
from symctrl.tasks.work import Work


@dataclass(frozen=True)
class Found:
    components: Components
    modes: Modes

    @cached_property
    def matrix(self) -> sp.ImmutableMatrix:
        return calculation.assemble(self.components, self.modes)


Route = Callable[[Work, Square], Found]


def prepared(work: Work, A: sp.ImmutableMatrix, time: Time) -> Square:
    work.time = time
    givens.require_constant(A, time, "transition_matrix")
    return Square.of(A, time.frequency, work.facts).split_further()


def label(time: Time, matrix: Any = None) -> Node:
    """e^(At) or A^k, or the same of another matrix."""
    matrix = matrix or name("A")
    return power(matrix, time.variable) if time.discrete else call("exp", matrix * time.variable)


def own_name(time: Time) -> Node:
    return signal_name("Phi", None, time.variable, time.discrete)


def _result_name(A: Square, time: Time) -> Node:
    """Phi belongs to the system matrix alone."""
    return own_name(time) if A.letter == "A" else label(time, name(A.letter))


def by_transform(work: Work, A: Square) -> Found:
    return _from_resolvent(work, A, resolvent.show_by_adjugate(work, A))


def by_leverrier(work: Work, A: Square) -> Found:
    return _from_resolvent(work, A, resolvent.show_by_leverrier(work, A))


def _from_resolvent(work: Work, A: Square, coefficients: Sequence[DomainMatrix]) -> Found:
    entrywise = A.order <= SMALL and all(factor.degree <= 2 for factor in A.factors)
    entries = cache(partial(_entry_expansions, A, coefficients))
    if entrywise:
        work.show(lambda: _expansion_step(A, *entries(), work.time))
    poles = locate(A.factors, work)
    found = Found(calculation.by_residues(A, coefficients), Modes(poles, work.time, work))
    if not entrywise or any(pole.factor.degree > 1 for pole in poles):
        work.show(roots_step, poles, "p", "poles")
    work.show(lambda: _lookup_step(A, *entries(), found) if entrywise else _residue_step(A, found))
    return found


def _entry_expansions(A: Square, coefficients: Sequence[DomainMatrix]) -> tuple[list[Expansion], int]:
    """Each entry's partial fractions, and the first entry that has as many as any."""
    expansions = [Expansion(A.over_charpoly(top), "residues") for top in A.adjugate(coefficients)]
    counts = [sum(bool(term.top) for term in expansion.terms) for expansion in expansions]
    return expansions, counts.index(max(counts))


def _place(index: int, order: int) -> str:
    return f"({index // order + 1},{index % order + 1})"


def _expansion_step(A: Square, expansions: Sequence[Expansion], worked: int, time: Time) -> Step | None:
    inverse = characteristic.resolvent_name(A)
    relation = equal(
        *dict.fromkeys([_result_name(A, time), label(time, name(A.letter))]),
        call("inverse_z", times(time.frequency, inverse)) if time.discrete else call("inverse_laplace", inverse),
    )
    R = name("R", None, time.frequency)
    heading = say("{}, so expand each entry of {} in partial fractions.", relation, equal(R, inverse))
    if all(expansion.is_single_term for expansion in expansions):
        return step(say("{}, and each entry of {} is a single partial fraction already.", relation, inverse))
    if expansions[worked].is_single_term:
        worked = next(index for index, expansion in enumerate(expansions) if not expansion.is_single_term)
    ratio = expansions[worked].ratio
    entry = name(f"R_{worked // A.order + 1}{worked % A.order + 1}", ratio.expr, time.frequency)
    lowest = ratio.cancelled
    shown = Expansion(lowest, usual_method(ratio))
    whole = chain(name("R", inverse, time.frequency), grid((expansion.shown for expansion in expansions), A.order))
    return step(
        heading,
        say("Work {} in full.", entry),
        cancellation_step(ratio, entry),
        shown.steps(entry),
        step("The other entries go the same way.", whole) if A.order > 1 else None,
    )


def _lookup_step(A: Square, expansions: Sequence[Expansion], worked: int, found: Found) -> Step:
    time = found.modes.time
    heading = (
        say("Multiply by {}, and look each term up in the table.", time.frequency)
        if time.discrete
        else say("Look each term up in the table.")
    )
    return step(
        say(f"{heading.text} For entry {_place(worked, A.order)}:", *heading.slots),
        lookup.table_working(expansions[worked].terms, found.modes),
        "Doing the same in every entry:" if A.order > 1 else None,
        chain(_result_name(A, time), found.matrix),
    )


def _residue_step(A: Square, found: Found) -> Step:
    time, p = found.modes.time, name("p")
    x = time.frequency
    residue = over(call("adj", p * name("I") - name(A.letter)), Name("chi", None, (p,), 1))
    repeated = any(factor.multiplicity > 1 for factor in A.factors)
    shown = A.order < SMALL or (A.order <= MEDIUM and all(factor.degree <= 2 for factor in A.factors))
    return step(
        "Expand the whole matrix in partial fractions at once, and invert each.",
        say(
            "With {}, cover-up gives a simple pole {} the matrix {}, and the term {}.",
            equal(name("chi", None, x), call("det", node(x) * name("I") - name(A.letter))),
            p,
            equal(name("Z"), residue),
            name("Z") * showing.mode(time, p, 0),
        ),
        say(
            "At a repeated pole, derivatives give a matrix for each further power, and these belong to {}, {} "
            "and so on.",
            showing.mode(time, p, 1),
            showing.mode(time, p, 2),
        )
        if repeated
        else None,
        chain(label(time, name(A.letter)), sum_of_modes(found))
        if shown
        else "The sum of these terms is the answer below.",
    )


def sum_of_modes(found: Found) -> Node:
    """The short exact form: a constant matrix for each mode, and a sum over the roots of each named factor."""
    modes, terms, p = found.modes, [], name("p")
    for factor, matrices in found.components.items():
        value = calculation.assemble({factor: matrices}, modes)
        if factor.degree == 1:
            pole = next(pole for pole in modes.poles if pole.factor is factor)
            terms += [
                times(modes.time.mode(pole.value, n), showing.values_at(pole, Z))
                for n, Z in enumerate(matrices)
                if not Z.is_zero_matrix
            ]
        elif factor.degree == 2:
            terms.append(node(value))
        else:
            parts = []
            for order, Z in enumerate(matrices):
                divisor, tops = showing.root_formula(factor, Z.to_list_flat(), p)
                parts.append(
                    times(
                        over(showing.mode(modes.time, p, order), divisor),
                        Put(sp.ImmutableMatrix(*Z.shape, tops), bound, p),
                    )
                )
            terms.append(showing.over_roots(factor, modes.poles, total(parts), value))
    return total(terms)


def by_jordan(work: Work, A: Square) -> Found:
    form = show_jordan_form(work, A, real=None)
    found = Found(
        {factor: space.components for factor, space in form.spaces.items()}, Modes(form.poles, work.time, work)
    )
    work.show(_jordan_steps, A, form, found)
    return found


def block_function(form: JordanForm, modes: Modes) -> sp.ImmutableMatrix:
    """e^(Jt) or J^k."""
    blocks = []
    for pole in vectors.kept_poles(form.poles, form.real):
        factor, zero = pole.factor, pole.factor.domain.zero
        for members in form.spaces[factor].chains:
            cells = []
            for order in range(len(members)):
                if not (form.real and pole.is_complex):
                    cells.append(sp.Matrix([[modes.time.mode(pole.value, order)]]))
                    continue
                envelope, cosine, sine = modes.waves(pole)
                weights = modes.in_powers(factor, [*[zero] * order, factor.domain.one])
                a, b = (
                    sp.Add(*(pole.parts(w)[part] * modes.time.variable**n for n, w in enumerate(weights)))
                    for part in (0, 1)
                )
                real, imaginary = envelope * (a * cosine - b * sine), envelope * (a * sine + b * cosine)
                cells.append(sp.Matrix([[real, imaginary], [-imaginary, real]]))
            rows = (sp.Matrix.hstack(*[cells[0] * 0] * n, *cells[: len(cells) - n]) for n in range(len(cells)))
            blocks.append(sp.Matrix.vstack(*rows))
    return sp.ImmutableMatrix(sp.diag(*blocks))


def _jordan_steps(A: Square, form: JordanForm, found: Found) -> Iterator[Step]:
    time, lam, T = found.modes.time, name("lambda"), name("T")
    formula = T * label(time, name("J")) * T**-1
    long = any(len(space.nullities) > 1 for space in form.spaces.values())
    rules = [
        say(
            "A block has {} on its diagonal, {} just above it, and so on.",
            *(showing.mode(time, lam, n) for n in (0, 1)),
        )
        if long
        else None,
        "The real block of a complex pair gives a scaled rotation."
        if form.real and any(p.is_complex for p in form.poles)
        else None,
    ]
    small = A.order <= MEDIUM and not any(isinstance(pole.value, ParametricRoot) for pole in form.poles)
    if not small:
        yield step(
            say("{}, where {} is found block by block.", equal(label(time), formula), label(time, name("J"))), rules
        )
        return
    inverse, middle = vectors.inverse_of_T(form.spaces, form.poles, form.real), block_function(form, found.modes)
    matrix = vectors.jordan_matrices(form.spaces, form.poles, form.real)[1]
    yield step(say("Invert {}.", T), chain(name("T", matrix if not matrix.has(sp.CRootOf) else None) ** -1, inverse))
    yield step(say("{} is found block by block.", label(time, name("J"))), rules, chain(label(time, name("J")), middle))
    product = node(matrix) * middle * inverse if A.order <= 3 and not matrix.has(sp.CRootOf) else None
    yield step(
        "Change back to the given coordinates.",
        chain(label(time), formula, product, found.matrix),
    )


def by_cayley_hamilton(work: Work, A: Square) -> Found:
    modes = Modes(characteristic.show_eigenvalues(work, A), work.time, work)
    weights = calculation.interpolation_weights(A)
    found = Found(calculation.by_interpolation(A, weights), modes)
    work.show(_interpolation_steps, A, weights, found)
    return found


def _interpolation_steps(A: Square, weights: Sequence[Weights], found: Found) -> Iterator[Step]:
    modes, time, lam = found.modes, found.modes.time, sp.Symbol("lambda")
    small = A.order <= MEDIUM
    alphas = [name(f"alpha_{n}", modes.signal(own) if small else None) for n, own in enumerate(weights)]
    terms = [times(alpha, power(matrix_name(A), n) if n else identity(A.order)) for n, alpha in enumerate(alphas)]
    ansatz = total(terms if small else [*terms[:2], DOTS, terms[-1]])
    yield step(
        say(
            f"By the Cayley-Hamilton theorem, every power of {{}} is a combination of the first {A.order}. So, "
            "with functions {} of {}:",
            name("A"),
            name("alpha_i"),
            time.variable,
        ),
        chain(label(time), ansatz),
    )
    equations = []
    for pole in modes.poles if small else ():
        root = showing.root(pole, "lambda")
        for order in range(pole.factor.multiplicity):
            counts = ((sp.ff(n, order), n - order, alpha) for n, alpha in enumerate(alphas) if n >= order)
            left = total(
                times(c * pole.value**e, a) if pole.factor.degree == 1 else times(c, power(root, e), a)
                for c, e, a in counts
            )
            right = (
                time.mode(pole.value, order) * sp.factorial(order)
                if pole.is_explicit
                else times(sp.factorial(order), showing.mode(time, root, order))
            )
            equations.append(chain(left, right))
    repeated = any(factor.multiplicity > 1 for factor in A.factors)
    scalar = showing.mode(time, node(lam), 0)
    more = (
        say("At a repeated eigenvalue, the derivatives {} must agree too.", Derivative(scalar, lam))
        if repeated
        else None
    )
    yield step(say("The same polynomial must give {} at each eigenvalue.", scalar), more, equations)
    if not small:
        yield step(say("Solve these linear equations, and sum the powers of {} with the solution.", name("A")))
        return
    yield step(
        "Solve these linear equations.",
        [chain(alpha, *signal_members(own, modes)) for alpha, own in zip(alphas, weights, strict=True)],
    )
    powers = [A.field.to_matrix(A.evaluate(A.charpoly.ring.gens[0] ** n)) for n in range(A.order)]
    written = total(times(alpha, matrix) for alpha, matrix in zip(alphas, powers, strict=True))
    yield step("Put them in.", chain(label(time), written, found.matrix))


def finished(work: Work, found: Found) -> sp.ImmutableMatrix:
    """The matrix itself, with its answer."""
    Phi = found.matrix
    work.answer(_answer, Phi, found)
    return Phi


def _answer(Phi: sp.ImmutableMatrix, found: Found) -> Iterator[Any]:
    time, poles = found.modes.time, found.modes.poles
    own = own_name(time)
    definitions = showing.factor_definitions(poles)
    if not definitions:
        yield showing.stated(own, Phi)
        return
    if Phi.rows <= MEDIUM or not Phi.has(sp.CRootOf):
        yield [definitions, chain(own, sum_of_modes(found))]
    if Phi.has(sp.CRootOf):
        yield chain(own, Phi)
