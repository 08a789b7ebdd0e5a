"""A quadratic form, read from its matrix or from a polynomial."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symctrl.algebra.field import tidy
from symctrl.derivation.display import name, node
from symctrl.errors import SymctrlError
from symctrl.reading.reader import Reader
from symctrl.reading.scope import spelling_key
from symctrl.reading.values import require_square
from symctrl.tasks.declaration import Given

_USUAL = re.compile(r"([xyz])_?(\d*)")


@dataclass(frozen=True)
class Form:
    """`variables` are named where it was given as a polynomial; only then must `matrix` be symmetric."""

    matrix: sp.ImmutableMatrix
    variables: tuple[str, ...] = ()

    @property
    def symmetric(self) -> sp.ImmutableMatrix:
        return self.matrix if self.matrix == self.matrix.T else ((self.matrix + self.matrix.T) / 2).applyfunc(tidy)

    @property
    def polynomial(self) -> sp.Expr:
        x = sp.Matrix([sp.Symbol(variable) for variable in self.variables])
        return sp.expand((x.T * self.matrix * x)[0, 0])


def _read(reader: Reader, raw: Mapping[str, Any]) -> Form:
    if "Q" not in raw:
        raise SymctrlError("Q is missing: definiteness needs a matrix or a quadratic form.")
    given, listed = raw["Q"], raw.get("variables", "")
    if not isinstance(listed, Iterable):
        raise SymctrlError('variables must be a list of names, such as "x1, x2".')
    names = re.findall(r"[^\s,;\[\]()]+", listed) if isinstance(listed, str) else [str(item) for item in listed]
    given = re.sub(r"^\s*[A-Za-z]\s*\([^()=]*\)\s*=", "", given) if isinstance(given, str) else given  # V(x, y) =
    if isinstance(given, str) and not re.search(r"[\[;,&\n\t]|\\begin|(?:eye|ones|zeros)\(", given.strip().rstrip(";")):
        stems = re.findall(r"[xyz](?:_?\d+)?", given)
        given = given if names else re.sub(r"(?<=[A-Za-z\d])(?=(?:[xyz](?:_?\d+)?)+\b)", " ", given)  # 2axy
        value = reader.expression("Q", given, reader.scope.but(variables=tuple(dict.fromkeys(names or stems))))[0]
        matrix = sp.ImmutableMatrix([value])
    else:
        matrix = reader.matrix("Q", given, reader.scope, lambda found: require_square("Q", found))
    variables = _variables(reader, matrix[0, 0], names) if matrix.shape == (1, 1) else []
    if not variables:
        reader.show(name("Q"), node(matrix))
        return Form(matrix)
    poly = sp.Poly(matrix[0, 0], *variables)
    size = len(variables)
    entries = (poly.coeff_monomial(a * b) / (1 if a == b else 2) for a in variables for b in variables)
    reader.show(name("V", None, *variables), node(matrix[0, 0]))
    return Form(sp.ImmutableMatrix(size, size, list(entries)), tuple(variable.name for variable in variables))


def _is_form(expr: sp.Expr, variables: list[sp.Symbol]) -> bool:
    polynomial = bool(variables) and bool(expr.is_polynomial(*variables))
    return polynomial and all(sum(powers) == 2 for powers in sp.Poly(expr, *variables).monoms())


def _variables(reader: Reader, expr: sp.Expr, names: list[str]) -> list[sp.Symbol]:
    """Those that were named; or else x, y and z with any index; or all symbols; or those that are squared."""
    symbols = sorted(
        expr.free_symbols, key=lambda x: [int(p) if p.isdigit() else p for p in re.split(r"(\d+)", x.name)]
    )
    usual = [symbol for symbol in symbols if _USUAL.fullmatch(symbol.name)]
    squared = [x for x in symbols if expr.is_polynomial(x) and sp.degree(expr, x) >= 2]
    if names:
        present = {spelling_key(symbol.name): symbol for symbol in symbols}
        guesses = [[present.get(spelling_key(key), sp.Symbol(key)) for key in dict.fromkeys(names)]]
    else:
        guesses = [_without_gaps(usual)] if usual else [symbols, squared]
    found = next((guess for guess in guesses if _is_form(expr, guess)), None)
    if found is None and (names or usual or squared):
        raise SymctrlError(
            "Q is not a quadratic form: each term must have degree 2 in the variables. If some of its letters "
            "are parameters, list the others in variables."
        )
    if found and not names and set(found) != set(symbols):
        reader.names.note(f"The variables of the form were taken to be {', '.join(map(str, found))}.")
    return found or []


def _without_gaps(usual: list[sp.Symbol]) -> list[sp.Symbol]:
    """A form in x1 and x3 is one in x2 as well."""
    parts = [match.groups() for symbol in usual if (match := _USUAL.fullmatch(symbol.name))]
    if len({stem for stem, _ in parts}) != 1 or not all(0 < len(index) < 3 for _, index in parts):
        return usual
    present = {int(index): symbol for (_, index), symbol in zip(parts, usual, strict=True)}
    indices = range(min(1, *present), max(present) + 1)
    return [present.get(index, sp.Symbol(f"{parts[0][0]}{index}")) for index in indices]


GIVEN = Given(
    "Q",
    {
        "Q": "a square matrix, or a quadratic form",
        "variables": "those of the form, where they are not x, y, z or x1, x2",
    },
    _read,
)
