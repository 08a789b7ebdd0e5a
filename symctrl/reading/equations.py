"""Reading differential and difference equations."""

import re
from collections.abc import Collection, Sequence
from functools import partial
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from symctrl import limits
from symctrl.algebra.field import tidy
from symctrl.algebra.systems import Equations
from symctrl.algebra.time import CONTINUOUS, DISCRETE, Time
from symctrl.derivation.blocks import Chain
from symctrl.derivation.display import Node, equal, node
from symctrl.derivation.letters import GREEK
from symctrl.errors import SymctrlError
from symctrl.reading.build import Builder
from symctrl.reading.items import texts_of
from symctrl.reading.reader import Reader, finite
from symctrl.reading.scope import Scope, spelling_key
from symctrl.reading.source import Source
from symctrl.reading.syntax.tree import Tree
from symctrl.reading.syntax.vocabulary import builtin
from symctrl.reading.text import Text
from symctrl.reading.written import as_written

OUTPUT, INPUT = re.compile(r"y_?\d*$"), re.compile(r"u_?\d*$")
SHIFTED = re.compile(r"(?<![A-Za-z])[xy]\d?\s*(?:[(\[]|_[{(]?)\s*[kn]\b")
DIFFERENTIATED = re.compile(r"[A-Za-z]\s*['’′]|[ẏÿ]|\\d+ot|/\s*dt|\{\s*dt|y\^\{?\(\d")
_DOTTED = re.compile(r"(?<![A-Za-z\\])([a-ce-z]\d*|theta|phi)_?(d{1,3})ot(?![A-Za-z0-9_])")  # as in xdot
_OPERATOR = sp.Symbol("D")
_INDEXED = re.compile(r"[A-Za-z0-9]\s*(?:[(\[]|_[{(]?)\s*[kn]\s*(?:[-+−]\s*\d+\s*)?(?:[)\]}]|(?<=_[kn])\b)")
_SAMPLE = re.compile(r"\b(\w+)_\{?([kn])\b\}?(?!\s*[-+−]\s*\d+\s*\})")


class VaryingCoefficient(SymctrlError):
    """An equation has a coefficient that depends on time."""


class Signals:
    """A stand-in symbol for each derivative, or each shift, of each signal."""

    def __init__(self, time: Time) -> None:
        self.time = time
        self.symbols: dict[tuple[str, int], sp.Dummy] = {}

    def symbol(self, name: str, order: int) -> sp.Dummy:
        if abs(order) > limits.DEGREE:
            raise SymctrlError(f"the order is over the limit of {limits.DEGREE}.")
        return self.symbols.setdefault((spelling_key(name), order), sp.Dummy(f"{name}_{order}"))

    def at(self, name: str, *arguments: Any, primes: int = 0) -> sp.Dummy:
        shift = arguments[0] - self.time.variable if len(arguments) == 1 and not arguments[0].is_Matrix else sp.nan
        if self.time.discrete and shift.is_Integer and not primes:
            return self.symbol(name, int(shift))
        if shift == 0 and not self.time.discrete:
            return self.symbol(name, primes)
        example = f"{name}[k] or {name}[k-1]" if self.time.discrete else f"{name}(t), with no delay"
        raise SymctrlError(f"a signal must be written as {example}.")

    def derivative(self, expr: sp.Expr, order: int) -> sp.Expr:
        if self.time.discrete:
            raise SymctrlError("an equation cannot have both derivatives and shifts.")
        known = list(self.symbols.items())
        return expr.xreplace({symbol: self.symbol(name, n + order) for (name, n), symbol in known if expr.has(symbol)})

    def coefficients(self, residual: sp.Expr) -> dict[tuple[str, int], sp.Expr]:
        """That of each signal and order in a linear equation."""
        found = {key: residual.diff(symbol) for key, symbol in self.symbols.items()}
        for (name, _), coefficient in found.items():
            if coefficient.has(*self.symbols.values()):
                raise SymctrlError(f"The equation is not linear in {name}. A nonlinear model needs linearize first.")
        return found

    def rest(self, residual: sp.Expr) -> sp.Expr:
        """The terms that hold no signal."""
        return residual.xreplace(dict.fromkeys(self.symbols.values(), sp.S.Zero))

    def require_no_rest(self, residual: sp.Expr) -> None:
        if (rest := tidy(self.rest(residual))) != 0:
            raise SymctrlError(
                f"The term {-rest} of the equation holds no signal. Call the input u, as in y' + 2y = u."
            )


