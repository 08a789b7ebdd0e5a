"""Square roots and angles in their tidiest form."""

import sympy as sp

from symctrl.algebra.assembling import plain_product
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import factored
from symctrl.algebra.signs import NONNEGATIVE, NONPOSITIVE, POSITIVE
from symctrl.algebra.symbols import contains

_LONGEST_MULTIPLIED_OUT = 80  # operations in a product; a longer one is taken factor by factor
# By Niven's theorem, no other rational multiple of pi up to pi/2 has a rational squared cosine.
_TURN_OF_SQUARED_COSINE = {sp.Rational(n, 4): sp.Rational(twelfths, 12) for n, twelfths in enumerate((6, 4, 3, 2, 0))}


def by_pythagoras(expr: sp.Expr) -> sp.Expr:
    """Use sin^2 + cos^2 = 1, and cosh^2 - sinh^2 = 1, where that makes an expression shorter."""
    if expr.is_Mul and contains(expr, sp.Function) and sp.count_ops(expr) > _LONGEST_MULTIPLIED_OUT:
        return sp.Mul(*(by_pythagoras(base) ** power for base, power in (f.as_base_exp() for f in expr.args)))
    for odd, even, sign in ((sp.sin, sp.cos, 1), (sp.sinh, sp.cosh, -1)):
        for angle in sorted({wave.args[0] for wave in expr.atoms(odd, even)}, key=sp.default_sort_key):
            if max(_degree_in(expr, odd(angle)), _degree_in(expr, even(angle))) < 2:
                continue
            sine, cosine, expanded = odd(angle) ** 2, even(angle) ** 2, sp.expand(expr)
            rivals = (expanded.subs(sine, sign * (1 - cosine)), expanded.subs(cosine, 1 - sign * sine))
            expr = min(expr, *map(sp.expand, rivals), key=sp.count_ops)
    return expr


def _degree_in(expr: sp.Expr, wave: sp.Expr) -> int:
    """Above 1 wherever multiplying out can give the wave's square."""
    if expr == wave:
        return 1
    degrees = [_degree_in(argument, wave) for argument in expr.args]
    if expr.is_Mul:
        return sum(degrees)
    return max(degrees, default=0) * (2 if expr.is_Pow and abs(expr.exp) != 1 else 1)


def has_radicals(value: sp.Basic) -> bool:
    return any(not power.exp.is_Integer for power in value.atoms(sp.Pow))


def square_part(expr: sp.Expr, facts: Facts) -> tuple[sp.Expr, sp.Expr]:
    """`(outer, inner)` with expr = outer^2 * inner, and no denominator or square left in `inner`."""
    if not expr.free_symbols and not expr.has(sp.Function, sp.pi):
        return sp.S.One, expr
    number, factors = factored(by_pythagoras(expr))
    outer, inner = sp.S.One, number
    if number.is_Rational and number:
        outer, surd = sp.sqrt(abs(number)).as_coeff_Mul()
        inner = sp.sign(number) * surd**2
    for factor, power in factors.items():
        oriented = -factor if facts.signs(factor) <= NONPOSITIVE else factor
        outer *= oriented ** (power // 2)
        inner *= factor ** (power % 2)
    return outer, inner


def square_root(expr: sp.Expr, facts: Facts, split: bool = False) -> sp.Expr:
    """A square root with the squares taken out. Its sign is open where theirs is.

    With `split`, each factor that is known to be positive gets a root of its own.
    """
    outer, inner = square_part(expr, facts)
    if not inner.free_symbols:
        return outer * (sp.sqrt(inner) if inner.is_Rational else sp.expand(sp.sqrtdenest(sp.sqrt(sp.expand(inner)))))
    number, rest = inner.as_coeff_Mul()
    plain = [f for f in sp.Mul.make_args(rest) if not f.is_Add and facts.signs(f) <= NONNEGATIVE]
    rest = sp.expand(sp.sign(number) * rest / sp.Mul(*plain))
    if split:
        return times_root(outer * sp.sqrt(abs(number)) * sp.Mul(*map(sp.sqrt, plain)), _root(rest))
    # sqrt(k/m) reads better than sqrt(k m)/m.
    for index, factor in enumerate(plain):
        if sp.denom(outer).as_powers_dict().get(factor) and facts.signs(factor) == POSITIVE:
            outer, plain[index] = outer * factor, 1 / factor
    return times_root(outer * sp.sqrt(abs(number)), _root(sp.Mul(*plain) * rest))


def _root(radicand: sp.Expr) -> sp.Expr:
    """sympy can do nothing for a sum with parameters, but takes long to find that out."""
    return sp.Pow(radicand, sp.S.Half, evaluate=not (radicand.is_Add and radicand.free_symbols))


def times_root(factor: sp.Expr, multiple: sp.Expr) -> sp.Expr:
    """The product with a multiple of such a root. sympy would look at the root anew."""
    roots, others = sp.sift(sp.Mul.make_args(multiple), _is_root_of_a_sum, binary=True)
    if len(roots) != 1 or any(part.as_base_exp()[0].is_Add for part in (*sp.Mul.make_args(factor), *others)):
        return factor * multiple
    return plain_product(sp.Mul(factor, *others), *roots)


def _is_root_of_a_sum(part: sp.Expr) -> bool:
    return bool(part.is_Pow and part.exp is sp.S.Half and part.base.is_Add and part.base.free_symbols)


def polar(real: sp.Expr, imaginary: sp.Expr, facts: Facts) -> tuple[sp.Expr, sp.Expr]:
    """A radius and an angle. The radius may be negative where that saves an absolute value."""
    radius = square_root(sp.expand(real**2 + imaginary**2), facts)
    if (real**2).is_Rational and (imaginary**2).is_Rational and imaginary:  # spares sympy's table of angles
        turn = _TURN_OF_SQUARED_COSINE.get(real**2 / radius**2)
        if turn is None:
            return radius, sp.atan2(imaginary, real)
        return radius, sp.pi * ((turn if float(real) > 0 else 1 - turn) * (1 if float(imaginary) > 0 else -1))
    cosine, sine = sp.cancel(real / radius), sp.cancel(imaginary / radius)
    if isinstance(cosine, sp.cos) and sine in (sp.sin(cosine.args[0]), -sp.sin(cosine.args[0])):
        return radius, cosine.args[0] * sine.as_coeff_Mul()[0]
    if isinstance(cosine, sp.sin) and sine in (sp.cos(cosine.args[0]), -sp.cos(cosine.args[0])):
        return radius, (sp.pi / 2 - cosine.args[0]) * sine.as_coeff_Mul()[0]  # sympy turns cos(w - pi/3) into a sine
    if cosine.is_number and sine.is_number:
        turn = sp.acos(sp.expand(sp.radsimp(cosine))) / sp.pi
        if turn.is_Rational:
            return radius, sp.pi * turn * sp.sign(sine)
        return radius, sp.atan2(sine, cosine) if real.free_symbols else sp.atan2(imaginary, real)
    if facts.signs(radius) <= NONNEGATIVE:
        return radius, sp.atan(imaginary / real) if facts.signs(real) == POSITIVE else sp.atan2(imaginary, real)
    return radius, sp.atan2(sine, cosine)
