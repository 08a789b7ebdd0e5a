"""Proofs that a function of the state is not negative, everywhere or near the origin, and where it can be zero.

Each rule is sound and none is complete: no proof means "unknown", never "false".
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, Literal

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.criteria.squares import completed_squares, gram_matrix
from symctrl.algebra.criteria.vanishing import Zeros, on_half_lines, only_origin, same_sign
from symctrl.algebra.criteria.vicinity import Space
from symctrl.algebra.field import coefficients_in, factored, tidy
from symctrl.algebra.premises import Premises, Undecided
from symctrl.algebra.signs import NONNEGATIVE, POSITIVE, ZERO
from symctrl.algebra.timevarying.elementary import NoClosedForm
from symctrl.algebra.timevarying.growth import Growth

# The search gives up, and so says "unknown", beyond so many functions, or so many ways for a sum to vanish.
_MOST_PROOFS = 150
_MOST_ALTERNATIVES = 16
_UNKNOWN: Zeros = ((),)
_Rule = Literal["terms", "factors", "unit", "odd", "minors", "squares", "sides", "slope", "form", "leading", "plain"]


@dataclass(frozen=True)
class Reason:
    """One rule as it was used: on which function, and with what."""

    rule: _Rule
    function: sp.Expr
    parts: tuple[Any, ...] = ()


@dataclass(frozen=True)
class Proof:
    """The function is not negative. It is positive unless all expressions of one member of `zeros` vanish.

    Where it is bounded, so is each of `limited`.
    """

    zeros: Zeros
    reasons: tuple[Reason, ...] = ()
    limited: tuple[sp.Expr, ...] = ()


class Prover:
    """With `globally` false, a proof holds in some neighbourhood of the origin."""

    def __init__(self, space: Space, globally: bool) -> None:
        self.space, self.globally = space, globally
        self._known: dict[sp.Expr, Proof | None] = {}
        self._definite: dict[tuple[Zeros, tuple[sp.Symbol, ...]], bool] = {}

    def prove(self, W: sp.Expr) -> Proof | None:
        """The strongest proof found."""
        if W not in self._known:
            self._known[W] = None  # so that no rule comes back to it
            self._known[W] = self._best(W) if len(self._known) < _MOST_PROOFS else None
        return self._known[W]

    def is_definite(self, proof: Proof, states: Sequence[sp.Symbol] | None = None) -> bool:
        key = proof.zeros, tuple(self.space.states if states is None else states)
        if key not in self._definite:
            self._definite[key] = only_origin(key[0], replace(self.space, states=key[1]), self.globally) is not None
        return self._definite[key]

    def is_unbounded(self, proof: Proof, states: Sequence[sp.Symbol] | None = None) -> bool:
        """Whether the function grows without bound in every direction."""
        left = set(self.space.states if states is None else states)
        for expr in proof.limited * len(left):
            if len(own := left & expr.free_symbols) == 1:
                found = coefficients_in(sp.expand(expr.args[0] if isinstance(expr, sp.Abs) else expr), *own)
                if len(found) > 1 and not self.space.moving(found[0]) and 0 not in self.space.facts.signs(found[0]):
                    left -= own
        return not left

    def _best(self, W: sp.Expr) -> Proof | None:
        states, found = self.space.moving(W), []
        if not states or self.space.at_origin(W) != 0:
            return next(self._by_factors(W), None)
        for rule in self._rules(W):
            for proof in rule(W):
                proof = replace(proof, zeros=_least(proof.zeros))
                if self.globally and len(states) == 1 and not proof.limited and _escapes(W, states[0], self.space):
                    proof = replace(proof, limited=tuple(states))
                definite = self.is_definite(proof, states)
                if definite and (not self.globally or self.is_unbounded(proof, states) or len(states) == 1):
                    return proof
                found.append((definite, min(map(len, proof.zeros), default=0), proof))
        return max(found, key=lambda one: one[:2])[2] if found else None

    def _rules(self, W: sp.Expr) -> list[Callable[[sp.Expr], Iterator[Proof]]]:
        """Those that give the plainest proofs come first."""
        as_sum = [self._by_terms, self._by_minors]
        first = [*as_sum, self._by_factors] if W.is_Add else [self._by_factors, *as_sum]
        local = [] if self.globally else [self._by_leading]
        return [*first, self._by_squares, self._on_a_line, self._as_form, *local, self._plainly]

    def _together(self, W: sp.Expr, parts: Sequence[sp.Expr]) -> Iterator[Proof]:
        proofs = []
        for part in parts if len(parts) > 1 else ():
            if (proof := self.prove(part)) is None:
                return
            proofs.append(proof)
        choices = list(product(*(proof.zeros for proof in proofs)))
        if proofs and len(choices) <= _MOST_ALTERNATIVES:
            zeros = tuple(tuple(dict.fromkeys(e for own in choice for e in own)) for choice in choices)
            reasons = (reason for proof in proofs for reason in proof.reasons)
            limited = tuple(expr for proof in proofs for expr in proof.limited)
            yield Proof(zeros, (Reason("terms", W, tuple(parts)), *reasons), limited)

    def _by_terms(self, W: sp.Expr) -> Iterator[Proof]:
        """As it is written, multiplied out, state by state, and with the plain terms set apart."""
        for form in dict.fromkeys([W, sp.expand_mul(W, deep=False), sp.expand(W)]):
            starts = ((term, self.space.at_origin(term)) for term in sp.Add.make_args(form))
            terms = [term - start for term, start in starts if self.space.moving(term)]
            if len(terms) < 2 or any(term.has(sp.nan) for term in terms):
                continue
            yield from self._together(W, terms)
            yield from self._together(W, _grouped(terms, lambda term: term.as_independent(*self.space.states)[1]))
            yield from self._together(W, _grouped(terms, lambda term: tuple(self.space.moving(term))))
            if W.is_polynomial(*self.space.states):
                yield from self._together(W, _grouped(terms, lambda term: sp.total_degree(term, *self.space.states)))
            plain = [term for term in terms if not self._is_quadratic(term) and self.prove(term)]
            yield from self._together(W, [sp.Add(*(term for term in terms if term not in plain)), *plain])

    def _is_quadratic(self, W: sp.Expr) -> bool:
        states = self.space.moving(W)
        return bool(W.is_polynomial(*states)) and all(sum(n) == 2 for n in sp.Poly(W, *states, domain="EX").monoms())

    def _by_factors(self, W: sp.Expr) -> Iterator[Proof]:
        space, (number, factors) = self.space, factored(W)
        if number == 0:
            yield Proof(_UNKNOWN)
            return
        sign, odd, inner = min(space.facts.signs(number)), [], list[Proof]()
        reasons, turned = list[Reason](), dict[sp.Expr, sp.Expr]()
        for factor, power in factors.items():
            signs = space.signs(factor, self.globally)
            if power < 0 and not space.moving(factor):
                signs -= ZERO  # the inverse of a clock is large where the clock is small
            if 0 not in signs and (len(signs) == 1 or not power % 2):
                sign *= min(signs) ** (power % 2)
                if 0 in space.facts.signs(factor) and space.moving(factor):
                    turned[factor] = min(signs) * factor
                    reasons.append(Reason("unit", turned[factor], (space.at_origin(turned[factor]),)))
            elif power < 0:
                return
            elif not power % 2:
                inner.append(Proof(_UNKNOWN if space.has_clock(factor) else ((factor,),), limited=(factor,)))
            elif (found := self._signed(factor, len(factors) > 1 or power > 1 or number * factor != W)) is not None:
                sign, turned[factor] = sign * found[0], found[0] * factor
                inner.append(found[1])
            else:
                odd.append(factor)
        if odd:
            cores = [same_sign(factor, space, self.globally) for factor in odd]
            if cores == odd and len(odd) == len(factors) and sign * sp.Mul(*odd) == W:
                return
            if (proof := self.prove(sign * sp.Mul(*cores))) is None:
                return
            reasons += [Reason("odd", a, (b,)) for a, b in zip(odd, cores, strict=True) if a != b]
            sign, inner = 1, [*inner, replace(proof, limited=())]
        if sign > 0:
            flips = sum(power for factor, power in factors.items() if turned.get(factor, factor) != factor)
            shown = sp.Mul((-1) ** (flips % 2) * number, *(turned.get(f, f) ** power for f, power in factors.items()))
            reasons = [Reason("factors", W, (shown,)), *reasons, *(r for proof in inner for r in proof.reasons)]
            alone = len(inner) == 1 and sum(bool(space.moving(factor)) for factor in factors) == 1
            zeros = tuple(one for proof in inner for one in proof.zeros)
            yield Proof(zeros, tuple(reasons), inner[0].limited if alone else ())

    def _signed(self, factor: sp.Expr, deeper: bool) -> tuple[int, Proof] | None:
        """The sign that a factor has where it is not zero."""
        is_sum = factor.is_Add and bool(self.space.moving(factor)) and self.space.at_origin(factor) == 0
        for sign in (1, -1) if deeper or not is_sum else ():
            proof = self.prove(sign * factor) if is_sum else next(self._plainly(sign * factor), None)
            if proof is not None:
                return sign, proof
        return None

    def _plainly(self, W: sp.Expr) -> Iterator[Proof]:
        if self.space.facts.signs(W) <= NONNEGATIVE:
            zeros = _UNKNOWN if self.space.has_clock(W) or not self.space.moving(W) else ((W,),)
            yield Proof(zeros, (Reason("plain", W),) * W.is_Add, (W,))

    def _by_minors(self, W: sp.Expr) -> Iterator[Proof]:
        states = self.space.moving(W)
        if len(states) > 1 and self.space.is_bounded_in_time(W) and self._is_quadratic(W):
            Q = (sp.hessian(W, states) / 2).applyfunc(tidy).as_immutable()
            minors = tuple(exact.determinant(Q[:n, :n]) for n in range(1, Q.rows + 1))
            if all(self.space.facts.signs(minor) == POSITIVE for minor in minors):
                yield Proof((tuple(states),), (Reason("minors", W, (Q, minors)),), tuple(states))

    def _by_squares(self, W: sp.Expr) -> Iterator[Proof]:
        gram = gram_matrix(W, self.space) if self.space.is_bounded_in_time(W) else None
        squares = gram and completed_squares(*gram, self.space)
        if squares:
            firm = (base for weight, base in squares if self.space.facts.signs(weight) == POSITIVE)
            bases = tuple(base for base in firm if not self.space.has_clock(base))
            yield Proof((bases,), (Reason("squares", W, tuple(squares)),), bases)

    def _on_a_line(self, W: sp.Expr) -> Iterator[Proof]:
        states = self.space.moving(W)
        if len(states) != 1 or self.space.has_clock(W):
            return
        (x,) = states
        if on_half_lines(W, x, self.space.facts) == (POSITIVE, POSITIVE):
            yield Proof(((x,),), (Reason("sides", W, (x,)),))
        elif self.globally and not W.has(sp.Abs, sp.sign) and not W.is_rational_function(x):
            slope = tidy(W.diff(x))
            if self.space.is_defined(slope, True) and on_half_lines(x * slope, x, self.space.facts) == (POSITIVE,) * 2:
                yield Proof(((x,),), (Reason("slope", W, (x, slope)),))

    def _as_form(self, W: sp.Expr) -> Iterator[Proof]:
        """A polynomial in two states that scales as a whole is known from its values on two lines."""
        states = self.space.moving(W)
        if len(states) != 2 or not W.is_polynomial(*states) or not self.space.is_bounded_in_time(W):
            return
        monomials, (x, y) = sp.Poly(W, *states, domain="EX").monoms(), states
        a, b = (max((powers[n] for powers in monomials if not powers[1 - n]), default=0) for n in (0, 1))
        if a and b and not a % 2 and not b % 2 and all(i * b + j * a == a * b for i, j in monomials):
            cuts = [W.xreplace({x: sp.S.One}), W.xreplace({x: sp.S.NegativeOne}), W.xreplace({x: 0, y: sp.S.One})]
            if all(self.space.facts.signs(sp.expand(cut)) == POSITIVE for cut in cuts):
                yield Proof(((x, y),), (Reason("form", W, (x, *map(sp.expand, cuts[:2]))),), (x, y))

    def _by_leading(self, W: sp.Expr) -> Iterator[Proof]:
        """The terms of lowest weight outweigh the others near the origin, if they are definite by themselves."""
        for order in (3, 5, 7) if self.space.is_bounded_in_time(W) else ():
            poly = self.space.taylor(W, order)
            if poly is None:
                return
            leading = _leading_part(poly, len(self.space.states))
            if leading is not None and sp.expand(leading - W) != 0:
                everywhere, states = Prover(self.space, True), self.space.moving(leading)
                proof = everywhere.prove(leading)
                if proof is not None and everywhere.is_definite(proof, states):
                    yield Proof((tuple(states),), (Reason("leading", W, (leading,)), *proof.reasons))
                return
            # Higher orders help only while a state's lowest power may still hide in a remainder.
            exact_powers = (powers for powers in poly.monoms() if sum(powers) == max(powers) < order)
            settled = {poly.gens[powers.index(max(powers))] for powers in exact_powers}
            if len(poly.gens) == len(self.space.states) or settled >= set(self.space.moving(W)):
                return


def _least(zeros: Zeros) -> Zeros:
    """Without the members that lie within another."""
    members = {frozenset(member): member for member in zeros}
    return tuple(member for own, member in members.items() if not any(other < own for other in members))


def _grouped(terms: Iterable[sp.Expr], key: Callable[[sp.Expr], Any]) -> list[sp.Expr]:
    groups = defaultdict(list)
    for term in terms:
        groups[key(term)].append(term)
    return [sp.Add(*group) for group in groups.values()]


def _leading_part(poly: sp.Poly, count: int) -> sp.Expr | None:
    """A state weighs 1/m if its lowest pure power is the m-th, and next to nothing if it has none.

    The result is the terms of weight 1, provided that all others weigh more.
    """
    lowest: dict[int, int] = {}
    for powers in poly.monoms():
        if len(own := [n for n in range(count) if powers[n]]) == 1:
            lowest[own[0]] = min(powers[own[0]], lowest.get(own[0], powers[own[0]]))
    terms = []
    for powers, c in poly.terms():
        weight = sum(sp.Rational(powers[n], power) for n, power in lowest.items())
        pure = not any(powers[n] for n in range(count) if n not in lowest)
        if weight < 1 or (weight == 1 and pure and any(powers[count:])):
            return None
        if weight == 1 and pure:
            terms.append(c * sp.Mul(*(poly.gens[n] ** powers[n] for n in lowest)))
    return sp.Add(*terms)


def _escapes(W: sp.Expr, x: sp.Symbol, space: Space) -> bool:
    """Whether a function of one state that is not negative tends to infinity on both sides."""
    growth = Growth(x, Premises(space.facts))
    try:
        return not space.has_clock(W) and all(growth.tends_to_infinity(W.xreplace({x: side * x})) for side in (1, -1))
    except (NoClosedForm, Undecided):
        return False
