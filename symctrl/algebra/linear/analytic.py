"""A function of a matrix, from its components: f(A) is the sum of f^(j)(p)/j! Z_j over the eigenvalues p."""

from collections.abc import Callable, Mapping, Sequence
from math import factorial

import sympy as sp

from symctrl.algebra.conjugates import conjugated
from symctrl.algebra.factors import Factor
from symctrl.algebra.field import Element, is_rational_in, tidy
from symctrl.algebra.linear.lengths import denested
from symctrl.algebra.matrices import Square
from symctrl.algebra.partial_fractions import series_quotient
from symctrl.algebra.poles import Pole
from symctrl.algebra.premises import Premises
from symctrl.algebra.signs import POSITIVE, ZERO
from symctrl.errors import SymctrlError

x = sp.Symbol("x")

# The cut of an inverse function lies where this is negative.
_CUTS: dict[type, Callable[[sp.Expr], sp.Expr]] = {
    **dict.fromkeys((sp.asin, sp.acos, sp.atanh), lambda u: 1 - u**2),
    **dict.fromkeys((sp.atan, sp.asinh), lambda u: 1 + u**2),
    sp.acosh: lambda u: u - 1,
    sp.acot: lambda u: 1 + u**-2,
}


class Spectrum:
    """The Taylor coefficients of a function of `x` at the eigenvalues, as many as the largest block needs."""

    def __init__(self, f: sp.Expr, A: Square, poles: Sequence[Pole], premises: Premises) -> None:
        self.f, self.A, self.poles, self.premises = f, A, poles, premises
        self.is_complex = False
        self._exact = {factor: self._in_field(factor) for factor in A.factors} if is_rational_in(f, x) else None
        self.values = {pole: self._at(pole) for pole in poles}
        paired = [] if self._exact or not self._is_real() else [pole for pole in poles if pole.kind == "upper"]
        self._parts = {pole: [self._halves(pole, n) for n in range(len(self.values[pole]))] for pole in paired}

    def _is_real(self) -> bool:
        """Whether f is sure to have conjugate values at conjugate points, which (-1)^x and x log(a) are not."""
        bases = (power.base for power in self.f.atoms(sp.Pow) if not power.exp.is_Integer)
        radicands = [*bases, *(log.args[0] for log in self.f.atoms(sp.log))]
        if any(-1 in self.premises.facts.signs(radicand) for radicand in radicands if not radicand.has(x)):
            return False
        inverses = self.f.atoms(sp.asin, sp.acos, sp.acosh, sp.atanh)
        return not self.f.has(sp.I) and all(inverse.has(x) or inverse.is_real for inverse in inverses)

    def _term(self, order: int) -> sp.Expr:
        return self.f.diff(x, order) / factorial(order)

    def combine(self, weights: Mapping[Factor, Sequence[Element]]) -> sp.Expr:
        """The sum of the Taylor coefficients with these weights, real where conjugates meet."""
        if self._exact is not None:
            pairs = ((f, pair) for f, own in weights.items() for pair in zip(own, self._exact[f], strict=False))
            return self.A.field.expr(sum((f.trace(a * b) for f, (a, b) in pairs), self.A.field.domain.zero))
        terms = []
        for pole in (pole for pole in self.poles if not (pole.kind == "lower" and self._parts)):
            for order, weight in enumerate(weights[pole.factor][: len(self.values[pole])]):
                if weight and pole in self._parts:
                    (a, b), (real, imaginary) = pole.parts(weight + weight), self._parts[pole][order]
                    terms += [a * real, -b * imaginary]
                elif weight:
                    terms.append(pole.of(weight) * self.values[pole][order])
        value = sp.Add(*terms)
        return sp.expand_mul(value) if value.is_number and not value.has(sp.CRootOf) else value

    def _in_field(self, factor: Factor) -> list[Element]:
        """A rational function needs no roots at all."""
        parts = (part.xreplace({x: self.A.variable}) for part in sp.fraction(sp.together(tidy(self.f))))
        polynomials = (self.A.field.polynomial(part, self.A.variable) for part in parts)
        top, bottom = (factor.taylor(poly, self.A.indices[factor]) for poly in polynomials)
        if not bottom[0]:
            raise self._undefined(next(pole for pole in self.poles if pole.factor is factor), 0)
        return series_quotient(top, bottom)

    def _at(self, pole: Pole) -> list[sp.Expr]:
        if self._exact is not None:
            return [pole.of(coefficient) for coefficient in self._exact[pole.factor]]
        has_sign = any(part.has(x) for part in self.f.atoms(sp.sign))
        if has_sign and (pole.kind != "real" or self.A.indices[pole.factor] > 1):
            raise SymctrlError("sign is not analytic, so I apply it only to a diagonalizable A with real eigenvalues.")
        if pole.kind == "real":
            self._mind_branches(pole)
        elif pole.is_complex and pole.is_explicit:
            self._avoid_cuts(pole)
        values = []
        for order in range(self.A.indices[pole.factor]):
            term = self._term(order)
            value = term.xreplace({x: pole.value} | self._zeros(term, pole))
            if value.has(sp.nan):
                value = _filled_in(term, pole.value)
            if value.has(sp.nan, sp.zoo, sp.oo, -sp.oo, sp.AccumBounds, sp.Limit):
                raise self._undefined(pole, order)
            values.append(denested(value))
        return values

    def _zeros(self, term: sp.Expr, pole: Pole) -> dict[sp.Expr, sp.Expr]:
        """The polynomials in it that vanish there. sympy does not see that of x^2 - 2x + 2 at 1 + j."""
        sums = (part for part in term.atoms(sp.Add) if part.has(x) and part.is_polynomial(x))
        return {part: sp.S.Zero for part in sums if self.premises.facts.signs(part.xreplace({x: pole.value})) == ZERO}

    def _branches(self) -> list[sp.Expr]:
        """The logarithms, and the powers that are not whole, of something with x in it."""
        powers = (power for power in self.f.atoms(sp.Pow) if not power.exp.is_Integer)
        return sorted((one for one in (*powers, *self.f.atoms(sp.log)) if one.args[0].has(x)), key=sp.default_sort_key)

    def _divides_by(self, part: sp.Expr) -> bool:
        return any(power.exp.is_negative and power.base.has(part) for power in self.f.atoms(sp.Pow))

    def _mind_branches(self, pole: Pole) -> None:
        for branch in self._branches():
            argument = branch.args[0].xreplace({x: pole.value})
            signs = self.premises.facts.signs(argument)
            if signs == {0} and branch.is_Pow and branch.exp.free_symbols - {x}:
                raise SymctrlError(
                    f"I cannot do this, because at the eigenvalue {pole.value}, {branch} is 0 to an unknown power. "
                    "Give the exponent a value; the task matrix_power gives A^k for every whole k."
                )
            if signs == {0} and isinstance(branch, sp.log) and self._divides_by(branch):
                raise SymctrlError(f"I cannot do this, because {branch} has no value at the eigenvalue {pole.value}.")
            if 1 in signs and -1 in signs:
                self.premises.positive(argument)
            elif isinstance(branch, sp.log) and signs != {0}:
                self.premises.nonzero(argument)
            self.is_complex |= 1 not in signs and -1 in signs

    def _avoid_cuts(self, pole: Pole) -> None:
        """On a branch cut, the members of a complex pair would not get conjugate values."""
        radicands = {branch: branch.args[0] for branch in self._branches()}
        radicands |= {call: _CUTS[call.func](call.args[0]) for call in self.f.atoms(*_CUTS) if call.has(x)}
        for branch, radicand in radicands.items():
            argument = sp.expand(radicand.xreplace({x: pole.value}))
            signs = POSITIVE if argument.has(sp.I) else self.premises.facts.signs(argument)
            if -1 in signs and 1 not in signs:
                raise SymctrlError(f"{branch} has no principal value here: {pole.value} lies on its branch cut.")
            if -1 in signs:
                self.premises.positive(argument)
            elif argument.free_symbols and isinstance(branch, sp.log):
                self.premises.nonzero(sp.expand(argument * conjugated(argument)))
            if argument.free_symbols and argument.has(sp.I):  # it may yet be real and negative
                real = sp.expand((argument + conjugated(argument)) / 2)
                if -1 in self.premises.facts.signs(real):
                    self.premises.nonzero(sp.expand((argument - real) / sp.I))

    def _undefined(self, pole: Pole, order: int) -> SymctrlError:
        what = "the derivatives that its Jordan block needs do" if order else "f does"
        return SymctrlError(f"f(A) does not exist: at the eigenvalue {pole.value}, {what} not have a finite value.")

    def _halves(self, pole: Pole, order: int) -> tuple[sp.Expr, sp.Expr]:
        """The real and the imaginary part of a coefficient at a complex eigenvalue."""
        value = self.values[pole][order]
        if not pole.is_explicit:
            return sp.re(value, evaluate=False), sp.im(value, evaluate=False)
        if not value.has(sp.I):
            return value, sp.S.Zero
        if not (value / sp.I).has(sp.I):
            return sp.S.Zero, value / sp.I
        term = self._term(order)
        return _real_and_imaginary(term.xreplace(self._zeros(term, pole)), *pole.position)


