"""What a calculation may rely on, and what it had to take for granted."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Field, coefficients_in, factored, tidy
from symctrl.algebra.numeric import NoValue, agree_at
from symctrl.algebra.radicals import square_root
from symctrl.algebra.samples import Values
from symctrl.algebra.signs import NONZERO, ZERO
from symctrl.errors import SymctrlError

_MIRRORED = {"<": ">", ">": "<", "<=": ">=", ">=": "<="}


@dataclass(frozen=True)
class Branch:
    """One side of a case split: a relation, and for an equation its solution."""

    condition: sp.Rel
    substitution: Values = field(default_factory=dict)


class Undecided(Exception):
    """The calculation cannot go on until it is told which of these branches it is in."""

    def __init__(self, quantity: sp.Expr, branches: list[Branch], excluded: list[sp.Expr]) -> None:
        self.quantity, self.branches, self.excluded = quantity, branches, excluded


class Premises:
    """The facts of a problem, and the record of what was assumed beyond them."""

    def __init__(self, facts: Facts | None = None) -> None:
        self.facts = facts or Facts()
        self.taken: dict[sp.Expr, sp.Rel] = {}

    @property
    def granted(self) -> Facts:
        """The facts, with what has been taken for granted so far."""
        return self.facts.plus(*self.taken.values())

    def nonzero(self, expr: sp.Expr) -> None:
        """Take for granted that an expression has a value other than zero."""
        if expr.is_Mul or expr.is_Pow:
            for part in expr.args if expr.is_Mul else [expr.base]:
                self.nonzero(part)
            return
        if expr in self.taken or self.facts.signs(expr) <= NONZERO:
            return
        for factor in factored(expr)[1] or [expr]:
            if 0 in self.facts.signs(factor):
                self._refuse_hidden_zero(factor)
                self.taken.setdefault(factor, relation(factor, "!="))

    def positive(self, expr: sp.Expr) -> None:
        """Take for granted that an expression is positive, and refuse where it cannot be."""
        signs = self.facts.signs(expr)
        if 1 not in signs:
            raise SymctrlError(f"I cannot do this, because it needs {expr} to be positive, and it is not.")
        if signs != {1}:
            self.taken[expr] = relation(expr, ">")

    def _refuse_hidden_zero(self, factor: sp.Expr) -> None:
        if factor != 0 and all(generator.is_Symbol for generator in Field([factor]).generators):
            return
        try:
            vanishes = any(agree_at(factor, 0, values) for values in self.facts.points(factor.free_symbols, 2))
        except NoValue:
            return
        if vanishes:
            divisor = "a quantity that" if factor == 0 else f"{factor}, which"
            raise SymctrlError(
                f"I cannot do this, because I would divide by {divisor} is zero through a relation "
                "between the functions in the problem. Give one of them a name of its own, or use numbers."
            )

    def sign(self, expr: sp.Expr) -> int:
        """The sign of an expression; where the facts leave it open, the problem is split into cases."""
        signs = self.facts.signs(expr)
        if len(signs) == 1:
            return min(signs)
        if not expr.free_symbols:
            raise SymctrlError(f"I cannot do this, because I cannot decide whether {expr} is zero.")
        orientation, core = self.facts.undecided_part(expr)
        core = sp.expand(orientation * core)
        solved, excluded = self.zeros(core) if 0 in signs else ([], [])
        below = [Branch(relation(core, "<"))] if -1 in signs else []
        above = [Branch(relation(core, ">"))] if 1 in signs else []
        raise Undecided(expr, [*below, *solved, *above], excluded)

    def zeros(self, expr: sp.Expr) -> tuple[list[Branch], list[sp.Expr]]:
        """The ways for an expression to vanish, and its factors that could not be solved."""
        solved: list[Branch] = []
        unsolved = []
        for factor, power in factored(expr)[1].items():
            if power > 0 and 0 in self.facts.signs(factor):
                branches = next(self._solutions(factor), None)
                if branches is None:
                    unsolved.append(factor)
                else:
                    solved += [branch for branch in branches if substituted(self.facts, branch.substitution)]
        return solved, unsolved

    def _solutions(self, factor: sp.Expr) -> Iterator[list[Branch]]:
        """Solve for a parameter in which the factor is linear or, failing that, quadratic."""
        options = [(x, found) for x in sorted(factor.free_symbols, key=str) if (found := coefficients_in(factor, x))]
        options.sort(key=lambda option: (len(option[1]), 0 in self.facts.signs(option[1][0])))
        for symbol, coefficients in options:
            if len(coefficients) == 2:
                self.nonzero(coefficients[0])
                yield [Branch(relation(factor, "=="), {symbol: tidy(-coefficients[1] / coefficients[0])})]
            elif len(coefficients) == 3 and 0 not in self.facts.signs(coefficients[0]):
                a, b, c = coefficients
                discriminant = sp.expand(b**2 - 4 * a * c)
                root = square_root(discriminant, self.facts, split=True)
                simple = all(p.base.is_Atom for p in root.atoms(sp.Pow) if not p.exp.is_Integer)
                if simple and -1 not in self.facts.signs(discriminant):
                    values = [tidy((-b + sign * root) / (2 * a)) for sign in (1, -1)]
                    yield [Branch(sp.Eq(symbol, value, evaluate=False), {symbol: value}) for value in values]


def substituted(facts: Facts, substitution: Values) -> Facts | None:
    """The facts after a substitution, or None if it contradicts them."""
    relations = []
    for old in facts.relations:
        new = sp.Rel(old.lhs.xreplace(substitution), old.rhs.xreplace(substitution), old.rel_op, evaluate=False)
        if (new.lhs - new.rhs).has(sp.zoo, sp.nan) or Facts().holds(new) is False:
            return None
        if new.free_symbols and Facts().signs(new.lhs - new.rhs) != ZERO:
            relations.append(new)
    result = Facts(relations)
    return None if result.contradictory else result


def relation(expr: sp.Expr, operator: str) -> sp.Rel:
    """`expr > 0` and the like as people write it: a*b > c rather than a*b - c > 0, and K < 6."""
    terms = sp.Add.make_args(sp.expand(expr) if expr.is_Mul and any(f.is_Add for f in expr.args) else expr)
    left = sp.Add(*(term for term in terms if not term.could_extract_minus_sign()))
    right = -sp.Add(*(term for term in terms if term.could_extract_minus_sign()))
    if left.is_Add and right == 0 and len(left.free_symbols) == 1 and len(terms) == 2:
        constant, left = left.as_independent(*left.free_symbols, as_Add=True)
        right = -constant
    result = sp.Rel(left, right, operator, evaluate=False)
    if left.is_number:
        result = sp.Rel(right, left, _MIRRORED.get(operator, operator), evaluate=False)
    scale, rest = result.lhs.as_coeff_Mul()
    return result.func(rest, result.rhs / scale, evaluate=False) if result.rhs.is_number and scale > 0 else result
