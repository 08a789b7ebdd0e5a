"""A function of a matrix."""

from collections.abc import Iterator, Sequence
from math import factorial
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.field import coefficient_field, is_rational_in
from symctrl.algebra.linear import components as calculation
from symctrl.algebra.linear.analytic import Spectrum, numeric_function, x
from symctrl.algebra.linear.components import Components
from symctrl.algebra.matrices import Square
from symctrl.algebra.poles import Pole, locate
from symctrl.algebra.rootof import ParametricRoot
from symctrl.algebra.symbols import s
from symctrl.algebra.time import Weights
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Seen
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import DOTS, Group, Name, Node, equal, identity, name, node, over, power, times, total
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.reading.reader import Reader
from symctrl.tasks import givens, showing
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.linalg import characteristic, properties, resolvent, vectors
from symctrl.tasks.linalg.charpoly import minimal_step
from symctrl.tasks.linalg.jordan import JordanForm, form_checkpoints, show_jordan_form
from symctrl.tasks.probe import Probe
from symctrl.tasks.showing import MEDIUM, SMALL, roots_step, stated
from symctrl.tasks.work import Work

_LABEL = name("f", None, name("A"))
_BARE = ("exp", "sin", "cos", "tan", "sinh", "cosh", "tanh", "sqrt", "log", "ln")


def _read_function(reader: Reader, label: str, given: Any) -> sp.Lambda:
    """A function of x. One of A, s or λ is taken as it is meant, and so is a bare name such as sin."""
    given = f"{given}(x)" if isinstance(given, str) and given.strip() in _BARE else given
    value, _ = reader.expression(label, given, reader.scope.but(variables=("x", "t")))
    other = next((symbol for symbol in sp.symbols("A lambda s z") if value.has(symbol)), None)
    if not value.has(x) and other is not None:
        reader.names.note(f"{other} was read as the variable x.")
        value = value.xreplace({other: x})
    if not value.has(x) and value.free_symbols:
        raise SymctrlError(f"{label} must be a function of x, such as sin(x), but it is {value}.")
    rough = (sp.Abs, sp.re, sp.im, sp.arg, sp.conjugate, sp.Heaviside, sp.DiracDelta, sp.Piecewise)
    if any(part.has(x) for part in value.atoms(*rough)):
        raise SymctrlError(f"{label} must be an analytic function of x, such as a power, sin, exp, sqrt or log.")
    reader.show(name(label, None, x), node(value))
    return sp.Lambda(x, value)


def _square(facts: Facts, A: sp.ImmutableMatrix, f: sp.Lambda) -> Square:
    givens.require_free_of([A, f(x)], s)
    if A.has(x):
        raise SymctrlError("x is the variable of f, so it cannot be a parameter of A. Give it another name.")
    coefficients = list(coefficient_field([f(x)], x).sources) if is_rational_in(f(x), x) else []
    return Square.of(A, s, facts, [sp.Matrix(coefficients)]).split_further()


def _show_values(work: Work, f: sp.Lambda, A: Square, poles: Sequence[Pole]) -> Spectrum:
    spectrum = Spectrum(f(x), A, poles, work)
    if spectrum.is_complex:
        work.notes.append("A root or a logarithm meets a negative number, so its complex principal value was taken.")
    work.show(_values_step, spectrum)
    return spectrum


def _derivative(spectrum: Spectrum, pole: Pole, order: int) -> Name:
    value = spectrum.values[pole][order] * factorial(order)
    return Name("f", value, (showing.root(pole, "lambda"),), order)


def _values_step(spectrum: Spectrum) -> Step:
    most = max(spectrum.A.indices.values())
    lines = [chain(Name("f", None, (node(x),), order), spectrum.f.diff(x, order)) for order in range(1, most)]
    for pole in spectrum.poles if spectrum.A.order <= MEDIUM else ():
        labels = (_derivative(spectrum, pole, order) for order in range(len(spectrum.values[pole])))
        lines += [chain(label, label.meaning) for label in labels]
    more = ", and on derivatives where there are too few eigenvectors" * (most > 1)
    return step(say(f"{{}} depends only on the values of {{}} at the eigenvalues{more}.", _LABEL, name("f")), lines)


def _finished(work: Work, spectrum: Spectrum, components: Components) -> sp.ImmutableMatrix:
    entries = [spectrum.combine(weights) for weights in calculation.entry_weights(components)]
    value = sp.ImmutableMatrix(*spectrum.A.given.shape, entries)
    # As a product, so that a wide matrix is not printed as entries f_ij(A), which would be misread.
    work.answer(stated, name("f") * Group(name("A")), value)
    return value


def _is_printable(spectrum: Spectrum) -> bool:
    return spectrum.A.order <= MEDIUM and not any(isinstance(pole.value, ParametricRoot) for pole in spectrum.poles)


