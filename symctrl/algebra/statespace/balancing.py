"""The change of state that makes two Gramians equal and diagonal."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cmp_to_key
from typing import Any

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from symctrl.algebra.factors import Factor
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Element, factored, tidy
from symctrl.algebra.matrices import Square, from_columns, inverse, multiply, nullspace, plus_diagonal
from symctrl.algebra.numeric import Point
from symctrl.algebra.poles import Pole, locate
from symctrl.algebra.premises import Premises
from symctrl.algebra.radicals import has_radicals, square_part, square_root
from symctrl.algebra.signs import NONNEGATIVE, NONPOSITIVE
from symctrl.algebra.statespace.gramian_digits import WORKING_DIGITS, as_float, as_floats
from symctrl.algebra.statespace.reachable import in_whole_numbers
from symctrl.algebra.systems import StateSpace


@dataclass(frozen=True)
class Balanced:
    """`model` is in the states of x = T z, where both Gramians have the `hankel` values on their diagonal."""

    hankel: tuple[sp.Expr, ...]
    T: sp.ImmutableMatrix
    model: StateSpace


@dataclass(frozen=True)
class ClosedForm(Balanced):
    """The columns of `vectors` are eigenvectors of Wc Wo, `weights` their v^T Wo v, and T has them times `scales`."""

    vectors: sp.ImmutableMatrix
    weights: tuple[sp.Expr, ...]
    scales: tuple[sp.Expr, ...]


def in_numbers(model: StateSpace, Wc: sp.MatrixBase, Wo: sp.MatrixBase) -> Balanced:
    """By the square-root method."""
    at = Point({}, WORKING_DIGITS + 4 * Wc.rows)  # the smallest value falls quickly with the order
    mp, sight = at.mp, at(Wo)
    L = mp.cholesky(at(Wc), tol=mp.zero)
    squares, U = mp.eigsy(L.T * sight * L)
    values = [mp.sqrt(square) for square in list(squares)[::-1]]
    T = L * mp.matrix([row[::-1] for row in U.tolist()]) * mp.diag([1 / mp.sqrt(value) for value in values])
    back = mp.diag([1 / value for value in values]) * T.T * sight
    signs = mp.diag([-1 if _lead(row, 1) < 0 else 1 for row in as_floats(back * at(model.B)).tolist()])
    T, back = T * signs, signs * back
    A, B, C = map(as_floats, (back * at(model.A) * T, back * at(model.B), at(model.C) * T))
    return Balanced(tuple(map(as_float, values)), as_floats(T), replace(model, A=A, B=B, C=C))


def _lead(row: Iterable[Any], default: Any) -> Any:
    return next(filter(None, row), default)


def _positive_root(square: sp.Expr, facts: Facts) -> sp.Expr:
    if not square.free_symbols:
        return square_root(square, facts) if not square.has(sp.Function, sp.pi) else sp.sqrt(square)
    outer, inner = square_part(square, facts)
    number, factors = factored(outer)
    known, unknown = [abs(number), sp.sqrt(inner)], []
    for factor, count in factors.items():
        signs = facts.signs(factor)
        if count % 2 and not (signs <= NONNEGATIVE or signs <= NONPOSITIVE):
            unknown.append(factor**count)
        else:
            known.append((-factor if signs <= NONPOSITIVE else factor) ** count)
    return sp.Mul(*known, sp.Abs(sp.Mul(*unknown), evaluate=False) if unknown else 1)


def _pair_of_values(factor: Factor, facts: Facts) -> tuple[sp.Expr, sp.Expr]:
    """The square roots of a quadratic's roots. Their sum and their difference have the simpler squares."""
    _, b, c = factor.coefficients
    product = _positive_root(c, facts)
    if product.free_symbols and (product.has(sp.Abs) or has_radicals(product)):
        both, gap = sp.sqrt(2 * product - b), sp.sqrt(-b - 2 * product)
    else:
        both, gap = (_positive_root(tidy(sign * 2 * product - b), facts) for sign in (1, -1))
    if both.is_number and any(power.base.is_Add for power in both.atoms(sp.Pow)):  # nothing is gained
        spread = _positive_root(tidy(b**2 - 4 * c), facts)
        return sp.sqrt((spread - b) / 2), sp.sqrt((-spread - b) / 2)
    return (both + gap) / 2, (both - gap) / 2