class Residuals(NamedTuple):
    """Each equation as its left side less its right, with the signals' names in the order in which they were found."""

    expressions: list[sp.Expr]
    signals: Signals
    names: list[str]


class _EquationBuilder(Builder):
    def __init__(self, source: Source, scope: Scope, signals: Signals) -> None:
        super().__init__(source, scope)
        self.signals = signals

    def _derivative_of(self, tree: Tree, order: int) -> sp.Expr:
        value = self.scalar(tree)
        if value not in self.signals.symbols.values():
            raise self.fail("only a signal can be differentiated here.", tree)
        return self.signals.derivative(value, order)

    def _prime(self, tree: Tree) -> sp.Expr:
        return self._derivative_of(tree.children[0], 1)

    def _derivative(self, tree: Tree) -> sp.Expr:
        return self._derivative_of(tree.children[0], len(tree.text))

    def _power(self, tree: Tree) -> Any:
        """y^(4) is the fourth derivative."""
        base, exponent = tree.children
        bracketed = any(part.kind == "group" and part.text == "(" for part in exponent.walk())
        if base.kind == "name" and self.scope.defines(base.text) and bracketed and exponent.bare.text.isdigit():
            return self._derivative_of(base, int(exponent.bare.text[:6]))
        return super()._power(tree)


def looks_like_equation(text: str) -> bool:
    left = with_primes(text.partition("=")[0])
    is_marked = re.search(r"(?<![A-Za-z])d?[yẏÿ]|\w\s*['’′]|\\d+ot|/\s*dt", left) or _INDEXED.search(left)
    return "=" in text and bool(is_marked)


def with_primes(text: str) -> str:
    """xdot as x'."""
    return _DOTTED.sub(lambda match: match[1] + "'" * len(match[2]), text)


def read_equations(reader: Reader, given: Any, discrete: bool | None) -> Equations:
    """Linear equations with constant coefficients."""
    time = DISCRETE if discrete or _has_samples("\n".join(texts_of(given))) else CONTINUOUS
    residuals, signals, names = read_residuals(reader, given, time)
    return _operators(residuals, signals, *_roles(names, len(residuals)))


def _has_samples(text: str) -> bool:
    """Beside a derivative, omega_n and 2(k + 1) are coefficients."""
    has_operator = "D" in text and re.search(r"(?<![a-z_])y\d*\b", text)
    if (has_operator or DIFFERENTIATED.search(with_primes(text))) and not SHIFTED.search(text):
        return False
    return bool(_SAMPLE.search(text) or _INDEXED.search(text))


def _with_brackets(text: str) -> str:
    """y_k as y[k]. Beside the index k, w_n is a coefficient."""
    if (flat := re.search(r"(\w)_([kn][-+−]\d+)(?![\w.(])", text)) and not re.search(r"[(\[{]\s*[kn]\s*[-+−]", text):
        raise SymctrlError(f"It is unclear where the index of {flat[0]} ends. Write a shift as {flat[1]}[{flat[2]}].")
    index = "k" if re.search(r"\w(?:[(\[]|_[{(]?)\s*k\b", text) else "n"
    return _SAMPLE.sub(lambda match: f"{match[1]}[{index}]" if match[2] == index else match[0], text)


