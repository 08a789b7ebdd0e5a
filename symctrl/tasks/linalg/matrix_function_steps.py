"""The working of a function of a matrix, by each route."""

from collections.abc import Iterator, Sequence
from math import factorial

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.field import coefficient_field, is_rational_in
from symctrl.algebra.linear.analytic import Spectrum, x
from symctrl.algebra.linear.components import Components
from symctrl.algebra.linear.jordan import inverse_of_T, jordan_matrices
from symctrl.algebra.matrices import Square
from symctrl.algebra.modes import Weights
from symctrl.algebra.poles import Pole
from symctrl.algebra.rootof import ParametricRoot
from symctrl.algebra.symbols import s
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.display import DOTS, Name, Node, equal, identity, name, node, over, power, times, total
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks import givens, showing
from symctrl.tasks.linalg import characteristic
from symctrl.tasks.linalg.jordan_steps import JordanForm
from symctrl.tasks.linalg.notation import root_term
from symctrl.tasks.showing import MEDIUM, SMALL

LABEL = name("f", None, name("A"))


def square_for(facts: Facts, A: sp.ImmutableMatrix, f: sp.Lambda) -> Square:
    givens.require_free_of([A, f(x)], s)
    if A.has(x):
        raise SymctrlError("x is the variable of f, so it cannot be a parameter of A. Give it another name.")
    coefficients = list(coefficient_field([f(x)], x).sources) if is_rational_in(f(x), x) else []
    return Square.of(A, s, facts, [sp.Matrix(coefficients)]).split_further()


def _derivative(spectrum: Spectrum, pole: Pole, order: int) -> Name:
    value = spectrum.values[pole][order] * factorial(order)
    return Name("f", value, (showing.root(pole, "lambda"),), order)


def values_step(spectrum: Spectrum) -> Step:
    most = max(spectrum.A.indices.values())
    lines = [chain(Name("f", None, (node(x),), order), spectrum.f.diff(x, order)) for order in range(1, most)]
    for pole in spectrum.poles if spectrum.A.order <= MEDIUM else ():
        labels = (_derivative(spectrum, pole, order) for order in range(len(spectrum.values[pole])))
        lines += [chain(label, label.meaning) for label in labels]
    more = ", and on derivatives where there are too few eigenvectors" * (most > 1)
    return step(say(f"{{}} depends only on the values of {{}} at the eigenvalues{more}.", LABEL, name("f")), lines)


def _is_printable(spectrum: Spectrum) -> bool:
    return spectrum.A.order <= MEDIUM and not any(isinstance(pole.value, ParametricRoot) for pole in spectrum.poles)


def jordan_steps(form: JordanForm, spectrum: Spectrum, value: sp.ImmutableMatrix) -> Iterator[Step]:
    inner, lam = name("f", None, name("J")), name("lambda")
    formula = name("T") * inner * name("T") ** -1
    rule = say(
        "A block has {} on its diagonal, {} just above it, then {}, and so on.",
        name("f", None, lam),
        Name("f", None, (lam,), 1),
        over(Name("f", None, (lam,), 2), 2),
    )
    rules = rule if max(spectrum.A.indices.values()) > 1 else None
    if not _is_printable(spectrum):
        yield step(say("{}, where {} is found block by block.", equal(LABEL, formula), inner), rules)
        return

    def block(pole: Pole, size: int) -> sp.Matrix:
        return sp.Matrix(size, size, lambda i, j: spectrum.values[pole][j - i] if j >= i else 0)

    middle = sp.diag(*(block(pole, len(one)) for pole in form.poles for one in form.spaces[pole.factor].chains))
    T = jordan_matrices(form.spaces, form.poles, False)[1]
    inverse, plain = inverse_of_T(form.spaces, form.poles, False), not T.has(sp.CRootOf)
    yield step(say("{} is found block by block.", inner), rules, chain(inner, middle))
    yield step(say("Invert {}.", name("T")), chain(name("T", T if plain else None) ** -1, inverse))
    product = node(T) * middle * inverse if plain and T.rows < SMALL else None
    yield step("Change back to the given coordinates.", chain(LABEL, formula, product, value))