def hankel_values(product: Square, premises: Premises) -> tuple[sp.Expr, ...]:
    """For numbers: the roots of the eigenvalues of Wc Wo, falling."""
    values = []
    for pole in locate(product.factors, premises):
        if pole.factor.degree == 2:
            value = _pair_of_values(pole.factor, premises.facts)[premises.sign(pole.offset) < 0]
        elif pole.is_explicit:
            value = _positive_root(pole.value, premises.facts)
        else:
            value = sp.Pow(pole.value, sp.S.Half, evaluate=False)
        values += [value] * pole.factor.multiplicity
    return tuple(values)


@dataclass(frozen=True)
class _Lifted:
    """The model and its observability Gramian over the field of the eigenvalues. `value` writes an element out."""

    model: StateSpace
    A: DomainMatrix
    B: DomainMatrix
    C: DomainMatrix
    Wo: DomainMatrix
    value: Callable[[Element], sp.Expr]
    facts: Facts

    def in_basis(self, V: DomainMatrix) -> tuple[DomainMatrix, DomainMatrix, DomainMatrix]:
        back = inverse(V)
        return multiply(back, multiply(self.A, V)), multiply(back, self.B), multiply(self.C, V)

    def weights(self, V: DomainMatrix) -> list[Element]:
        return multiply(V.transpose(), multiply(self.Wo, V)).diagonal()


def closed_form(model: StateSpace, product: Square, Wo: sp.MatrixBase, premises: Premises) -> ClosedForm:
    """Where all eigenvalues of `product` lie in its field, or are the two roots of one quadratic."""
    field, first = product.field, product.factors[0]
    value: Callable[[Element], sp.Expr] = field.expr
    if first.degree == 2:
        premises.nonzero(field.expr(first.spread))
        offset = _positive_root(field.expr(first.spread), premises.facts)
        value = Pole(first, "real", field.expr(first.centre) + offset, offset).of
    A, B, C, sight = (first.lift(field.matrix(matrix)) for matrix in (model.A, model.B, model.C, Wo))
    lifted = _Lifted(model, A, B, C, sight, value, premises.facts)
    return (_for_quadratic if first.degree == 2 else _for_linear_factors)(lifted, product, premises)


def _eigenvectors(lifted: _Lifted, product: Square, roots: list[Element]) -> list[list[Element]]:
    matrix = product.factors[0].lift(product.matrix)
    return [vector for root in roots for vector in _orthogonal(nullspace(plus_diagonal(matrix, -root)), lifted.Wo)]


def _for_linear_factors(lifted: _Lifted, product: Square, premises: Premises) -> ClosedForm:
    field, facts = product.field, premises.facts

    def falling(a: Factor, b: Factor) -> int:
        return premises.sign(field.expr(b.root - a.root))

    def scale(square: sp.Expr, sigma: sp.Expr, weight: sp.Expr) -> sp.Expr:
        if (sigma / weight).has(sp.Abs):
            return sp.sqrt(_positive_root(tidy(square / weight**2), facts))
        return _positive_root(sigma / weight, facts) if (sigma / weight).free_symbols else sp.sqrt(sigma / weight)

    factors = sorted(product.factors, key=cmp_to_key(falling))
    squares = [field.expr(factor.root) for factor in factors for _ in range(factor.multiplicity)]
    hankel = tuple(_positive_root(square, facts) for square in squares)
    columns = _eigenvectors(lifted, product, [factor.root for factor in factors])
    V = in_whole_numbers(from_columns(columns, field.domain), field)
    return _scaled(lifted, V, hankel, list(map(scale, squares, hankel, map(field.expr, lifted.weights(V)))))


def _for_quadratic(lifted: _Lifted, product: Square, premises: Premises) -> ClosedForm:
    (factor,) = product.factors
    roots = [factor.root, factor.constant(factor.centre + factor.centre) - factor.root]
    V = from_columns(_eigenvectors(lifted, product, roots), lifted.A.domain)
    if (values := _in_extension(factor, roots, premises)) is not None:
        return _by_squares(lifted, V, values)
    hankel = _pair_of_values(factor, premises.facts)
    squares = (sigma * lifted.value(weight**-1) for sigma, weight in zip(hankel, lifted.weights(V), strict=True))
    return _scaled(lifted, V, hankel, [sp.sqrt(tidy(sp.expand(square))) for square in squares])


def _written(matrix: DomainMatrix, entry: Callable[[Element, int, int], sp.Expr]) -> sp.ImmutableMatrix:
    rows = matrix.to_list()
    return sp.ImmutableMatrix(*matrix.shape, lambda i, j: entry(rows[i][j], i, j))