def read_residuals(reader: Reader, given: Any, time: Time, switches: Collection[str] | None = None) -> Residuals:
    """With `switches`, the equations may hold functions of time, and these names are steps or impulses, not signals."""
    items = list(given) if isinstance(given, (list, tuple)) else [given]
    if items and all(isinstance(item, str) for item in items):
        text = "\n".join(items)
        text = _with_brackets(text) if time.discrete else with_primes(text)
        residuals, shown = reader.text("equation", text, partial(_from_text, reader, time, switches))
    elif items and all(isinstance(item, (sp.Expr, sp.Eq)) for item in items):
        residuals, shown = _from_sympy(reader, items)
    else:
        raise SymctrlError("equation must be text such as \"y'' + 3y' + 2y = u\", a sympy Eq, or a list of these.")
    reader.shown += map(Chain, shown)
    if not _uses_operator(residuals):
        return residuals
    reader.names.note("D was read as the derivative d/dt.")
    return residuals._replace(expressions=[_differentiated(one, residuals.signals) for one in residuals.expressions])


def _uses_operator(residuals: Residuals) -> bool:
    """Whether D acts on an output in equations without any other derivative, as in (D^2 + 1)y = u."""
    signals = residuals.signals
    if signals.time.discrete or any(order for _, order in signals.symbols):
        return False
    outputs = [symbol for (name, _), symbol in signals.symbols.items() if OUTPUT.match(name)]
    return any(one.has(_OPERATOR) and one.diff(y).has(_OPERATOR) for one in residuals.expressions for y in outputs)


def _differentiated(residual: sp.Expr, signals: Signals) -> sp.Expr:
    terms, coefficients = [signals.rest(residual)], signals.coefficients(residual)
    is_plain = all(c.is_polynomial(_OPERATOR) and not c.has(signals.time.variable) for c in coefficients.values())
    if not is_plain or terms[0].has(_OPERATOR):
        raise SymctrlError(
            "I take D for d/dt only in a constant polynomial ahead of a signal. Write y' and y'' instead."
        )
    for (name, _), coefficient in coefficients.items():
        terms += [c * signals.symbol(name, n) for (n,), c in sp.Poly(coefficient, _OPERATOR).terms() if c]
    return sp.Add(*terms)


def _from_text(
    reader: Reader, time: Time, switches: Collection[str] | None, text: Text
) -> tuple[Residuals, list[Node]]:
    signals, names = Signals(time), _signal_names(text)
    index = {"n": time.variable} if time.discrete and "k" not in text.words() else {}
    clock = [] if switches is None else [*(index or [time.variable.name])]
    names = [name for name in names if name not in (*(switches or ()), *clock)]
    scope = reader.scope.but(
        variables=(*sorted(names, key=len, reverse=True), *clock),
        time=time,
        matrices=False,
        values=index | {spelling_key(name): signals.symbol(name, 0) for name in names},
        functions={spelling_key(name): partial(signals.at, name) for name in names},
    )
    tree, builder = text.formula(scope), _EquationBuilder(text.source, scope, signals)
    residuals, lines = [], tree.children if tree.kind == "list" else [tree]
    for line in lines:
        if line.kind != "relation" or line.text != "=":
            raise builder.fail("an equation needs one equals sign, as in y' + 2y = u.", line)
        residuals.append(finite("equation", builder.scalar(line.children[0]) - builder.scalar(line.children[1])))
    return Residuals(residuals, signals, list(map(spelling_key, names))), [as_written(line, scope) for line in lines]


def _signal_names(text: Text) -> list[str]:
    """y and u with their numbers; without them, whatever is differentiated or taken at a time."""
    tokens, named, marked = text.tokens, [], []
    for index, token in enumerate(tokens):
        if token.kind != "word" or builtin(token.text, True) or token.text.endswith(("sin", "cos", "exp")):
            continue
        match = OUTPUT.search(token.text) or INPUT.search(token.text)
        if match and token.text not in ("tau", "mu", "nu") and not token.text[: match.start()].endswith("_"):
            named.append(match[0])
            continue
        timed = tokens[index + 1].is_sign("(", "[") and tokens[index + 2].text in ("t", "k", "n")
        if timed or tokens[index + 1].is_sign("'") or (index and tokens[index - 1].kind == "derivative"):
            marked.append(_without_coefficient(token.text, text.words()))
    shortest = [name for name in marked if not any(name != other and name.endswith(other) for other in marked)]
    return list(dict.fromkeys([*named, *shortest]))


