"""The change of state that makes two Gramians equal and diagonal, in closed form."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cmp_to_key

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from symctrl.algebra.factors import Factor
from symctrl.algebra.facts import NONNEGATIVE, NONPOSITIVE, Facts
from symctrl.algebra.field import Element, factored, tidy
from symctrl.algebra.matrices import Square, from_columns, inverse, multiply, nullspace, plus_diagonal, whole_scale
from symctrl.algebra.poles import Pole, locate
from symctrl.algebra.premises import Premises
from symctrl.algebra.radicals import square_part, square_root
from symctrl.algebra.systems import StateSpace


@dataclass(frozen=True)
class Balancing:
    """The columns of `vectors` are eigenvectors of Wc Wo, `weights` their v^T Wo v, and T has them times `scales`."""

    hankel: tuple[sp.Expr, ...]
    vectors: sp.ImmutableMatrix
    weights: tuple[sp.Expr, ...]
    scales: tuple[sp.Expr, ...]
    model: StateSpace

    @property
    def T(self) -> sp.ImmutableMatrix:
        return sp.ImmutableMatrix(*self.vectors.shape, lambda i, j: self.vectors[i, j] * self.scales[j])


def positive_root(square: sp.Expr, facts: Facts) -> sp.Expr:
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


def pair_of_values(factor: Factor, facts: Facts) -> tuple[sp.Expr, sp.Expr]:
    """The roots of a quadratic's two roots. Their sum and their difference have the simpler squares."""
    _, b, c = map(factor.field.expr, factor.poly.to_dense())
    product = positive_root(c, facts)
    if product.free_symbols and product.atoms(sp.Abs) | {p for p in product.atoms(sp.Pow) if not p.exp.is_Integer}:
        both, gap = sp.sqrt(2 * product - b), sp.sqrt(-b - 2 * product)
    else:
        both, gap = (positive_root(tidy(sign * 2 * product - b), facts) for sign in (1, -1))
    return (both + gap) / 2, (both - gap) / 2


def hankel_values(product: Square, premises: Premises) -> tuple[sp.Expr, ...]:
    """For numbers: the roots of the eigenvalues of Wc Wo, falling."""
    values = []
    for pole in locate(product.factors, premises):
        if pole.factor.degree == 2:
            value = pair_of_values(pole.factor, premises.facts)[premises.sign(pole.offset) < 0]
        else:
            value = (
                positive_root(pole.value, premises.facts)
                if pole.is_explicit
                else sp.Pow(pole.value, sp.S.Half, evaluate=False)
            )
        values += [value] * pole.factor.multiplicity
    return tuple(values)


def closed_form(model: StateSpace, product: Square, sight: sp.MatrixBase, premises: Premises) -> Balancing:
    """Where all eigenvalues of `product` lie in its field, or are the two roots of one quadratic."""
    field, facts, first = product.field, premises.facts, product.factors[0]
    value: Callable[[Element], sp.Expr]
    if first.degree == 2:
        premises.nonzero(field.expr(first.spread))
        offset = positive_root(field.expr(first.spread), facts)
        value = Pole(first, "real", field.expr(first.centre) + offset, offset).of
        roots, hankel = (
            [first.root, first.constant(first.centre + first.centre) - first.root],
            pair_of_values(first, facts),
        )
    else:

        def falling(a: Factor, b: Factor) -> int:
            return premises.sign(field.expr(b.root - a.root))

        factors = sorted(product.factors, key=cmp_to_key(falling))
        value, roots = field.expr, [factor.root for factor in factors]
        hankel = tuple(positive_root(field.expr(f.root), facts) for f in factors for _ in range(f.multiplicity))
    M, Wo, A, B, C = (first.lift(field.matrix(m)) for m in (product.given, sight, *(model.matrices[x] for x in "ABC")))
    columns = [vector for root in roots for vector in _orthogonal(nullspace(plus_diagonal(M, -root)), Wo)]
    if first.degree == 1:
        columns = [[entry * whole_scale(column, field) for entry in column] for column in columns]
    V = from_columns(columns, M.domain)

    def written(matrix: DomainMatrix) -> sp.ImmutableMatrix:
        return sp.ImmutableMatrix(*matrix.shape, [value(entry) for entry in matrix.to_list_flat()])

    if first.degree == 2 and (values := _in_extension(first, roots, facts)) is not None:
        return _by_squares(model, (A, B, C, Wo), V, values, value, facts)
    back = inverse(V)
    lengths = multiply(V.transpose(), multiply(Wo, V)).diagonal()
    weights = tuple(map(value, lengths))
    new_A, new_B, new_C = map(written, (multiply(back, multiply(A, V)), multiply(back, B), multiply(C, V)))
    scales, squares = [], list(map(value, multiply(back, multiply(M, V)).diagonal()))
    for index, (sigma, weight) in enumerate(zip(hankel, weights, strict=True)):
        square = sigma / weight if first.degree == 1 else tidy(sp.expand(sigma * value(lengths[index] ** -1)))
        if first.degree == 1 and square.has(sp.Abs):
            root = sp.sqrt(positive_root(tidy(squares[index] / weight**2), facts))
        else:
            root = positive_root(square, facts) if first.degree == 1 and square.free_symbols else sp.sqrt(square)
        lead = next((entry for entry in new_B[index, :] if entry != 0), sp.S.One)
        scales.append(-root if facts.signs(lead) <= NONPOSITIVE else root)
    new = StateSpace(
        sp.ImmutableMatrix(*new_A.shape, lambda i, j: new_A[i, j] * (scales[j] / scales[i])),
        sp.ImmutableMatrix(*new_B.shape, lambda i, j: new_B[i, j] / scales[i]),
        sp.ImmutableMatrix(*new_C.shape, lambda i, j: new_C[i, j] * scales[j]),
        model.D,
        model.discrete,
        model.sample_time,
    )
    return Balancing(tuple(hankel), written(V), weights, tuple(scales), new)


