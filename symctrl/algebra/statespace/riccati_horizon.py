"""Riccati equations on a finite horizon, solved backward from its end."""

import itertools
from collections import defaultdict
from dataclasses import dataclass
from functools import cache

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.field import Field, tidy
from symctrl.algebra.linear.components import assemble, by_residues
from symctrl.algebra.matrices import Square, multiply, whole_scale
from symctrl.algebra.modes import Modes
from symctrl.algebra.numeric import Point
from symctrl.algebra.poles import locate
from symctrl.algebra.premises import Premises
from symctrl.algebra.radicals import square_root
from symctrl.algebra.statespace.riccati import Riccati, gain, hamiltonian, multiplied
from symctrl.algebra.statespace.riccati_digits import DIGITS
from symctrl.algebra.symbols import k, s, t
from symctrl.algebra.time import CONTINUOUS
from symctrl.errors import SymctrlError

_HIGHEST_ORDER, _HIGHEST_POLYNOMIAL_ORDER = 3, 5
_MOST_TERMS = 120  # in a row of P with parameters
_WORKING = 50  # digits


@dataclass(frozen=True)
class Backward:
    """Functions of the time to go, which is written t. P = Y X^-1, where [X; Y] = e^(-Ht) [I; S].

    With a single state, H^2 is the square of `rate` times I.
    """

    X: sp.ImmutableMatrix
    Y: sp.ImmutableMatrix
    P: sp.ImmutableMatrix
    rate: sp.Expr | None = None


def scalar_backward(a: sp.Expr, g: sp.Expr, q: sp.Expr, end: sp.Expr, premises: Premises) -> Backward:
    """For dP/dt = 2aP - gP^2 + q with P(0) = `end`."""
    square, slopes = tidy(a**2 + g * q), (tidy(g * end - a), tidy(q + a * end))
    if square == 0:
        X, Y, rate = 1 + slopes[0] * t, end + slopes[1] * t, sp.S.Zero
        P = tidy(Y / X)
    else:
        premises.nonzero(square)
        rate = square_root(square, premises.facts)
        starts = zip((rate, rate * end), slopes, strict=True)
        # For X and for Y, the weights of the rising and of the falling exponential.
        weights = sp.ImmutableMatrix([[start + slope, start - slope] for start, slope in starts]).expand()
        X, Y = ((up * sp.exp(rate * t) + down * sp.exp(-rate * t)) / (2 * rate) for up, down in weights.tolist())
        P = end if _determinant(weights) == 0 else _quotient(weights, sp.exp(-2 * rate * t))
    return Backward(sp.ImmutableMatrix([X]), sp.ImmutableMatrix([Y]), sp.ImmutableMatrix([P]), rate)


def _quotient(weights: sp.ImmutableMatrix, decay: sp.Expr) -> sp.Expr:
    """Y/X, in whole numbers where it can be."""
    if all(weight.is_Rational for weight in weights):
        rationals = Field([])
        weights *= rationals.expr(whole_scale(list(map(rationals.element, weights)), rationals))
    bottom, top = (up + down * decay for up, down in weights.tolist())
    return top / bottom if bottom.is_Add else sp.expand(top / bottom)


def backward(equation: Riccati, S: sp.ImmutableMatrix, premises: Premises) -> tuple[Backward, sp.ImmutableMatrix]:
    """The solution, and its gain."""
    order, H = equation.order, equation.field.to_matrix(hamiltonian(equation, equation.field))
    weight = exact.inverted(equation.R)
    on_P, constant = exact.matrix_product(weight, equation.B.T), exact.matrix_product(weight, equation.N.T)
    if order == 1:
        found = scalar_backward(H[0, 0], -H[0, 1], -H[1, 0], S[0], premises)
        return found, on_P * found.P + constant
    square = Square.of(-H, s, premises.facts).split_further()
    if not _is_readable(square):
        raise SymctrlError(
            "I cannot do this, because P(t) has no formula of readable length here. A finite horizon in continuous "
            f"time is solved up to order {_HIGHEST_ORDER} with numbers; without horizon, any order is."
        )
    modes = Modes(locate(square.factors, premises), CONTINUOUS, premises)
    Phi = assemble(by_residues(square, square.adjugate_coefficients), modes)
    is_nested = any(not p.base.is_Atom for p in Phi.atoms(sp.Pow) if not p.exp.is_Integer)
    in_digits = not H.free_symbols and (Phi.has(sp.CRootOf) or is_nested)
    letters, plain = _in_letters(Phi, in_digits)
    plain = _times(plain, _in_letters(sp.eye(order).col_join(S), in_digits)[1])
    X, Y = plain[:order, :], plain[order:, :]
    minors = sp.Matrix(order, order, lambda i, j: (-1) ** (i + j) * _determinant(exact.minor(X, j, i)))
    bottom = _reduced(_times(X[0, :], minors[:, 0])[0], letters)
    upper = {(i, j): _reduced(_times(Y[i, :], minors[:, j])[0], letters) for i in range(order) for j in range(i, order)}
    tops = sp.ImmutableMatrix(order, order, lambda i, j: upper[min(i, j), max(i, j)])
    over_bottom = cache(lambda top: _fraction(top, bottom, letters))
    gains = _times(on_P.row_join(constant), tops.col_join(sp.diag(*[bottom] * order))).applyfunc(
        lambda top: _reduced(top, letters)
    )
    P, K = tops.applyfunc(over_bottom), gains.applyfunc(over_bottom)
    X, Y, P, K = (_restored(matrix, letters) for matrix in (X, Y, P, K))
    return Backward(X, Y, P), K


