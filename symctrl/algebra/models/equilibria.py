"""The real solutions of a few nonlinear equations, by elimination, one equation at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import sympy as sp

from symctrl.algebra.facts import NONNEGATIVE, ZERO, Values
from symctrl.algebra.field import coefficient_field, factored, is_rational_in
from symctrl.algebra.identity import is_zero
from symctrl.algebra.poles import roots_of
from symctrl.algebra.premises import Premises
from symctrl.algebra.radicals import square_root
from symctrl.algebra.rational import Ratio
from symctrl.algebra.trigonometry import neat
from symctrl.errors import SymctrlError

_MOST_ROUNDS = 300
_HIGHEST_DEGREE = 12


@dataclass(frozen=True)
class Move:
    """One equation, and the value that it gives one unknown."""

    equation: sp.Expr
    unknown: sp.Symbol
    value: sp.Expr


@dataclass(frozen=True)
class Solution:
    """An unknown that is missing from `values` may be anything."""

    values: Values
    moves: tuple[Move, ...]


def is_finite(expr: sp.Basic) -> bool:
    return not expr.has(sp.zoo, sp.nan, sp.oo, -sp.oo, sp.AccumBounds)


class Solver:
    """`periodic` are the unknowns that were found as angles, within one turn."""

    def __init__(self, unknowns: Sequence[sp.Symbol], premises: Premises) -> None:
        self.unknowns, self.premises, self.rounds = list(unknowns), premises, 0
        self.periodic: set[sp.Symbol] = set()

    def solve(self, equations: Sequence[sp.Expr]) -> list[Solution]:
        found: list[Solution] = []
        for solution in self._search(list(equations), ()):
            if all(self._vanishes(equation.xreplace(solution.values)) for equation in equations):
                found += [] if any(self._covers(other, solution) for other in found) else [solution]
        return [a for a in found if not any(b is not a and self._covers(b, a) for b in found)]

    def _vanishes(self, expr: sp.Expr) -> bool:
        facts = self.premises.granted
        return is_finite(expr) and is_zero(expr, facts) is not False

    def _covers(self, family: Solution, member: Solution) -> bool:
        gaps = (value.xreplace(member.values) - member.values.get(x, x) for x, value in family.values.items())
        return all(map(self._vanishes, gaps))

    def _search(self, equations: list[sp.Expr], moves: tuple[Move, ...]) -> Iterator[Solution]:
        self.rounds += 1
        if not all(map(is_finite, equations)):
            return
        left = []
        for equation in equations:
            if equation.has(*self.unknowns) and (equation := neat(equation)).has(*self.unknowns):
                left.append(equation)
            elif not self._vanishes(equation):
                if equation.free_symbols:
                    self.premises.nonzero(equation)
                return
        if not left:
            values: Values = {}
            for made in reversed(moves):
                value = made.value.xreplace(values)
                if not is_finite(value):
                    return
                values[made.unknown] = neat(value)
            yield Solution(values, moves)
            return
        left.sort(key=self._difficulty)
        branches = next((found for n in range(len(left)) if (found := self._branches(left, n)) is not None), None)
        branches = self._eliminated(left) if branches is None else branches
        if branches is None or self.rounds > _MOST_ROUNDS:
            names = ", ".join(str(x) for x in self.unknowns if any(e.has(x) for e in left))
            raise SymctrlError(f"I cannot solve {left[0]} = 0 for the equilibria in closed form. Give {names} in at.")
        for rest, move in branches:
            put = {move.unknown: move.value} if move else {}
            yield from self._search([e.xreplace(put) for e in rest], (*moves, move) if move else moves)

    def _difficulty(self, equation: sp.Expr) -> tuple[int, bool, int]:
        """Angles come late, since only one turn of them is followed up."""
        waves = any(wave.has(*self.unknowns) for wave in equation.atoms(sp.sin, sp.cos, sp.tan))
        return len(equation.free_symbols & set(self.unknowns)), waves, sp.count_ops(equation)

    def _branches(self, equations: list[sp.Expr], index: int) -> list[tuple[list[sp.Expr], Move | None]] | None:
        """The ways to meet one equation, each with the equations that are then left."""
        equation, others = equations[index], [*equations[:index], *equations[index + 1 :]]
        branches: list[tuple[list[sp.Expr], Move | None]] = []
        factors = [factor for factor, count in factored(equation)[1].items() if count > 0]
        for factor in (factor for factor in factors if factor.has(*self.unknowns)):
            own = [x for x in self.unknowns if factor.has(x)]
            options = [(x, parts) for x in own if (parts := _coefficients(factor, x)) and len(parts) == 2]
            options.sort(key=lambda option: option[1][0].has(*self.unknowns))
            if options:
                x, (slope, rest) = options[0]
                if slope.has(*self.unknowns):
                    branches.append(([slope, rest, *others], None))
                else:
                    self.premises.nonzero(slope)
                branches.append((others, Move(equation, x, neat(-rest / slope))))
                continue
            alone = len(own) == 1 or not others
            found = next(((x, v) for x in own if alone and (v := self._values(factor, x)) is not None), None)
            if found is None:
                return None
            branches += [(others, Move(equation, found[0], value)) for value in found[1]]
        for factor in (factor for factor in factors if not factor.has(*self.unknowns)):
            self.premises.nonzero(factor)
        return branches

    def _eliminated(self, equations: list[sp.Expr]) -> list[tuple[list[sp.Expr], Move | None]] | None:
        """Where no equation can be solved by itself, a combination of two may be."""
        for x in self.unknowns:
            having = [sp.numer(sp.together(e)) for e in equations if e.has(x)]
            for kernel in sorted(_kernels(having[0], x), key=sp.default_sort_key) if len(having) > 1 else ():
                w = sp.Dummy()
                pair = [e.xreplace({kernel: w}) for e in having[:2]]
                degrees = [len(_coefficients(e, w)) - 1 for e in pair]
                if any(e.has(x) for e in pair) or min(degrees) < 1 or degrees[0] * degrees[1] > _HIGHEST_DEGREE:
                    continue
                combined = neat(sp.resultant(*pair, w))
                if combined != 0 and combined not in equations:
                    return [([combined, *equations], None)]
        return None

    def _values(self, factor: sp.Expr, x: sp.Symbol) -> list[sp.Expr] | None:
        """For a polynomial in x, or in one function of x."""
        w, kernels = sp.Dummy("w"), _kernels(factor, x)
        angles = {kernel.args[0] for kernel in kernels if isinstance(kernel, (sp.sin, sp.cos))}
        if len(kernels) == 2 and len(angles) == 1 and all(isinstance(k, (sp.sin, sp.cos)) for k in kernels):
            (angle,) = angles
            if self._vanishes(factor.xreplace({sp.sin(angle): 0, sp.cos(angle): 0})) and _is_linear(factor, kernels):
                return self._values(factor.xreplace({sp.sin(angle): sp.tan(angle), sp.cos(angle): 1}), x)
        if len(kernels) != 1:
            return None
        (kernel,) = kernels
        roots = self._roots(factor.xreplace({kernel: w}), w)
        if roots is None or kernel == x:
            return roots
        found = []
        for root in roots:
            inner = self._inverted(kernel, root, x)
            if inner is None:
                return None
            for value in inner:
                gap = sp.numer(sp.together(kernel.args[0] - value))
                values = self._values(gap, x) if gap.has(x) else []
                if values is None:
                    return None
                found += values
        return list(dict.fromkeys(found))

    def _roots(self, poly: sp.Expr, w: sp.Symbol) -> list[sp.Expr] | None:
        if not _coefficients(poly, w):
            return None
        field, facts, roots = coefficient_field([poly], w), self.premises.facts, []
        whole = field.polynomial(poly, w)
        self.premises.nonzero(field.expr(whole.LC))
        for factor in Ratio(field, whole.ring.one, whole.monic(), facts).factors:
            coefficients = [field.expr(c) for c in factor.poly.to_dense()]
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

    def _inverted(self, kernel: sp.Expr, value: sp.Expr, x: sp.Symbol) -> list[sp.Expr] | None:
        """The arguments at which a function has a value."""
        if isinstance(kernel, (sp.sin, sp.cos, sp.tan)):
            self.periodic.add(x)
            if isinstance(kernel, sp.tan):
                return [sp.atan(value), sp.atan(value) + sp.pi]
            if not self._allowed(1 - value**2):
                return []
            if isinstance(kernel, sp.sin):
                return [sp.asin(value), sp.pi - sp.asin(value)]
            return [sp.acos(value), -sp.acos(value)] if value != -1 else [sp.pi]
        if isinstance(kernel, sp.exp):
            return [sp.log(value)] if value != 0 and self._allowed(value) else []
        if isinstance(kernel, sp.Abs):
            return [value, -value] if self._allowed(value) else []
        if kernel.is_Pow and kernel.exp.is_Rational:
            return [value ** (1 / kernel.exp)] if self._allowed(value) else []
        if isinstance(kernel, (sp.tanh, sp.atan)) and value == 0:
            return [value]
        if isinstance(kernel, sp.log):
            return [sp.exp(value)]
        return [sp.asinh(value)] if isinstance(kernel, sp.sinh) else None


def _kernels(expr: sp.Expr, x: sp.Symbol) -> set[sp.Expr]:
    """The functions of x in which an expression is rational."""
    if expr.is_Add or expr.is_Mul:
        return {kernel for part in expr.args for kernel in _kernels(part, x)}
    if expr.is_Pow and expr.exp.is_Integer:
        return _kernels(expr.base, x)
    return {expr} if expr.has(x) else set()


def _is_linear(expr: sp.Expr, kernels: set[sp.Expr]) -> bool:
    masks = {kernel: sp.Dummy() for kernel in kernels}
    return not any(expr.xreplace(masks).diff(mask).has(*masks.values()) for mask in masks.values())


def _coefficients(expr: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    """The highest power first; none if it is no polynomial in x."""
    if not is_rational_in(expr, x) or not expr.is_polynomial(x):
        return []
    field = coefficient_field([expr], x)
    return [field.expr(c) for c in field.polynomial(expr, x).to_dense()]