def _without_coefficient(word: str, words: list[str]) -> str:
    """Of mx'' beside kx or x, the signal is x. A word that comes again, as Vx may, is one name."""
    match = re.fullmatch(r"[A-Za-z][A-Za-z\d]??((?:theta|phi|omega|[iqvwx])\d*)", word)
    if not match or word in GREEK or words.count(word) > 1:
        return word
    return (
        match[1] if any(other.endswith(match[1]) for other in words if other != word and other not in GREEK) else word
    )


def _from_sympy(reader: Reader, items: Sequence[sp.Basic]) -> tuple[Residuals, list[Node]]:
    sides = [(item.lhs, item.rhs) if isinstance(item, sp.Eq) else (item, sp.S.Zero) for item in items]
    sides = [(reader.objects.plain(left), reader.objects.plain(right)) for left, right in sides]
    residuals = [left - right for left, right in sides]
    calls = sorted({call for residual in residuals for call in residual.atoms(AppliedUndef)}, key=str)
    index = next((x for call in calls for x in call.free_symbols if x.name in ("k", "n")), None)
    signals = Signals(CONTINUOUS if index is None else DISCRETE)
    changes = {c: signals.at(c.name, *(a.xreplace({index: signals.time.variable}) for a in c.args)) for c in calls}
    for derivative in {d for residual in residuals for d in residual.atoms(sp.Derivative)}:
        changes[derivative] = signals.derivative(derivative.expr.xreplace(changes), int(derivative.derivative_count))
    names = list(dict.fromkeys(spelling_key(call.name) for call in calls))
    if index is not None:
        changes[index] = signals.time.variable
    expressions = [residual.xreplace(changes) for residual in residuals]
    return Residuals(expressions, signals, names), [equal(*map(node, pair)) for pair in sides]


def _roles(names: list[str], count: int) -> tuple[list[str], list[str]]:
    """The outputs and the inputs."""
    names = list(dict.fromkeys(names))
    outputs = sorted((name for name in names if OUTPUT.match(name)), key=lambda name: (len(name), name))
    outputs = outputs or [name for name in names if not INPUT.match(name)][:count]
    if len(outputs) != count:
        raise SymctrlError(
            f"There must be one equation for each output, but I found {count} for {', '.join(outputs) or 'none'}. "
            "Call the outputs y, or y1, y2 and so on, and the inputs u, or u1, u2."
        )
    return outputs, sorted((name for name in names if name not in outputs), key=lambda name: (len(name), name))


def _operators(residuals: list[sp.Expr], signals: Signals, outputs: list[str], inputs: list[str]) -> Equations:
    time, rows = signals.time, []
    for residual in residuals:
        row = dict.fromkeys([*outputs, *inputs], sp.S.Zero)
        for (name, order), coefficient in signals.coefficients(residual).items():
            if coefficient.has(time.variable):
                raise VaryingCoefficient(
                    f"A coefficient of {name} depends on {time.variable}; it must be constant here. A time-varying "
                    "equation needs transition_matrix or response."
                )
            if coefficient.has(time.frequency):
                raise SymctrlError(f"{time.frequency} is the transform's variable, so it cannot be a parameter.")
            row[name] += coefficient * time.frequency**order
        signals.require_no_rest(residual)
        rows.append(row)
    P = sp.ImmutableMatrix([[row[name] for name in outputs] for row in rows])
    Q = sp.ImmutableMatrix(len(rows), len(inputs), [-row[name] for row in rows for name in inputs])
    return Equations(P, Q, tuple(outputs), tuple(inputs), time.discrete)
