"""Python objects as givens: numbers, arrays, sympy objects, and other libraries' systems.

The other libraries are never imported; their objects are known by their attributes.
"""

import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any

import sympy as sp

from symctrl import limits
from symctrl.algebra.conjugates import with_explicit_j
from symctrl.algebra.rational import polynomial_from, quotient
from symctrl.algebra.symbols import s, z
from symctrl.algebra.systems import Transfer
from symctrl.errors import SymctrlError
from symctrl.reading.scope import Names
from symctrl.reading.size import excess, size

_SIGN_ASSUMPTIONS = {"positive": ">", "negative": "<", "nonnegative": ">=", "nonpositive": "<=", "nonzero": "!="}


class Objects:
    """Converts objects, and remembers the user's own symbols so that the results can be in them."""

    def __init__(self, names: Names) -> None:
        self.names = names
        self.own: dict[sp.Symbol, sp.Symbol] = {}

    def scalar(self, value: Any, label: str) -> sp.Expr:
        if isinstance(value, sp.Poly):
            value = value.as_expr()
        if isinstance(value, sp.Expr) and not value.is_Matrix:
            result = self.plain(value)
        elif isinstance(value, bool) or not isinstance(value, (numbers.Number, Decimal)):
            raise SymctrlError(f"{label} holds {_named(value)}, where a number or an expression is needed.")
        elif isinstance(value, numbers.Rational):
            result = sp.Rational(int(value.numerator), int(value.denominator))
        elif isinstance(value, (numbers.Real, Decimal)):
            result = self._decimal(value, label)
        else:
            result = self._decimal(value.real, label) + sp.I * self._decimal(value.imag, label)  # type: ignore[attr-defined]
        if reason := excess(size(result)):
            raise SymctrlError(f"Cannot take {label}: {reason}")
        return result

    def _decimal(self, value: Any, label: str) -> sp.Rational:
        """A float means the digits that Python prints for it."""
        digits = Decimal(str(value))
        if not digits.is_finite():
            raise SymctrlError(f"{label} holds {value}, which is not a finite number.")
        if abs(digits.adjusted()) > limits.DIGITS:
            raise SymctrlError(f"{label} holds a number that is over the limit of {limits.DIGITS} digits.")
        number = Fraction(digits)
        self.names.decimals |= number.denominator != 1
        return sp.Rational(number.numerator, number.denominator)

    def plain(self, expr: sp.Basic) -> sp.Basic:
        """With plain symbols, exact numbers, and a j in each complex one."""
        changes = {f: self._decimal(float(f) if f._prec <= 53 else f, "An expression") for f in expr.atoms(sp.Float)}
        for symbol in expr.free_symbols:
            if not isinstance(symbol, sp.Symbol):
                raise SymctrlError(f"{symbol} is not a plain symbol; parameters must be sympy Symbols.")
            ours = self.names.symbols.setdefault(symbol.name, sp.Symbol(symbol.name))
            self.names.symbols.setdefault(symbol.name.replace("_", ""), ours)
            if self.own.setdefault(ours, symbol) != symbol:
                raise SymctrlError(f"Two different symbols are both named {symbol.name}; use one of them throughout.")
            if ours != symbol:
                changes[symbol] = ours
        return with_explicit_j(expr.xreplace(changes))

    def relations(self) -> list[sp.Rel]:
        """What the user's symbols say about their own signs."""
        found = []
        for ours, theirs in self.own.items():
            signs = [sign for name, sign in _SIGN_ASSUMPTIONS.items() if getattr(theirs, f"is_{name}")]
            if signs and ours.name not in ("s", "z", "t"):
                found.append(sp.Rel(ours, 0, signs[0], evaluate=False))
        return found


def _named(value: Any) -> str:
    return repr(value) if value is None or isinstance(value, bool) else f"an object of type {type(value).__name__}"


def nested(value: Any) -> Any:
    """Arrays and matrices as nested lists; anything else as it is."""
    if isinstance(value, sp.MatrixExpr) and not isinstance(value, sp.MatrixBase):
        value = value.as_explicit()
    if hasattr(value, "toarray"):
        value = value.toarray()
    if hasattr(value, "dtype") and getattr(value, "ndim", 0) > 0:  # tolist() would widen float32 to more digits
        return [nested(item) for item in (value.A if hasattr(value, "A1") else value)]
    if hasattr(value, "dtype") and hasattr(value, "shape"):
        return value[()]
    return value.tolist() if hasattr(value, "tolist") else value


def system_givens(value: Any, objects: Objects) -> dict[str, Any] | None:
    """The givens that a system object stands for; None if it is no system."""
    if isinstance(value, Transfer):
        return {"G": value.G, "discrete": value.discrete}
    library = type(value).__module__.split(".")[0]
    if library == "sympy" and "control" in type(value).__module__:
        return _from_sympy(value)
    if isinstance(value, (sp.Basic, sp.MatrixBase)) or hasattr(value, "dtype"):
        return None
    discrete = bool(getattr(value, "discrete", False) or getattr(value, "dt", False))
    if library == "scipy" and hasattr(value, "gain") and hasattr(value, "to_tf") and not hasattr(value, "num"):
        return {"G": _from_roots(value, objects, z if discrete else s), "discrete": discrete}
    if all(hasattr(value, name) for name in "ABCD"):
        matrices = {name: getattr(value, name) for name in "ABCD"}
        return matrices | {"discrete": discrete, "dt": _sample_time(value, objects)}
    if not (hasattr(value, "num") and hasattr(value, "den")):
        return None

    def function(top: Any, bottom: Any) -> sp.Expr:
        parts = ([objects.scalar(c, "The system") for c in nested(part)] for part in (top, bottom))
        return quotient(*(polynomial_from(part, z if discrete else s) for part in parts))

    if library == "scipy":
        rows = [[function(top, value.den)] for top in (value.num if value.num.ndim == 2 else [value.num])]
    else:
        rows = [list(map(function, tops, bottoms)) for tops, bottoms in zip(value.num, value.den, strict=True)]
    return {"G": rows, "discrete": discrete}


def _from_roots(system: Any, objects: Objects, x: sp.Symbol) -> sp.Expr:
    top, bottom = (
        sp.Mul(*(x - objects.scalar(root, "The system") for root in roots)) for roots in (system.zeros, system.poles)
    )
    return quotient(objects.scalar(nested(system.gain), "The system") * top, bottom)


def _sample_time(system: Any, objects: Objects) -> sp.Expr | None:
    interval = getattr(system, "sample_time", None) or getattr(system, "dt", None)
    if isinstance(interval, sp.Expr):
        return objects.plain(interval)
    known = isinstance(interval, numbers.Real) and not isinstance(interval, bool) and 0 < float(interval) < float("inf")
    return sp.Rational(str(interval)) if known else None


def _from_sympy(system: Any) -> dict[str, Any]:
    is_plain = hasattr(system, "state_matrix") or hasattr(system, "num")
    if not is_plain or type(system).__name__.endswith("Feedback"):
        system = system.doit()
    if hasattr(system, "state_matrix"):
        matrices = system.state_matrix, system.input_matrix, system.output_matrix, system.feedforward_matrix
        return dict(zip("ABCD", matrices, strict=True))

    def function(entry: Any) -> sp.Expr:
        entry = entry.doit() if not hasattr(entry, "num") else entry
        rename = {} if entry.var.name in ("s", "z") else {entry.var: s}
        return quotient(entry.num.xreplace(rename), entry.den.xreplace(rename))

    rows = [[system]] if hasattr(system, "num") else system.args[0]
    return {"G": [[function(entry) for entry in row] for row in rows]}