def _is_readable(H: Square) -> bool:
    order = H.order // 2
    if len(H.charpoly) == 1:  # nilpotent
        return order <= _HIGHEST_POLYNOMIAL_ORDER
    if H.given.free_symbols:
        return order <= 2 and all(factor.degree <= 2 for factor in H.factors)
    return order <= _HIGHEST_ORDER


def _in_letters(matrix: sp.MatrixBase, in_digits: bool) -> tuple[dict[sp.Symbol, sp.Expr], sp.ImmutableMatrix]:
    """Letters for e^(at) with a > 0, and for the waves, so that products cancel exactly even among Floats."""
    point, letters, put = Point({}, _WORKING + 10), dict[sp.Expr, sp.Symbol](), {}

    def digits(expr: sp.Expr) -> sp.Expr:
        if not in_digits or expr.is_Rational or expr.is_Symbol:
            return expr
        return sp.Float(point(expr).real, _WORKING) if expr.is_number else expr.func(*map(digits, expr.args))

    for call in (call for call in matrix.atoms(sp.exp, sp.sin, sp.cos) if call.has(t)):
        rate = call.args[0].diff(t)
        is_negative = point(rate).real < 0 if rate.is_number else rate.could_extract_minus_sign()
        size = -rate if is_negative else rate
        size = sp.Float(point.mp.nstr(point(size).real, _WORKING - 10), _WORKING) if in_digits else size
        letter = letters.setdefault(call.func(size * t), sp.Dummy())
        put[call] = {sp.exp: 1 / letter, sp.sin: -letter, sp.cos: letter}[call.func] if is_negative else letter
    for sine in [call for call in letters if isinstance(call, sp.sin)]:
        letters.setdefault(sp.cos(sine.args[0]), sp.Dummy())
    plain = matrix.xreplace(put).applyfunc(lambda entry: sp.expand(digits(entry)))
    return {letter: call for call, letter in letters.items()}, sp.ImmutableMatrix(plain)


def _times(left: sp.MatrixBase, right: sp.MatrixBase) -> sp.ImmutableMatrix:
    """The product, multiplied out. Like terms are added as they come, which is far quicker than `expand`."""

    def entry(i: int, j: int) -> sp.Expr:
        numbers: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
        for factors in zip(left[i, :], right[:, j], strict=True):
            first, second = ([term.as_coeff_Mul() for term in sp.Add.make_args(one)] for one in factors)
            for (a, x), (b, y) in itertools.product(first, second):
                numbers[x * y] += a * b
        return sp.expand(sp.Add(*(number * rest for rest, number in numbers.items())))

    return sp.ImmutableMatrix(left.rows, right.cols, entry)


def _determinant(matrix: sp.MatrixBase) -> sp.Expr:
    if matrix.rows == 1:
        return matrix[0, 0]
    cofactors = [(-1) ** j * _determinant(exact.minor(matrix, 0, j)) for j in range(matrix.cols)]
    return _times(matrix[0, :], sp.ImmutableMatrix(cofactors))[0]