def _scaled(lifted: _Lifted, V: DomainMatrix, hankel: tuple[sp.Expr, ...], sizes: list[sp.Expr]) -> ClosedForm:
    """The columns of V times `sizes`, with the signs that make the leading entries of the new B positive."""
    (A, B, C), value = lifted.in_basis(V), lifted.value
    signs = (lifted.facts.signs(value(_lead(row, V.domain.one))) for row in B.to_list())
    scales = tuple(-size if sign <= NONPOSITIVE else size for size, sign in zip(sizes, signs, strict=True))
    new = replace(
        lifted.model,
        A=_written(A, lambda a, i, j: value(a) * (scales[j] / scales[i])),
        B=_written(B, lambda b, i, _: value(b) / scales[i]),
        C=_written(C, lambda c, _, j: value(c) * scales[j]),
    )
    T, vectors = _written(V, lambda v, _, j: value(v) * scales[j]), _written(V, lambda v, *_: value(v))
    return ClosedForm(hankel, T, new, vectors, tuple(map(value, lifted.weights(V))), scales)


def _in_extension(factor: Factor, roots: list[Element], premises: Premises) -> list[Element] | None:
    """The square roots of a quadratic's roots, if they need no further surd. So it is with one input and one output."""
    _, b, c = factor.coefficients

    def rational_root(square: sp.Expr) -> Element | None:
        """Where its sign is open there are cases, each far shorter than one formula with an absolute value."""
        root = _positive_root(square, premises.facts)
        if has_radicals(root):
            return None
        for absolute in root.atoms(sp.Abs):
            premises.nonzero(absolute.args[0])
            premises.facts = premises.granted
            root = root.xreplace({absolute: premises.sign(absolute.args[0]) * absolute.args[0]})
        return factor.field.element(root)

    if (constant := rational_root(c)) is None:
        return None
    product, twice = factor.constant(constant), 2 * factor.field.expr(constant)
    if (both := rational_root(tidy(twice - b))) is not None:
        return [(root + product) / factor.constant(both) for root in roots]
    if (gap := rational_root(tidy(-twice - b))) is not None:
        return [(roots[0] - product) / factor.constant(gap), (product - roots[1]) / factor.constant(gap)]
    return None


def _by_squares(lifted: _Lifted, V: DomainMatrix, hankel: list[Element]) -> ClosedForm:
    """Order 2. Each entry is an element of the field times the roots of v^T Wo v/sigma, and so stays short."""
    if lifted.B.shape[1] == 1:  # then the new B is these roots alone, and positive
        columns = zip(V.transpose().to_list(), lifted.in_basis(V)[1].to_list(), strict=True)
        V = from_columns([[entry * _lead(row, V.domain.one) for entry in column] for column, row in columns], V.domain)
    (A, B, C), weights = lifted.in_basis(V), lifted.weights(V)
    squares = [weight / sigma for weight, sigma in zip(weights, hankel, strict=True)]

    def short(element: Element) -> sp.Expr:
        return sp.factor(lifted.value(element))

    def root(element: Element) -> sp.Expr:
        square = short(element)
        return sp.sqrt(square) if has_radicals(square) else _positive_root(square, lifted.facts)

    roots, both = list(map(root, squares)), root(squares[0] * squares[1])
    radicands = (power.base for power in short(hankel[0]).atoms(sp.Pow) if not power.exp.is_Integer)
    positive = (one for base in radicands for one in (base, 1 / base))  # since the Hankel values are real
    both = both.xreplace({sp.Abs(one, evaluate=False): one for one in positive})
    new = replace(
        lifted.model,
        A=_written(A, lambda a, i, j: short(a) if i == j else short(a / squares[j]) * both),
        B=_written(B, lambda b, i, _: short(b) * roots[i]),
        C=_written(C, lambda c, _, j: short(c / squares[j]) * roots[j]),
    )
    vectors, scales = _written(V, lambda v, *_: short(v)), tuple(1 / one for one in roots)
    T = sp.ImmutableMatrix(*V.shape, lambda i, j: vectors[i, j] * scales[j])
    return ClosedForm(tuple(map(short, hankel)), T, new, vectors, tuple(map(short, weights)), scales)


def _orthogonal(vectors: list[list[Element]], weight: DomainMatrix) -> list[list[Element]]:
    """By Gram and Schmidt, in the product that a matrix defines."""

    def inner(a: list[Element], b: list[Element]) -> Element:
        left, right = (from_columns([vector], weight.domain) for vector in (a, b))
        return multiply(left.transpose(), multiply(weight, right)).to_list_flat()[0]

    result: list[list[Element]] = []
    for vector in vectors:
        for earlier in result:
            share = inner(earlier, vector) / inner(earlier, earlier)
            vector = [a - share * b for a, b in zip(vector, earlier, strict=True)]
        result.append(vector)
    return result
