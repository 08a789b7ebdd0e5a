"""Reading the plain kinds of given: flags, matrices, transforms, polynomials."""

import re
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.field import is_rational_in
from symctrl.algebra.rational import polynomial_from, read_ratio
from symctrl.algebra.shapes import is_matrix
from symctrl.algebra.symbols import s, z
from symctrl.derivation.blocks import Chain
from symctrl.derivation.display import name, node
from symctrl.errors import SymctrlError
from symctrl.reading.build import Builder
from symctrl.reading.objects import nested, system_givens
from symctrl.reading.reader import Reader, finite
from symctrl.reading.scope import Scope
from symctrl.reading.text import Text
from symctrl.reading.written import as_written

_FLAGS = {**dict.fromkeys(("true", "yes", "on", "1"), True), **dict.fromkeys(("false", "no", "off", "0"), False)}
_POLYNOMIAL_VARIABLES = ("s", "z", "lambda", "S", "Z", "x", "p", "w", "r", "lam")


def read_flag(label: str, given: Any) -> bool:
    flag = _FLAGS.get(str(given).strip().lower())
    if flag is None:
        raise SymctrlError(f"{label} must be true or false, not {str(given)[:40]!r}.")
    return flag


def require_square(label: str, matrix: sp.ImmutableMatrix) -> sp.ImmutableMatrix:
    if not matrix.is_square:
        raise SymctrlError(f"{label} must be square, but it is {matrix.rows} by {matrix.cols}.")
    return matrix


def read_square_matrix(reader: Reader, label: str, given: Any) -> sp.ImmutableMatrix:
    given = (system_givens(given, reader.objects) or {}).get("A", given)
    matrix = reader.matrix(label, given, reader.scope, partial(require_square, label))
    reader.show(name(label), node(matrix))
    return matrix


def read_whole_number(reader: Reader, label: str, given: Any) -> sp.Integer:
    value, _ = reader.expression(label, given, reader.scope)
    if not value.is_Integer:
        raise SymctrlError(f"{label} must be a whole number, but it is {value}.")
    reader.show(name(label), node(value))
    return value


def transform_scope(reader: Reader, given: Any, allowed: tuple[str, ...] = ("s", "z")) -> Scope:
    """The scope of a function of s or z: whichever of the two the text uses, in either case."""
    words = re.findall(r"(?<![A-Za-z_\\])[A-Za-z]+", given if isinstance(given, str) else str(given)[:10_000])
    for variable in allowed:
        if variable in words:
            return reader.scope.but(variables=(variable,))
    for variable in allowed:
        if variable.upper() in words and not any(word.endswith(variable) for word in words):
            reader.names.note(f"{variable.upper()} was read as the variable {variable}.")
            return reader.scope.but(variables=(variable.upper(),), values={variable.upper(): sp.Symbol(variable)})
    return reader.scope.but(variables=allowed)


def read_transform(reader: Reader, label: str, given: Any, allowed: tuple[str, ...]) -> sp.Expr:
    """A function of s or of z. Where both are allowed, a function of one other letter is taken as it is."""
    given = (system_givens(given, reader.objects) or {}).get("G", given)
    value, shown = reader.expression(label, given, transform_scope(reader, given, allowed), as_given=True)
    variable = variable_of(value, allowed)
    strangers = {symbol.name for symbol in value.free_symbols} & {"s", "z"} - set(allowed)
    if strangers and not value.has(variable):
        task = "inverse_z" if "z" in strangers else "inverse_laplace"
        raise SymctrlError(f"{label} must be a function of {variable}, but it is one of {min(strangers)}. Try {task}.")
    if value.free_symbols and not value.has(variable):
        reader.names.note(
            f"{label} holds no {' or '.join(allowed)}, so it is a constant, and its letters are parameters."
        )
    reader.show(name(label, None, variable), shown)
    return value


def variable_of(expr: sp.Expr, allowed: tuple[str, ...] = _POLYNOMIAL_VARIABLES) -> sp.Symbol:
    """The first of the usual variables that an expression holds."""
    symbols = {symbol.name: symbol for symbol in expr.free_symbols}
    choices = _POLYNOMIAL_VARIABLES if len(allowed) > 1 else allowed
    return next((symbols[choice] for choice in choices if choice in symbols), sp.Symbol(allowed[0]))