def by_jordan(work: Work, A: sp.ImmutableMatrix, f: sp.Lambda) -> Results:
    square = _square(work.facts, A, f)
    form = show_jordan_form(work, square, real=False)
    spectrum = _show_values(work, f, square, form.poles)
    value = _finished(work, spectrum, {factor: space.components for factor, space in form.spaces.items()})
    work.show(_jordan_steps, form, spectrum, value)
    return {"value": value}


def _jordan_steps(form: JordanForm, spectrum: Spectrum, value: sp.ImmutableMatrix) -> Iterator[Step]:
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
        yield step(say("{}, where {} is found block by block.", equal(_LABEL, formula), inner), rules)
        return

    def block(pole: Pole, size: int) -> sp.Matrix:
        return sp.Matrix(size, size, lambda i, j: spectrum.values[pole][j - i] if j >= i else 0)

    middle = sp.diag(*(block(pole, len(one)) for pole in form.poles for one in form.spaces[pole.factor].chains))
    T = vectors.jordan_matrices(form.spaces, form.poles, False)[1]
    inverse, plain = vectors.inverse_of_T(form.spaces, form.poles, False), not T.has(sp.CRootOf)
    yield step(say("{} is found block by block.", inner), rules, chain(inner, middle))
    yield step(say("Invert {}.", name("T")), chain(name("T", T if plain else None) ** -1, inverse))
    product = node(T) * middle * inverse if plain and T.rows < SMALL else None
    yield step("Change back to the given coordinates.", chain(_LABEL, formula, product, value))


def by_cayley_hamilton(work: Work, A: sp.ImmutableMatrix, f: sp.Lambda) -> Results:
    square = _square(work.facts, A, f)
    spectrum = _show_values(work, f, square, characteristic.show_eigenvalues(work, square))
    minimal = calculation.minimal_polynomial(square)
    weights = calculation.interpolation_weights(square, minimal)
    if minimal != square.charpoly:
        work.show(minimal_step, square)
    value = _finished(work, spectrum, calculation.by_interpolation(square, weights))
    work.show(_interpolation_steps, spectrum, weights, value)
    return {"value": value}


def _interpolation_steps(spectrum: Spectrum, weights: Sequence[Weights], value: sp.ImmutableMatrix) -> Iterator[Step]:
    A, small = spectrum.A, _is_printable(spectrum)
    alphas = [name(f"alpha_{n}", spectrum.combine(own) if small else None) for n, own in enumerate(weights)]
    letter = characteristic.matrix_name(A)
    terms = [times(alpha, power(letter, n) if n else identity(A.order)) for n, alpha in enumerate(alphas)]
    reason = (
        "By the Cayley-Hamilton theorem" if len(alphas) == A.order else "Since the minimal polynomial vanishes at it"
    )
    yield step(
        say(f"{reason}, every power of {{}} is a combination of the first {len(alphas)}. So:", letter),
        chain(_LABEL, total(terms if len(terms) <= MEDIUM else [*terms[:2], DOTS, terms[-1]])),
    )
    if not small:
        yield step("The same polynomial must take those values. Solve these linear equations, and sum the powers.")
        return
    equations = []
    for pole in spectrum.poles:
        for order in range(len(spectrum.values[pole])):
            counts = ((sp.ff(n, order), n - order, alpha) for n, alpha in enumerate(alphas) if n >= order)
            left = total(
                times(c * pole.value**e, a)
                if pole.factor.degree == 1
                else times(c, power(showing.root(pole, "lambda"), e), a)
                for c, e, a in counts
            )
            equations.append(chain(left, _derivative(spectrum, pole, order).meaning))
    yield step("The same polynomial must take those values at the eigenvalues.", equations)
    yield step("Solve these linear equations.", [chain(alpha, alpha.meaning) for alpha in alphas])
    powers = [A.field.to_matrix(A.evaluate(A.charpoly.ring.gens[0] ** n)) for n in range(len(alphas))]
    written = total(times(alpha, matrix) for alpha, matrix in zip(alphas, powers, strict=True))
    yield step("Put them in.", chain(_LABEL, written, value))


def by_resolvent(work: Work, A: sp.ImmutableMatrix, f: sp.Lambda) -> Results:
    square = _square(work.facts, A, f)
    components = calculation.by_residues(square, resolvent.show_by_adjugate(work, square))
    poles = locate(square.factors, work)
    work.show(roots_step, poles, "lambda", "eigenvalues")
    work.show(_expansion_step, square, poles, components)
    spectrum = _show_values(work, f, square, poles)
    value = _finished(work, spectrum, components)
    work.show(_residue_step, spectrum, components, value)
    return {"value": value}