def _in_extension(factor: Factor, roots: list[Element], facts: Facts) -> list[Element] | None:
    """The square roots of a quadratic's roots, if they need no further surd. So it is with one input and one output."""
    _, b, c = map(factor.field.expr, factor.poly.to_dense())

    def element(square: sp.Expr) -> Element | None:
        root = positive_root(square, facts)
        is_plain = not root.has(sp.Abs) and all(power.exp.is_Integer for power in root.atoms(sp.Pow))
        return factor.constant(factor.field.element(root)) if is_plain else None

    if (product := element(c)) is None:
        return None
    twice = 2 * positive_root(c, facts)
    if (both := element(tidy(twice - b))) is not None:
        return [(root + product) / both for root in roots]
    if (gap := element(tidy(-twice - b))) is not None:
        return [(roots[0] - product) / gap, (product - roots[1]) / gap]
    return None


def _by_squares(
    model: StateSpace,
    lifted: tuple[DomainMatrix, ...],
    V: DomainMatrix,
    hankel: list[Element],
    value: Callable[[Element], sp.Expr],
    facts: Facts,
) -> Balancing:
    """Order 2. Each entry is an element of the field times the roots of v^T Wo v/sigma, and so stays short."""
    A, B, C, Wo = lifted
    leads = [next((entry for entry in row if entry), V.domain.one) for row in multiply(inverse(V), B).to_list()]
    if B.shape[1] == 1:  # then the new B is these roots alone, and positive
        columns = zip(V.transpose().to_list(), leads, strict=True)
        V = from_columns([[entry * lead for entry in column] for column, lead in columns], V.domain)
    back, weights = inverse(V), multiply(V.transpose(), multiply(Wo, V)).diagonal()
    squares = [weight / sigma for weight, sigma in zip(weights, hankel, strict=True)]

    def short(element: Element) -> sp.Expr:
        return sp.factor(value(element))

    def root(element: Element) -> sp.Expr:
        square = short(element)
        is_plain = all(power.exp.is_Integer for power in square.atoms(sp.Pow))
        return positive_root(square, facts) if is_plain else sp.sqrt(square)

    def written(matrix: DomainMatrix, entry: Callable[[Element, int, int], sp.Expr]) -> sp.ImmutableMatrix:
        rows = matrix.to_list()
        return sp.ImmutableMatrix(*matrix.shape, lambda i, j: entry(rows[i][j], i, j))

    roots, both = list(map(root, squares)), root(squares[0] * squares[1])
    new = replace(
        model,
        A=written(multiply(back, multiply(A, V)), lambda a, i, j: short(a) if i == j else short(a / squares[j]) * both),
        B=written(multiply(back, B), lambda b, i, _: short(b) * roots[i]),
        C=written(multiply(C, V), lambda c, _, j: short(c / squares[j]) * roots[j]),
    )
    vectors, scales = written(V, lambda v, *_: short(v)), tuple(1 / one for one in roots)
    return Balancing(tuple(map(short, hankel)), vectors, tuple(map(short, weights)), scales, new)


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