def _filled_in(f: sp.Expr, point: sp.Expr) -> sp.Expr:
    """The value at a removable singularity; at any other, as that of exp(-1/x^2), one that is not finite."""
    if not point.is_Rational:
        raise SymctrlError(f"I cannot do this, because at the eigenvalue {point}, f is a limit of the kind 0/0.")
    inner = [*(call.args[0] for call in f.atoms(sp.Function)), *(power.exp for power in f.atoms(sp.Pow))]
    try:
        if any(sp.limit(part, x, point).is_infinite for part in inner):
            return sp.nan
        return sp.limit(f, x, point, "+-")
    except ValueError:  # the two sides differ
        return sp.nan


def _real_and_imaginary(f: sp.Expr, a: sp.Expr, b: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """Those of f at a + jb. They are taken with real stand-ins for the point, and for constants such as log(a)."""
    real, imaginary, angle, root_real, root_imaginary = sp.symbols("a b theta p q", cls=sp.Dummy, real=True)
    radius, size = sp.Dummy(positive=True), sp.sqrt(sp.expand(a**2 + b**2))
    f = f.replace(lambda e: e.is_Pow and e.has(x) and not e.base.has(x), lambda e: sp.exp(e.exp * sp.log(e.base)))
    constants = (part for part in f.atoms(sp.Symbol, sp.Pow, sp.Function) if part.free_symbols and not part.has(x))
    parameters = {part: sp.Dummy(real=True) for part in sp.ordered(constants)}

    def in_polar(power: sp.Expr) -> sp.Expr:
        if power.base != x:
            return power
        if power.exp.is_Rational and power.exp.q == 2 and a.is_number and b.is_number:
            return (root_real + sp.I * root_imaginary) ** power.exp.p
        return radius**power.exp * (sp.cos(power.exp * angle) + sp.I * sp.sin(power.exp * angle))

    f = f.replace(lambda e: e.is_Pow and not e.exp.is_Integer and e.has(x), in_polar)
    f = f.xreplace({sp.log(x): sp.log(radius) + sp.I * angle}).xreplace({x: real + sp.I * imaginary} | parameters)
    back = {stand_in: part for part, stand_in in parameters.items()}
    back |= {real: a, imaginary: b, radius: size, angle: sp.atan2(b, a)}
    back |= {root_real: sp.sqrt((size + a) / 2), root_imaginary: sp.sqrt((size - a) / 2)}
    first, second = f.as_real_imag()
    return denested(first.xreplace(back)), denested(second.xreplace(back))
