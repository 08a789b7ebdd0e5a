"""The real solutions of one equation in one unknown, by inverting the function in which it is a polynomial."""

from collections.abc import Iterable

import sympy as sp

from symctrl.algebra.factors import factorize
from symctrl.algebra.field import coefficient_field, factored, is_rational_in
from symctrl.algebra.poles import roots_of
from symctrl.algebra.premises import Premises
from symctrl.algebra.radicals import square_root
from symctrl.algebra.signs import NONNEGATIVE, NONPOSITIVE, ZERO

_WAVES = (sp.sin, sp.cos)
_SMOOTH = (*_WAVES, sp.exp, sp.atan, sp.tanh, sp.sinh, sp.cosh)  # defined on the whole line
_HIGHEST_MULTIPLE = 4  # of an angle that is opened into powers of its sine and cosine


class RealSolutions:
    """Its methods return None where they have no rule. `periodic` are the unknowns found as angles, within one turn."""

    def __init__(self, premises: Premises) -> None:
        self.premises = premises
        self.periodic: set[sp.Symbol] = set()

    def of(self, expr: sp.Expr, x: sp.Symbol) -> list[sp.Expr] | None:
        """The values of x at which an expression without denominators is zero."""
        functions = kernels(expr, x)
        if len(functions) == 1:
            return self._of_one_function(expr, functions.pop(), x)
        if sizes := sorted((f for f in functions if isinstance(f, sp.Abs)), key=sp.default_sort_key):
            return self._on_each_side(expr, sizes[0], x)
        if all(isinstance(f, _WAVES) for f in functions):
            return self._of_waves(expr, functions, x)
        return [sp.S.Zero] if self._vanishes_only_at_zero(expr, functions, x) else None

    def _of_any(self, exprs: Iterable[sp.Expr], x: sp.Symbol) -> list[sp.Expr] | None:
        """The values at which a factor of one of the expressions is zero."""
        found = []
        for factor in (f for expr in exprs for f, count in factored(expr)[1].items() if count > 0 and f.has(x)):
            values = self.of(factor, x)
            if values is None:
                return None
            found += values
        return list(dict.fromkeys(found))

    def _of_one_function(self, expr: sp.Expr, function: sp.Expr, x: sp.Symbol) -> list[sp.Expr] | None:
        w = sp.Dummy("w")
        roots = self._roots(expr.xreplace({function: w}), w)
        if roots is None or function == x:
            return roots
        found = []
        for root in roots:
            arguments = self._inverted(function, root, x)
            if arguments is None:
                return None
            for gap in (sp.numer(sp.together(function.args[0] - argument)) for argument in arguments):
                values = self.of(gap, x) if gap.has(x) else []
                if values is None:
                    return None
                found += values
        return list(dict.fromkeys(found))

    def _on_each_side(self, expr: sp.Expr, size: sp.Abs, x: sp.Symbol) -> list[sp.Expr] | None:
        """|g| is g or -g, and each solution must lie on its own side."""
        found = []
        for inner in (size.args[0], -size.args[0]):
            values = self._of_any([expr.xreplace({size: inner})], x)
            if values is None or sp.expand(expr.xreplace({size: inner})) == 0:
                return None
            found += [value for value in values if self._allowed(inner.xreplace({x: value}))]
        return list(dict.fromkeys(found))

    def _of_waves(self, expr: sp.Expr, waves: set[sp.Expr], x: sp.Symbol) -> list[sp.Expr] | None:
        """By bringing them to one function of one angle."""
        angles = {wave.args[0] for wave in waves}
        if len(angles) > 1:
            if any(abs(angle.as_coeff_Mul()[0]) > _HIGHEST_MULTIPLE for angle in angles):
                return None
            opened = sp.expand_trig(expr)
            return self._of_any([opened], x) if len({w.args[0] for w in kernels(opened, x)}) == 1 else None
        (angle,) = angles
        sine, cosine = sp.sin(angle), sp.cos(angle)
        if sp.expand(expr.xreplace({sine: 0, cosine: 0})) == 0 and _is_linear(expr, waves):
            return self.of(expr.xreplace({sine: sp.tan(angle), cosine: 1}), x)
        for wave, other in ((sine, cosine), (cosine, sine)):
            if sp.expand(expr - expr.xreplace({wave: -wave})) == 0:
                return self._of_any([sp.expand(expr.xreplace({wave: sp.sqrt(1 - other**2)}))], x)
        return None

    def _vanishes_only_at_zero(self, expr: sp.Expr, functions: set[sp.Expr], x: sp.Symbol) -> bool:
        """A smooth function that never turns back, such as x + sin x, has one zero at most."""
        if not all(f == x or (isinstance(f, _SMOOTH) and f.args[0].is_polynomial(x)) for f in functions):
            return False
        signs = self.premises.granted.signs(expr.diff(x))
        is_monotone = signs != ZERO and (signs <= NONNEGATIVE or signs <= NONPOSITIVE)
        return is_monotone and expr.xreplace({x: sp.S.Zero}) == 0

    def _roots(self, poly: sp.Expr, w: sp.Symbol) -> list[sp.Expr] | None:
        if not polynomial_coefficients(poly, w):
            return None
        field, facts, roots = coefficient_field([poly], w), self.premises.facts, []
        whole = field.polynomial(poly, w)
        self.premises.nonzero(field.expr(whole.LC))
        for factor in factorize(whole.monic(), field, facts):
            coefficients = field.coefficients(factor.poly)
            if factor.degree == 2:
                centre, spread = field.expr(factor.centre), field.expr(factor.spread)
                offsets = [square_root(spread, facts)] if self._allowed(spread) else []
                roots += [centre + side * offset for offset in offsets for side in (1, -1)]
            elif factor.degree == 1 or all(c.is_Rational for c in coefficients):
                roots += [root.value for root in roots_of(factor, self.premises) if root.kind == "real"]
            elif not any(coefficients[1:-1]) and self._allowed(-coefficients[-1]):
                root = (-coefficients[-1]) ** sp.Rational(1, factor.degree)
                roots += [root] if factor.degree % 2 else [root, -root]
            else:
                return None
        return roots

    def _allowed(self, expr: sp.Expr) -> bool:
        """Whether a quantity is at least zero. Where that is open, it is taken to be positive."""
        signs = self.premises.granted.signs(expr)
        if not signs <= NONNEGATIVE and 1 in signs:
            self.premises.positive(expr)
        return 1 in signs or signs == ZERO

    def _inverted(self, function: sp.Expr, value: sp.Expr, x: sp.Symbol) -> list[sp.Expr] | None:
        """The arguments at which a function has a value."""
        if isinstance(function, (sp.sin, sp.cos, sp.tan)):
            self.periodic.add(x)
            if isinstance(function, sp.tan):
                return [sp.atan(value), sp.atan(value) + sp.pi]
            if not self._allowed(1 - value**2):
                return []
            if isinstance(function, sp.sin):
                return [sp.asin(value), sp.pi - sp.asin(value)] if value != -1 else [-sp.pi / 2]
            return [sp.acos(value), -sp.acos(value)] if value != -1 else [sp.pi]
        if isinstance(function, sp.exp):
            return [sp.log(value)] if value != 0 and self._allowed(value) else []
        if isinstance(function, sp.Abs):
            return [value, -value] if self._allowed(value) else []
        if function.is_Pow and function.exp.is_Rational:
            return [value ** (1 / function.exp)] if self._allowed(value) else []
        if isinstance(function, (sp.tanh, sp.atan)):
            room = (1 if isinstance(function, sp.tanh) else sp.pi**2 / 4) - value**2
            if room == 0 or not self._allowed(room):
                return []
            return [sp.log((1 + value) / (1 - value)) / 2 if isinstance(function, sp.tanh) else sp.tan(value)]
        if isinstance(function, sp.log):
            return [sp.exp(value)]
        return [sp.asinh(value)] if isinstance(function, sp.sinh) else None


def kernels(expr: sp.Expr, x: sp.Symbol) -> set[sp.Expr]:
    """The functions of x in which an expression is rational."""
    if expr.is_Add or expr.is_Mul:
        return {kernel for part in expr.args for kernel in kernels(part, x)}
    if expr.is_Pow and expr.exp.is_Integer:
        return kernels(expr.base, x)
    return {expr} if expr.has(x) else set()


def _is_linear(expr: sp.Expr, functions: set[sp.Expr]) -> bool:
    masks = {function: sp.Dummy() for function in functions}
    return not any(expr.xreplace(masks).diff(mask).has(*masks.values()) for mask in masks.values())


def polynomial_coefficients(expr: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    """The highest power first; none if it is no polynomial in x."""
    if not is_rational_in(expr, x) or not expr.is_polynomial(x):
        return []
    field = coefficient_field([expr], x)
    return field.coefficients(field.polynomial(expr, x))
