"""What is known about the parameters, and the signs that follow from it.

Every question "is this zero, is this positive" ends in `Facts.signs`. It answers with the set of
signs that it could not rule out, so a single sign is a proof and several mean "unknown".
"""

from collections.abc import Iterable, Iterator
from functools import cached_property, lru_cache, reduce
from itertools import islice

import sympy as sp

from symctrl.algebra.field import Field, coefficients_in, factored
from symctrl.algebra.line import cells
from symctrl.algebra.samples import Values, samples, satisfies
from symctrl.algebra.signs import (
    ANY,
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    POSITIVE,
    RELATION_SIGNS,
    ZERO,
    Signs,
    number_signs,
    power_signs,
    product_signs,
    sum_signs,
)

_SEARCH_TERMS = 30


class Facts:
    """Relations among real parameters."""

    def __init__(self, relations: Iterable[sp.Rel] = ()) -> None:
        self.relations = tuple(relations)
        self._answers: dict[sp.Expr, Signs] = {}
        self._of_factor: dict[sp.Expr, Signs] = {}
        self._of_product: list[tuple[frozenset[sp.Expr], Signs]] = []
        self._bounds: list[tuple[sp.Expr, Signs]] = []
        self._learnt: list[sp.Rel] = []
        for relation in sorted(self.relations, key=_complexity):
            self._learn(relation.lhs - relation.rhs, RELATION_SIGNS[relation.rel_op])
            self._learnt.append(relation)

    def plus(self, *relations: sp.Rel) -> "Facts":
        return Facts([*self.relations, *relations])

    @cached_property
    def symbols(self) -> frozenset[sp.Symbol]:
        return frozenset(symbol for relation in self.relations for symbol in relation.free_symbols)

    @property
    def contradictory(self) -> bool:
        """Whether the relations provably exclude each other."""
        bounded = {x for relation in self.relations if len(relation.free_symbols) == 1 for x in relation.free_symbols}
        several = (x for x in bounded if sum(relation.free_symbols == {x} for relation in self.relations) > 1)
        if any(not self._on_the_line(symbol) for symbol in several):
            return True
        return any(not self.signs(r.lhs - r.rhs) & RELATION_SIGNS[r.rel_op] for r in self.relations)

    def signs(self, expr: sp.Expr) -> Signs:
        """The signs that a real expression may have."""
        if expr not in self._answers:
            self._answers[expr] = found = self._by_structure(expr)
            if len(found) > 1 and expr.free_symbols:
                self._answers[expr] = found & self._by_factors(expr)
        return self._answers[expr]

    def holds(self, relation: sp.Rel) -> bool | None:
        possible, wanted = self.signs(relation.lhs - relation.rhs), RELATION_SIGNS[relation.rel_op]
        return True if possible <= wanted else None if possible & wanted else False

    def undecided_part(self, expr: sp.Expr) -> tuple[int, sp.Expr]:
        """A sign and a product of factors that together have the sign of an expression."""
        number, factors = factored(expr)
        sign, rest = min(number_signs(number)), []
        for factor, power in factors.items():
            signs = power_signs(self.signs(factor), power)
            if len(signs) == 1:
                sign *= min(signs)
            else:
                rest.append(factor ** (2 - power % 2))
        return sign, sp.Mul(*rest)

    def _learn(self, expr: sp.Expr, signs: Signs) -> None:
        if expr.is_Symbol:
            self._of_factor[expr] = self._of_factor.get(expr, ANY) & signs
            return
        if not expr.free_symbols:
            return
        for known in (expr, self._without_root(expr)):
            if known is not None:
                self._learn_factors(known, signs)
        self._answers.clear()
        vars(self).pop("_slack", None)

    def _learn_factors(self, expr: sp.Expr, signs: Signs) -> None:
        number, factors = factored(expr)
        signs = product_signs(signs, number_signs(number))
        open_factors = []
        for factor, power in factors.items():
            if 0 not in signs or power < 0:
                self._of_factor[factor] = self._of_factor.get(factor, ANY) & NONZERO
            known = power_signs(self._by_structure(factor), power)
            if len(known) == 1:
                signs = product_signs(signs, known)
            elif power % 2:
                open_factors.append(factor)
            else:
                signs = ANY if 0 in signs else signs
        if len(open_factors) == 1:
            (factor,) = open_factors
            self._of_factor[factor] = self._of_factor.get(factor, ANY) & signs
            self._bounds.append((factor, signs))
        elif open_factors:
            self._of_product.append((frozenset(open_factors), signs))

    @cached_property
    def _slack(self) -> Values:
        """The facts as substitutions: a > b becomes a = b + p, with a new positive p.

        The new parameters cover at least the region that the facts allow, so a sign that shows in
        them holds there.
        """
        slack: Values = {}
        vars(self)["_slack"] = slack  # signs that are asked for meanwhile see the part that is done
        for factor, signs in self._bounds:
            if factor.is_Symbol or signs >= NONZERO or signs == ZERO or len(factor.args) > _SEARCH_TERMS:
                continue
            top, bottom = self._in_slack(factor)
            direction = product_signs(self._by_structure(bottom) - ZERO, signs - ZERO)
            if len(direction) != 1:
                continue
            terms = sp.Add.make_args(top if direction == POSITIVE else -top)
            options: list[tuple[int, sp.Symbol, sp.Expr]] = []
            for symbol in sorted(top.free_symbols, key=str):
                slope = sp.Add(*(term / symbol for term in terms if term.has(symbol)))
                if not slope.has(symbol):
                    rest = sp.Add(*(term for term in terms if not term.has(symbol)))
                    options += self._ways_to_bound(symbol, slope, rest, frozenset(map(abs, signs)))
            if options:
                _, symbol, value = min(options, key=lambda option: option[0])
                slack |= {old: new.xreplace({symbol: value}) for old, new in slack.items()}
                slack.setdefault(symbol, value)
        return slack

    def _in_slack(self, expr: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        """The numerator and the denominator in the new parameters, multiplied out."""
        expr = expr.xreplace(self._slack)
        field = Field([expr])
        element = field.element(expr)
        return (element.numer.as_expr(), element.denom.as_expr()) if field.generators else (expr, sp.S.One)

    def _ways_to_bound(
        self, symbol: sp.Symbol, slope: sp.Expr, rest: sp.Expr, signs: Signs
    ) -> Iterator[tuple[int, sp.Symbol, sp.Expr]]:
        """Substitutions that make slope*symbol + rest positive, ranked by what they forget."""
        direction, own = self._by_structure(slope), self._of_factor.get(symbol, ANY)
        if direction not in (POSITIVE, NEGATIVE):
            return
        # Numbered, since symbols are tried in the order of their names, and that must be the same in every run.
        gap, share = (sp.Dummy(f"{stem}{len(self._of_factor):04}") for stem in ("gap", "share"))
        self._of_factor[gap], self._of_factor[share] = signs, frozenset(map(abs, own))
        shifted = (gap - rest) / slope
        if self._by_structure(shifted) <= own:
            yield 0, symbol, shifted
        elif self._by_structure(rest) == POSITIVE and product_signs(own, direction) <= NONPOSITIVE:
            yield 1, symbol, -rest / slope * share / (share + gap)
        else:
            yield 2, symbol, shifted

    def _by_structure(self, expr: sp.Expr) -> Signs:
        """The signs that show without any algebra."""
        if expr.is_Rational or expr.is_number:
            return number_signs(expr)
        signs = ANY
        if expr.is_Add:
            signs = reduce(sum_signs, map(self._by_structure, expr.args))
        elif expr.is_Mul:
            signs = reduce(product_signs, map(self._by_structure, expr.args))
        elif expr.has(sp.I):
            signs = NONZERO if isinstance(expr, sp.exp) else ANY
        elif expr.is_Pow and expr.exp.is_Integer:
            signs = power_signs(self._by_structure(expr.base), int(expr.exp))
        elif expr.is_Pow:
            base = self.signs(expr.base)
            signs = base if base <= NONNEGATIVE else ANY
        elif isinstance(expr, (sp.exp, sp.cosh)):
            signs = POSITIVE
        elif isinstance(expr, sp.Abs):
            signs = frozenset(map(abs, self.signs(expr.args[0])))
        elif isinstance(expr, (sp.sinh, sp.tanh, sp.atan)):
            signs = self.signs(expr.args[0])
        elif isinstance(expr, (sp.gamma, sp.factorial)) and self.signs(expr.args[0]) == POSITIVE:
            signs = POSITIVE
        return signs & self._of_factor.get(expr, ANY)

    def _by_factors(self, expr: sp.Expr) -> Signs:
        number, factors = factored(expr)
        each = {factor: power_signs(self._of_irreducible(factor), power) for factor, power in factors.items()}
        signs = reduce(product_signs, each.values(), number_signs(number))
        for members, known in self._of_product:
            if all(factors.get(member, 0) % 2 for member in members):
                others = (value for factor, value in each.items() if factor not in members)
                signs &= reduce(product_signs, others, product_signs(known, number_signs(number)))
        return signs

    def _of_irreducible(self, factor: sp.Expr) -> Signs:
        signs = self._by_structure(factor)
        if not factor.is_Add or factor.has(sp.I):
            return signs & self._by_slack(factor) if factor.is_Symbol else signs
        rules = [self._on_the_line, self._by_slack, self._as_quadratic, self._by_functions]
        for rule in rules if len(factor.args) <= _SEARCH_TERMS else ():
            if len(signs) > 1:
                signs &= rule(factor)
        return signs

    def _on_the_line(self, factor: sp.Expr) -> Signs:
        if len(factor.free_symbols) != 1:
            return ANY
        (symbol,) = factor.free_symbols
        own = [r for r in self.relations if r.free_symbols == {symbol}]
        found = cells([factor, *(r.lhs - r.rhs for r in own)], symbol)
        if found is None:
            return ANY
        allowed = (cell.sample for cell in found if satisfies({symbol: cell.sample}, own))
        return frozenset().union(*(number_signs(factor.xreplace({symbol: sample})) for sample in allowed))

    def _by_slack(self, factor: sp.Expr) -> Signs:
        if not factor.free_symbols & self._slack.keys():
            return ANY
        top, bottom = self._in_slack(factor)
        return product_signs(self._by_structure(top), self._by_structure(bottom) - ZERO)

    def _as_quadratic(self, factor: sp.Expr) -> Signs:
        """A quadratic with no real root has the sign of its leading coefficient."""
        for symbol in sorted(factor.free_symbols, key=str)[:4]:
            coefficients = coefficients_in(factor, symbol) if len(factor.args) <= 10 else []
            if len(coefficients) == 3:
                a, b, c = coefficients
                leading = self._by_structure(a)
                if len(leading) == 1 and (discriminant := self.signs(b**2 - 4 * a * c)) <= NONPOSITIVE:
                    return leading | (discriminant & ZERO)
        return ANY

    def _by_functions(self, factor: sp.Expr) -> Signs:
        """Use that roots can be squared away, that exp rises, and that sines are bounded."""
        squared = self._without_root(factor)
        if squared is not None:
            return self.signs(squared)
        if len(factor.args) == 2 and factor.has(sp.exp):
            (a, first), (b, second) = (term.as_coeff_Mul() for term in factor.args)
            if a == -b and all(part == 1 or isinstance(part, sp.exp) for part in (first, second)):
                exponents = [part.exp if part != 1 else 0 for part in (first, second)]
                return self.signs(sp.expand(a * (exponents[0] - exponents[1])))
        waves = factor.atoms(sp.sin, sp.cos)
        if len(waves) == 1:
            # Only the relations that are learnt already, since learning one may ask this very question.
            wave = sp.Dummy()
            put = {waves.pop(): wave}
            own = [r.func(r.lhs.xreplace(put), r.rhs.xreplace(put), evaluate=False) for r in self._learnt]
            return Facts([*own, wave >= -1, wave <= 1]).signs(factor.xreplace(put))
        return ANY

    def _without_root(self, expr: sp.Expr) -> sp.Expr | None:
        """For a + b sqrt(r) with terms of opposite signs, a^2 - b^2 r or its negative."""
        factors = (factor for term in expr.args for factor in sp.Mul.make_args(term)) if expr.is_Add else ()
        roots = [p.base for p in factors if p.is_Pow and p.exp.is_Rational and p.exp.q == 2 and p.free_symbols]
        if not roots:
            return None
        radicand = min(roots, key=sp.default_sort_key)
        rooted = sp.Add(*(term for term in expr.args if has_root_of(term, radicand)))
        if (plain := expr - rooted) == 0:
            return None
        first, second = self.signs(plain), self.signs(rooted)
        for sign in (1, -1):
            if first <= {0, sign} and second <= {0, -sign}:
                return sp.expand(sign * (plain**2 - rooted**2))
        return None

    def points(self, symbols: Iterable[sp.Symbol], count: int) -> list[Values]:
        """Up to `count` reproducible values for the symbols that meet the facts; the first are positive."""
        names = sorted({*symbols, *self.symbols}, key=str)
        if not names:
            return [{}]
        return list(islice(samples(names, self.relations, self._of_factor, self._slack), count))


@lru_cache(maxsize=1024)
def _complexity(relation: sp.Rel) -> tuple[int, int]:
    return len(relation.free_symbols), relation.count_ops()


def has_root_of(term: sp.Expr, radicand: sp.Expr) -> bool:
    return any(f.is_Pow and f.base == radicand and not f.exp.is_Integer for f in sp.Mul.make_args(term))