def _component(A: Square, pole: Pole, order: int, components: Components) -> Name:
    index = f"{pole.number}" if max(A.indices.values()) == 1 else f"{pole.number},{order + 1}"
    return name(f"Z_{index}", showing.values_at(pole, components[pole.factor][order]))


def _expansion_step(A: Square, poles: Sequence[Pole], components: Components) -> Step:
    heading = "Expand it in partial fractions. Cover-up, with derivatives at a repeated pole, gives their matrices."
    if A.order > SMALL or any(isinstance(pole.value, ParametricRoot) for pole in poles):
        return step(heading)
    parts = [(p, n, _component(A, p, n, components)) for p in poles for n in range(A.indices[p.factor])]
    gaps = {p: showing.minus(s, p.value) if p.is_explicit else node(s) - showing.root_name(p, "lambda") for p in poles}
    fractions = total(over(Z, power(gaps[pole], order + 1)) for pole, order, Z in parts)
    return step(heading, chain(characteristic.resolvent_name(A), fractions), [chain(Z, Z.meaning) for *_, Z in parts])


def _residue_step(spectrum: Spectrum, components: Components, value: sp.ImmutableMatrix) -> Step:
    A, terms = spectrum.A, list[Node]()
    for pole in spectrum.poles if _is_printable(spectrum) and A.order <= SMALL else ():
        for order in range(len(spectrum.values[pole])):
            coefficient = over(_derivative(spectrum, pole, order), factorial(order))
            terms.append(coefficient * _component(A, pole, order, components))
    integrand = name("f", None, s) * characteristic.resolvent_name(A)
    heading = say("By Cauchy's formula, {} is the sum of the residues of {}.", _LABEL, integrand)
    return step(heading, chain(_LABEL, total(terms), value) if terms else None)


def verify(probe: Probe, results: Results, A: sp.ImmutableMatrix, f: sp.Lambda) -> Iterator[Claim]:
    square = Square.of(A, s, probe.facts)
    holds = probe.equal(results["value"], lambda at: numeric_function(f(x), square, at))
    yield Claim(say("Interpolating {} at the eigenvalues, in numbers, gives the same matrix.", name("f")), holds)
    if f(x) == sp.sqrt(x):
        squared = properties.product_is(probe, A, results["value"], results["value"])
        yield Claim(say("{}.", equal(_LABEL**2, name("A"))), squared)


def checkpoints(results: Results, facts: Facts, A: sp.ImmutableMatrix, f: sp.Lambda) -> Iterator[Checkpoint]:
    work, square = Work(facts), _square(facts, A, f)
    form = show_jordan_form(work, square, real=False)
    spectrum = Spectrum(f(x), square, form.poles, work)
    weights = calculation.interpolation_weights(square, calculation.minimal_polynomial(square))

    def from_alphas(seen: Seen) -> Any:
        return sum((seen[f"alpha{n}"] * A**n for n in range(len(weights))), 0 * A)

    def without_derivatives(seen: Seen) -> Any:
        projectors = {factor: space.components[:1] for factor, space in form.spaces.items()}
        return sp.ImmutableMatrix(*A.shape, [spectrum.combine(own) for own in calculation.entry_weights(projectors)])

    yield from characteristic.checkpoints(A, s, facts)
    yield from form_checkpoints(A, *vectors.jordan_matrices(form.spaces, form.poles, False), False)
    for n, own in enumerate(weights) if len(weights) == A.rows else ():  # otherwise they are not unique
        yield Checkpoint(f"alpha{n}", (f"alpha_{n}", f"beta_{n}"), spectrum.combine(own))
    yield Checkpoint(
        "value",
        ("f(A)", "value", str(f(sp.Symbol("A"))), *(["ln(A)"] if f(x) == sp.log(x) else [])),
        results["value"],
        rules=(from_alphas,),
        mistakes=(
            Mistake("f was applied to each entry by itself.", lambda seen: A.applyfunc(f)),
            Mistake("The derivatives that a Jordan block needs were left out.", without_derivatives),
        ),
        advice="Multiply it by an eigenvector: that must give f(λ) times the vector.",
    )


TASK = Task(
    name="matrix_function",
    title="Function of a matrix",
    summary="f(A) for a power, sin, cos, exp, the principal sqrt or log, or any analytic f.",
    givens=(givens.square_matrix(), givens.single("f", "a function of x, such as sin(x)", _read_function)),
    results=(Result("value", "f(A)"),),
    methods={"jordan": by_jordan, "cayley_hamilton": by_cayley_hamilton, "resolvent": by_resolvent},
    choose=lambda A, f: "cayley_hamilton" if A.rows <= SMALL else "jordan",
    verify=verify,
    checkpoints=checkpoints,
    example={"A": "[1 2; 0 3]", "f": "sin(x)"},
)