def _reduced(expr: sp.Expr, letters: dict[sp.Symbol, sp.Expr]) -> sp.Expr:
    """Multiplied out, with sin^2 = 1 - cos^2, and without what is only rounding noise."""
    expr, by_call = sp.expand(expr), {call: letter for letter, call in letters.items()}
    for sine, letter in ((call, letter) for call, letter in by_call.items() if isinstance(call, sp.sin)):
        square = 1 - by_call[sp.cos(sine.args[0])] ** 2
        expr = sp.expand(expr.xreplace({letter**n: letter ** (n % 2) * square ** (n // 2) for n in (2, 3)}))
    terms = [term.as_coeff_Mul() for term in sp.Add.make_args(expr)]
    noise = max(abs(number) for number, _ in terms) * sp.Float(10) ** (15 - _WORKING) if expr.has(sp.Float) else 0
    return sp.Add(*(number * rest for number, rest in terms if abs(number) > noise))


def _fraction(top: sp.Expr, bottom: sp.Expr, letters: dict[sp.Symbol, sp.Expr]) -> sp.Expr:
    """In lowest terms where that is cheap, and divided by the fastest growth, so that the exponentials decay."""
    if not sp.Tuple(top, bottom).has(sp.Float) and Field([top, bottom]).ground.is_QQ:
        top, bottom = (sp.expand(part) for part in sp.fraction(sp.together(tidy(top / bottom))))
    terms = [term.as_powers_dict() for term in sp.Add.make_args(bottom)]
    growths = (letter for letter, call in letters.items() if isinstance(call, sp.exp))
    scale = sp.Mul(*(letter ** -max(term.get(letter, 0) for term in terms) for letter in growths))
    top, bottom = (sp.Add(*(term * scale for term in sp.Add.make_args(side))) for side in (top, bottom))
    (above, top), (below, bottom) = top.as_content_primitive(), bottom.as_content_primitive()
    return sp.Mul(above / below, _by_signal(top, letters), 1 / _by_signal(bottom, letters))


def _by_signal(expr: sp.Expr, letters: dict[sp.Symbol, sp.Expr]) -> sp.Expr:
    """With double angles for the products of waves, and one coefficient for each function of time."""
    by_call = {call: letter for letter, call in letters.items()}
    for sine, letter in ((call, letter) for call, letter in by_call.items() if isinstance(call, sp.sin)):
        cosine, angle = by_call[sp.cos(sine.args[0])], 2 * sine.args[0]
        terms = (term.as_independent(letter, cosine, as_Add=False) for term in sp.Add.make_args(expr))
        doubled = {cosine**2: (1 + sp.cos(angle)) / 2, letter * cosine: sp.sin(angle) / 2}
        expr = _reduced(sp.Add(*(rest * doubled.get(waves, waves) for rest, waves in terms)), letters)
    weights: dict[sp.Expr, sp.Expr] = {}
    for weight, signal in (term.as_independent(t, *letters, as_Add=False) for term in sp.Add.make_args(expr)):
        weights[signal] = weights.get(signal, sp.S.Zero) + weight
    return sp.Add(*(weight * signal for signal, weight in weights.items()))


def _restored(matrix: sp.MatrixBase, letters: dict[sp.Symbol, sp.Expr]) -> sp.ImmutableMatrix:
    whole = matrix.xreplace(letters)
    return sp.ImmutableMatrix(whole.xreplace({x: sp.Float(x, DIGITS + 10) for x in whole.atoms(sp.Float)}))


def by_cases(values: list[sp.ImmutableMatrix]) -> sp.ImmutableMatrix:
    """One matrix in k from its value at each sample."""

    def entry(i: int, j: int) -> sp.Expr:
        cases = ((value[i, j], sp.Eq(k, n, evaluate=False)) for n, value in enumerate(values))
        return sp.Piecewise(*cases, evaluate=False)

    return sp.ImmutableMatrix(*values[0].shape, entry)


def recursion(
    equation: Riccati, S: sp.ImmutableMatrix, count: int
) -> tuple[list[sp.ImmutableMatrix], list[sp.ImmutableMatrix]]:
    """P[0] ... P[count], and K[0] ... K[count - 1]. The matrices may depend on k."""
    stages = [equation.at(k, index) for index in range(count)]
    field = Field([*S.values(), *(source for stage in set(stages) for source in stage.field.sources)])
    costs, gains = [field.matrix(S)], []
    for stage in reversed(stages):
        P, (A, B, Q, R, N) = costs[-1], stage.over(field)
        if field.generators and max(len(e.numer) + len(e.denom) for e in P.to_list_flat()) > _MOST_TERMS // P.shape[0]:
            raise SymctrlError(
                "I cannot do this, because with parameters the formulas grow too long over so many steps. "
                "Give the parameters values, or take a shorter horizon."
            )
        try:
            K = gain(A, B, R, N, P, discrete=True)
        except ZeroDivisionError:
            raise SymctrlError("R + B^T P B is singular at one step, so the best input is not unique there.") from None
        costs.append(Q + multiplied(A.transpose(), P, A - multiply(B, K)) - multiply(N, K))
        gains.append(K)
    return [field.to_matrix(P) for P in costs[::-1]], [field.to_matrix(K) for K in gains[::-1]]