def interpolation_steps(spectrum: Spectrum, weights: Sequence[Weights], value: sp.ImmutableMatrix) -> Iterator[Step]:
    A, small = spectrum.A, _is_printable(spectrum)
    alphas = [name(f"alpha_{n}", spectrum.combine(own) if small else None) for n, own in enumerate(weights)]
    letter = characteristic.matrix_name(A)
    terms = [times(alpha, power(letter, n) if n else identity(A.order)) for n, alpha in enumerate(alphas)]
    reason = (
        "By the Cayley-Hamilton theorem" if len(alphas) == A.order else "Since the minimal polynomial vanishes at it"
    )
    yield step(
        say(f"{reason}, every power of {{}} is a combination of the first {len(alphas)}. So:", letter),
        chain(LABEL, total(terms if len(terms) <= MEDIUM else [*terms[:2], DOTS, terms[-1]])),
    )
    if not small:
        yield step("The same polynomial must take those values. Solve these linear equations, and sum the powers.")
        return
    equations = [
        chain(_polynomial_at(alphas, pole, order), _derivative(spectrum, pole, order).meaning)
        for pole in spectrum.poles
        for order in range(len(spectrum.values[pole]))
    ]
    yield step("The same polynomial must take those values at the eigenvalues.", equations)
    yield step("Solve these linear equations.", [chain(alpha, alpha.meaning) for alpha in alphas])
    powers = map(A.field.to_matrix, A.powers(len(alphas)))
    written = total(times(alpha, matrix) for alpha, matrix in zip(alphas, powers, strict=True))
    yield step("Put them in.", chain(LABEL, written, value))


def _polynomial_at(coefficients: Sequence[Name], pole: Pole, order: int) -> Node:
    """A derivative of the polynomial with these coefficients, from the constant up, at an eigenvalue."""
    terms = enumerate(coefficients[order:])
    return total(root_term(sp.ff(n + order, order), pole, "lambda", n, c) for n, c in terms)


def _component(A: Square, pole: Pole, order: int, components: Components) -> Name:
    index = f"{pole.number}" if max(A.indices.values()) == 1 else f"{pole.number},{order + 1}"
    return name(f"Z_{index}", showing.values_at(pole, components[pole.factor][order]))


def expansion_step(A: Square, poles: Sequence[Pole], components: Components) -> Step:
    heading = "Expand it in partial fractions. Cover-up, with derivatives at a repeated pole, gives their matrices."
    if A.order > SMALL or any(isinstance(pole.value, ParametricRoot) for pole in poles):
        return step(heading)
    parts = [(p, n, _component(A, p, n, components)) for p in poles for n in range(A.indices[p.factor])]
    gaps = {p: showing.minus(s, p.value) if p.is_explicit else node(s) - showing.root_name(p, "lambda") for p in poles}
    fractions = total(over(Z, power(gaps[pole], order + 1)) for pole, order, Z in parts)
    return step(heading, chain(characteristic.resolvent_name(A), fractions), [chain(Z, Z.meaning) for *_, Z in parts])


def residue_step(spectrum: Spectrum, components: Components, value: sp.ImmutableMatrix) -> Step:
    A, terms = spectrum.A, list[Node]()
    for pole in spectrum.poles if _is_printable(spectrum) and A.order <= SMALL else ():
        for order in range(len(spectrum.values[pole])):
            coefficient = over(_derivative(spectrum, pole, order), factorial(order))
            terms.append(coefficient * _component(A, pole, order, components))
    integrand = name("f", None, s) * characteristic.resolvent_name(A)
    heading = say("By Cauchy's formula, {} is the sum of the residues of {}.", LABEL, integrand)
    return step(heading, chain(LABEL, total(terms), value) if terms else None)
