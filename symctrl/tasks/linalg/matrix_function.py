"""A function of a matrix."""

import re
from collections.abc import Sequence
from typing import Any

import sympy as sp

from symctrl.algebra.linear import components as calculation
from symctrl.algebra.linear.analytic import Spectrum, x
from symctrl.algebra.linear.components import Components
from symctrl.algebra.matrices import Square
from symctrl.algebra.poles import Pole, locate
from symctrl.derivation.display import Group, name, node
from symctrl.errors import SymctrlError
from symctrl.reading.reader import Reader
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.linalg import characteristic, matrix_function_checks
from symctrl.tasks.linalg.jordan_steps import show_jordan_form
from symctrl.tasks.linalg.matrix_function_steps import (
    expansion_step,
    interpolation_steps,
    jordan_steps,
    residue_step,
    square_for,
    values_step,
)
from symctrl.tasks.linalg.minimal_polynomial import minimal_step
from symctrl.tasks.showing import SMALL, roots_step, stated
from symctrl.tasks.work import Work

_BARE = ("exp", "sin", "cos", "tan", "sinh", "cosh", "tanh", "sqrt", "log", "ln")
_MATRIX_OPERATION = r"\b(?:det|tr|trace|adj|rank|transpose)\s*\(|A\s*\^\s*[({]?T\b"


def _read_function(reader: Reader, label: str, given: Any) -> sp.Lambda:
    """A function of x. One of A, s or λ is taken as it is meant, and so is a bare name such as sin."""
    given = f"{given}(x)" if isinstance(given, str) and given.strip() in _BARE else given
    if isinstance(given, str) and re.search(_MATRIX_OPERATION, given):
        raise SymctrlError(f"{label} must be a function of a number x. For det, tr or a transpose, use evaluate.")
    parameters = set(reader.names.symbols.values())
    value, _ = reader.expression(label, given, reader.scope.but(variables=("x", "t")))
    other = next((symbol for symbol in sp.symbols("A lambda s z") if value.has(symbol)), None)
    if not value.has(x) and other is not None:
        reader.names.note(f"{other} was read as the variable x.")
        value, unit = value.xreplace({other: x}), sp.Symbol("I")
        if other.name == "A" and unit in value.free_symbols - parameters:
            reader.names.note("I was read as the identity.")
            value = value.xreplace({unit: sp.S.One})
    if not value.has(x) and value.free_symbols:
        raise SymctrlError(f"{label} must be a function of x, such as sin(x), but it is {value}.")
    rough = (sp.Abs, sp.re, sp.im, sp.arg, sp.conjugate, sp.Heaviside, sp.DiracDelta, sp.Piecewise)
    if any(part.has(x) for part in value.atoms(*rough)):
        raise SymctrlError(f"{label} must be an analytic function of x, such as a power, sin, exp, sqrt or log.")
    reader.show(name(label, None, x), node(value))
    return sp.Lambda(x, value)


def _show_values(work: Work, f: sp.Lambda, A: Square, poles: Sequence[Pole]) -> Spectrum:
    spectrum = Spectrum(f(x), A, poles, work)
    if spectrum.is_complex:
        work.notes.append("A root or a logarithm meets a negative number, so its complex principal value was taken.")
    work.show(values_step, spectrum)
    return spectrum


def _finished(work: Work, spectrum: Spectrum, components: Components) -> sp.ImmutableMatrix:
    entries = [spectrum.combine(weights) for weights in calculation.entry_weights(components)]
    value = sp.ImmutableMatrix(*spectrum.A.given.shape, entries)
    # As a product, so that a wide matrix is not printed as entries f_ij(A), which would be misread.
    work.answer(stated, name("f") * Group(name("A")), value)
    return value


def by_jordan(work: Work, A: sp.ImmutableMatrix, f: sp.Lambda) -> Results:
    square = square_for(work.facts, A, f)
    form = show_jordan_form(work, square, real=False)
    spectrum = _show_values(work, f, square, form.poles)
    value = _finished(work, spectrum, {factor: space.components for factor, space in form.spaces.items()})
    work.show(jordan_steps, form, spectrum, value)
    return {"value": value}


def by_cayley_hamilton(work: Work, A: sp.ImmutableMatrix, f: sp.Lambda) -> Results:
    square = square_for(work.facts, A, f)
    spectrum = _show_values(work, f, square, characteristic.show_eigenvalues(work, square))
    minimal = calculation.minimal_polynomial(square)
    weights = calculation.interpolation_weights(square, minimal)
    if minimal != square.charpoly:
        work.show(minimal_step, square)
    value = _finished(work, spectrum, calculation.by_interpolation(square, weights))
    work.show(interpolation_steps, spectrum, weights, value)
    return {"value": value}


def by_resolvent(work: Work, A: sp.ImmutableMatrix, f: sp.Lambda) -> Results:
    square = square_for(work.facts, A, f)
    components = calculation.by_residues(square, characteristic.show_resolvent(work, square))
    poles = locate(square.factors, work)
    work.show(roots_step, poles, "lambda", "eigenvalues")
    work.show(expansion_step, square, poles, components)
    spectrum = _show_values(work, f, square, poles)
    value = _finished(work, spectrum, components)
    work.show(residue_step, spectrum, components, value)
    return {"value": value}


TASK = Task(
    name="matrix_function",
    title="Function of a matrix",
    summary="f(A) for a power, sin, cos, exp, the principal sqrt or log, or any analytic f.",
    givens=(givens.square_matrix(), givens.single("f", "a function of x, such as sin(x)", _read_function)),
    results=(Result("value", "f(A)"),),
    methods={"jordan": by_jordan, "cayley_hamilton": by_cayley_hamilton, "resolvent": by_resolvent},
    choose=lambda A, f: "cayley_hamilton" if A.rows <= SMALL else "jordan",
    verify=matrix_function_checks.verify,
    checkpoints=matrix_function_checks.checkpoints,
    example={"A": "[1 2; 0 3]", "f": "sin(x)"},
)