def read_polynomial(reader: Reader, label: str, given: Any, discrete: bool = False) -> sp.Expr:
    """A polynomial in s or z: written out, as coefficients, or as an equation such as 1 + K G = 0."""
    if isinstance(given, str):
        value = reader.text(label, given, partial(_polynomial_text, reader, label))
    elif isinstance(given, sp.Eq):
        value = reader.objects.scalar(given.lhs - given.rhs, label)
    else:
        matrix = reader.matrix(label, nested(given), reader.scope)
        value = matrix[0, 0] if matrix.shape == (1, 1) else matrix
        if isinstance(given, sp.Poly) and len(given.gens) == 1 and given.gen.name != "z":
            value = value.xreplace({sp.Symbol(given.gen.name): s})
    if is_matrix(value):
        value = _from_coefficients(label, value, discrete)
    variable = variable_of(value)
    if not value.has(variable):
        raise SymctrlError(f"{label} must be a polynomial in s or z of degree 1 or more, or a list of coefficients.")
    wanted = z if variable.name in "zZ" or discrete else s
    if variable != wanted:
        if variable == s:
            raise SymctrlError(f"{label} is a polynomial in s, but discrete is set. Write it in z.")
        reader.names.note(f"{variable} was read as the variable {wanted}.")
        value = value.xreplace({variable: wanted})
    if not is_rational_in(value, wanted):
        raise SymctrlError(
            f"{label} is not a polynomial in {wanted}. A delay or a root has no finite list of coefficients."
        )
    ratio = read_ratio(value, wanted, Facts())
    if ratio.bottom.degree() > 0:
        reader.names.note(f"{label} has a denominator, so its numerator was taken.")
        value = ratio.field.to_polynomial(ratio.top * ratio.lead)
    reader.show(name(label, None, wanted), node(value))
    return value


def _from_coefficients(label: str, matrix: sp.ImmutableMatrix, discrete: bool) -> sp.Expr:
    if 1 not in matrix.shape:
        raise SymctrlError(f"{label} must be a polynomial or a list of coefficients. Give a matrix as A.")
    if matrix.has(s, z):
        raise SymctrlError(f"The coefficients of {label} cannot hold s or z.")
    return polynomial_from(list(matrix), z if discrete else s)


def _polynomial_text(reader: Reader, label: str, text: Text) -> Any:
    words = text.words()
    variable = next((v for v in _POLYNOMIAL_VARIABLES if v in words), None)
    powers = any(token.is_sign("^", "=") for token in text.without_label().tokens)
    if variable is None and not (powers and any(word.endswith(("s", "z")) for word in words)):
        variable = "" if not any(word.endswith("s") for word in words) or "," in text.source.text else "s"
    is_bracketed = re.fullmatch(r"\s*\[[^\[\]]*\]\s*;?\s*", text.source.text.rpartition("=")[2])
    if variable == "" or (is_bracketed and variable not in (None, "s", "z")):  # [1 w 1] is no product
        value = Builder(text.source, reader.scope).value(text.without_label().table(reader.scope))
        return finite(label, value)
    scope = reader.scope.but(variables=(variable,) if variable else ("s", "z"), matrices=False)
    tree, builder = text.without_label().formula(scope), Builder(text.source, scope, as_written=True)
    if tree.kind != "relation":
        value = builder.value(tree)
        if is_matrix(value) and value.has(s, z):
            raise builder.fail("this is neither a polynomial nor a list of coefficients.", tree)
        return finite(label, value)
    if set(tree.text.split()) != {"="}:
        raise builder.fail("a polynomial, or an equation such as s^2 + 2s + K = 0, is needed here.", tree)
    value = builder.scalar(tree.children[-2]) - builder.scalar(tree.children[-1])
    if any(part.kind == "divide" for part in tree.walk()):
        reader.shown.append(Chain(as_written(tree, scope)))
    return finite(label, value)


def read_column(reader: Reader, label: str, given: Any) -> sp.ImmutableMatrix:
    matrix = reader.matrix(label, given, reader.scope.but(time=None))
    if 1 not in matrix.shape:
        raise SymctrlError(f"{label} must be a vector, but it is {matrix.rows} by {matrix.cols}.")
    column = sp.ImmutableMatrix(list(matrix))
    reader.show(name(label), node(column))
    return column


def read_scalar(reader: Reader, label: str, given: Any) -> sp.Expr:
    value, shown = reader.expression(label, given, reader.scope.but(time=None))
    if value != sp.Symbol(label):
        reader.show(name(label), shown)
    return value
