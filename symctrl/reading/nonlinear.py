"""Reading a nonlinear model: state equations or equations of motion, and an operating point."""

import re
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from symctrl.algebra.models.nonlinear import Nonlinear, jacobian
from symctrl.algebra.symbols import t
from symctrl.algebra.time import DISCRETE
from symctrl.derivation.blocks import Chain, say
from symctrl.derivation.display import Name, Node, equal, listed, name, node, signal_name
from symctrl.errors import SymctrlError
from symctrl.reading.build import Builder, is_matrix
from symctrl.reading.inputs import time_matrix
from symctrl.reading.items import items_of
from symctrl.reading.reader import Reader, finite
from symctrl.reading.scope import Scope, spelling_key
from symctrl.reading.source import Source
from symctrl.reading.syntax.tree import Tree
from symctrl.reading.text import Text
from symctrl.reading.values import read_flag
from symctrl.reading.written import as_written

_ARGUMENT = re.compile(
    r"(?<=[\w'’′}])(?<!sin)(?<!cos)(?<!tan)(?<!exp)(?<!log)(?<!ln)(?<!sqrt)(?<!abs)(?:\(t\)|\[k\]|\(k\))"
)
_NEXT = re.compile(r"\s*[(\[]\s*k\s*\+\s*1\s*[)\]]\s*(?==)")
_INPUT = re.compile(r"u_?\d*$")


class _Rates:
    """A symbol for each derivative of each coordinate. The first derivative of q is the state v_q."""

    def __init__(self, reader: Reader, coordinates: Sequence[sp.Symbol]) -> None:
        self.reader, self.coordinates = reader, list(coordinates)
        self.next: dict[sp.Symbol, sp.Symbol] = {}

    def derivative(self, expr: sp.Expr) -> sp.Expr:
        moving = [x for x in (*self.coordinates, *self.next.values()) if expr.has(x)]
        if not moving and not expr.has(t):
            raise SymctrlError("only a state can be differentiated here. Is it missing from states?")
        for x in (x for x in moving if x not in self.next):
            if isinstance(x, sp.Dummy):
                raise SymctrlError("derivatives above the second need state equations f of first order.")
            self.next[x] = self.reader.names.symbol(f"v_{x.name}") if x in self.coordinates else sp.Dummy(x.name)
        return expr.diff(t) + sp.Add(*(expr.diff(x) * self.next[x] for x in moving))


class _MotionBuilder(Builder):
    def __init__(self, source: Source, scope: Scope, rates: _Rates) -> None:
        super().__init__(source, scope)
        self.rates = rates

    def _prime(self, tree: Tree) -> sp.Expr:
        return self.rates.derivative(self.scalar(tree.children[0]))

    def _derivative(self, tree: Tree) -> sp.Expr:
        value = self.scalar(tree.children[0])
        for _ in tree.text:
            value = self.rates.derivative(value)
        return value


class _Formulas:
    """Reads formulas in the model's variables, and keeps how each looked."""

    def __init__(self, reader: Reader, rates: _Rates, inputs: Sequence[sp.Symbol]) -> None:
        self.reader, self.rates = reader, rates
        names = sorted((x.name for x in (*rates.coordinates, *inputs)), key=len, reverse=True)
        self.scope = reader.scope.but(variables=(*names, *("t",) * ("t" in reader.names.alone)))

    def sides(self, label: str, given: Any) -> tuple[list[Any], Node]:
        """One value, or the sides of an equation."""
        if isinstance(given, str):
            return self.reader.text(label, _ARGUMENT.sub("", given), partial(self._of_text, label))
        values = [self._of_sympy(label, side) for side in (given.args if isinstance(given, sp.Eq) else [given])]
        return values, equal(*values) if len(values) > 1 else node(values[0])

    def _of_text(self, label: str, text: Text) -> tuple[list[Any], Node]:
        tree, builder = text.formula(self.scope), _MotionBuilder(text.source, self.scope, self.rates)
        if tree.kind == "relation" and set(tree.text.split()) != {"="}:
            raise builder.fail("an equals sign is needed here.", tree)
        parts = tree.children if tree.kind == "relation" else [tree]
        return [finite(label, builder.value(part)) for part in parts], as_written(tree, self.scope)

    def _of_sympy(self, label: str, given: Any) -> sp.Expr:
        expr = self.reader.objects.scalar(given, label)
        changes = {call: self.reader.names.symbol(call.name) for call in expr.atoms(AppliedUndef)}
        for derivative in expr.atoms(sp.Derivative):
            value = derivative.expr.xreplace(changes)
            for _ in range(derivative.derivative_count):
                value = self.rates.derivative(value)
            changes[derivative] = value
        return expr.xreplace(changes)

    def scalars(self, label: str, given: Any) -> tuple[list[sp.Expr], Node]:
        values, shown = self.sides(label, given)
        if any(map(is_matrix, values)):
            raise SymctrlError(f"Part the entries of {label} with commas or semicolons, each a single formula.")
        return values, shown


def read_nonlinear(reader: Reader, raw: Mapping[str, Any]) -> Nonlinear:
    if ("f" in raw) == ("equation" in raw):
        raise SymctrlError("Give the model in one way: as the right sides f, or as equations of motion in equation.")
    label = "f" if "f" in raw else "equation"
    items = items_of(raw[label])
    if not items:
        raise SymctrlError(f"{label} is empty.")
    stepping = any(isinstance(item, str) and _NEXT.search(item) for item in items)
    discrete = stepping or read_flag("discrete", raw.get("discrete", False))
    items = [_NEXT.sub("'", item) if isinstance(item, str) else item for item in items]
    as_equations = label == "equation" or all(isinstance(item, sp.Eq) or "=" in str(item) for item in items)
    named = items_of(raw.get("states", ()))
    coordinates = [x for item in named if (x := _variable(reader, "states", item, as_equations)) is not None]
    if not named:
        usual = ["x"] if len(items) == 1 and "x1" not in str(items) else [f"x{n + 1}" for n in range(len(items))]
        coordinates = [reader.names.symbol(x) for x in (_differentiated(reader, items) if as_equations else usual)]
    inputs = [_variable(reader, "inputs", item, False) for item in items_of(raw.get("inputs", ()))]
    if len({*coordinates, *inputs}) < len(coordinates) + len(inputs) or t in (*coordinates, *inputs):
        raise SymctrlError("Each state and each input needs a name of its own, other than t.")
    rates = _Rates(reader, coordinates)
    formulas = _Formulas(reader, rates, inputs)
    lines = [formulas.scalars(label, item) for item in items]
    if len(lines) != len(coordinates):
        names = ", ".join(map(str, coordinates)) or "none"
        raise SymctrlError(f"There must be one equation for each state, but I found {len(lines)} for {names}.")
    if as_equations:
        reader.shown += [Chain(shown) for _, shown in lines if not discrete]
        states, f, M = _first_order([sides[0] - sides[-1] if len(sides) > 1 else sides[0] for sides, _ in lines], rates)
        wanted = [formulas.scalars("states", item)[0][0] for item in named]
        if len(wanted) == len(states) and set(wanted) == set(states):
            order = [states.index(x) for x in wanted]
            states, f, M = wanted, f.extract(order, [0]), M.extract(order, order)
    elif rates.next or any(len(sides) > 1 for sides, _ in lines):
        raise SymctrlError("f must be the right sides alone, with no derivatives. Give whole equations as equation.")
    else:
        states, f, M = coordinates, sp.ImmutableMatrix([sides[0] for sides, _ in lines]), sp.eye(len(lines))
    if discrete and (len(states) > len(lines) or sp.eye(len(states)) != M):
        raise SymctrlError("In discrete time, give each next state by itself, as in x[k+1] = x[k]^2 + u[k].")
    for state, entry in zip(states, f, strict=True) if discrete or not as_equations else ():
        left = signal_name(state.name, None, DISCRETE.variable + 1, True) if discrete else Name(state.name, primes=1)
        reader.show(left, node(entry))
    outputs = [formulas.scalars("g", item)[0][-1] for item in items_of(_output_text(raw.get("g", ())))]
    if "inputs" not in raw:
        symbols = {x for part in (*f, *outputs) for x in part.free_symbols} - set(states)
        inputs = sorted((x for x in symbols if _INPUT.match(x.name)), key=lambda x: (len(x.name), x.name))
    at = _read_point(formulas, raw.get("at"), states, inputs)
    model = Nonlinear(
        f,
        tuple(states),
        tuple(inputs),
        sp.ImmutableMatrix(outputs) if outputs else None,
        None if sp.eye(len(states)) == M else M,
        at,
        discrete,
    )
    _refuse_strays(model, rates, guessed=not named)
    _show(reader, model)
    return model


def _output_text(given: Any) -> Any:
    return re.sub(r"^\s*[yg]\s*=\s*(?=\[)", "", given) if isinstance(given, str) else given


def _variable(reader: Reader, label: str, item: Any, may_be_rate: bool) -> Any:
    """A symbol, or None for a derivative in a list of states."""
    if isinstance(item, AppliedUndef):
        return reader.names.symbol(item.name)
    if isinstance(item, sp.Symbol):
        return reader.objects.plain(item)
    tokens = reader.text(label, _ARGUMENT.sub("", item), lambda text: text.tokens[:-1]) if isinstance(item, str) else []
    if len(tokens) == 1 and tokens[0].kind == "word":
        return reader.names.symbol(tokens[0].text)
    if may_be_rate and (
        isinstance(item, sp.Derivative) or any(x.is_sign("'") or x.kind == "derivative" for x in tokens)
    ):
        return None
    raise SymctrlError(
        f'{label} must be names with commas between them, such as "x1, x2", but it holds {str(item)[:40]!r}.'
    )


def _differentiated(reader: Reader, items: Sequence[Any]) -> list[str]:
    """The names that carry a derivative. Of mx'' and x', x is the name."""
    found = []
    for item in items:
        if not isinstance(item, str):
            derivatives = sorted(getattr(item, "atoms", lambda _: ())(sp.Derivative), key=str)
            found += [call.name for derivative in derivatives for call in derivative.atoms(AppliedUndef)]
            continue
        tokens = reader.text("equation", _ARGUMENT.sub("", item), lambda text: text.tokens)
        for index, token in enumerate(tokens):
            marked = token.kind == "word" and (tokens[index + 1].is_sign("'") or tokens[index - 1].kind == "derivative")
            if marked and not _INPUT.match(token.text):
                last = re.search(r"(theta|phi|psi|omega|alpha|beta|[A-Za-z])_?\d*$", token.text)
                found.append(token.text if token.whole or "_" in token.text or not last else last[0])
    return list(dict.fromkeys(found))


def _first_order(residuals: Sequence[sp.Expr], rates: _Rates) -> tuple[list[sp.Symbol], sp.ImmutableMatrix, Any]:
    """The coordinates and then their rates as states, with f and M of M x' = f in that order."""
    if missing := [q for q in rates.coordinates if q not in rates.next]:
        raise SymctrlError(f"No derivative of {missing[0]} is in the equations, so it is no state.")
    second = [q for q in rates.coordinates if rates.next[q] in rates.next]
    states = [*rates.coordinates, *(rates.next[q] for q in second)]
    highest = tuple(rates.next[x] for x in states if x not in second)
    inertia = jacobian(sp.Matrix(residuals), highest)
    if inertia.has(*highest):
        raise SymctrlError("The equations must be linear in their highest derivatives. Solve for these, and give f.")
    forces = iter(-residual.xreplace(dict.fromkeys(highest, sp.S.Zero)) for residual in residuals)
    f, M, driven = [], sp.eye(len(states)), [n for n, x in enumerate(states) if x not in second]
    for n, x in enumerate(states):
        f.append(rates.next[x] if x in second else next(forces))
        for column, m in enumerate(driven if x not in second else ()):
            M[n, m] = inertia[driven.index(n), column]
    return states, sp.ImmutableMatrix(f), M.as_immutable()


def _read_point(
    formulas: _Formulas, given: Any, states: Sequence[sp.Symbol], inputs: Sequence[sp.Symbol]
) -> tuple[Any, ...]:
    variables, values = [*states, *inputs], dict[sp.Symbol, sp.Expr]()
    if isinstance(given, Mapping):
        lines = [[formulas.sides("at", side)[0][0] for side in pair] for pair in given.items()]
    elif isinstance(given, str) and given.strip() and "=" not in given:
        lines = [[value] for value in time_matrix(formulas.reader, "at", given, formulas.scope)]
    else:
        lines = [formulas.sides("at", item)[0] for item in items_of(() if given is None else given)]
    if lines and all(len(line) == 1 for line in lines):  # the values alone
        if len(lines) not in (len(states), len(variables)):
            raise SymctrlError(f'at must name its values, as in "{states[0]} = 0", or have one for each state.')
        lines = [[x, line[0]] for x, line in zip(variables, lines, strict=False)]
    for *names, value in lines:
        if not names:
            raise SymctrlError(f'at must name each of its values, as in "{states[0]} = 0".')
        for x in names:
            whole = {"x": states, "u": inputs}.get(str(x), ()) if x not in variables else [x]
            parts = list(value) if is_matrix(value) else [value] * len(whole)
            if not whole or len(parts) != len(whole):
                known = ", ".join(map(str, variables))
                raise SymctrlError(
                    f"at sets {x}, which does not fit the states and inputs {known}. Parameters go into assume."
                )
            if twice := [own for own, part in zip(whole, parts, strict=True) if values.setdefault(own, part) != part]:
                raise SymctrlError(f"at gives {twice[0]} two values.")
    for _ in variables:
        values = {x: value.xreplace(values) for x, value in values.items()}
    if any(value.has(*values) for value in values.values()):
        raise SymctrlError("The values in at depend on each other in a circle.")
    return tuple(values.get(x) for x in variables)


def _refuse_strays(model: Nonlinear, rates: _Rates, guessed: bool) -> None:
    numbered = [x.name for x in model.f.free_symbols - set(model.variables) if re.fullmatch(r"x_?\d+", x.name)]
    if guessed and numbered:
        raise SymctrlError(
            f"{min(numbered)} has no equation of its own. Part the equations with commas, or give states."
        )
    strays = set(rates.next.values()) - set(model.states)
    if model.g is not None and model.g.has(*strays):
        raise SymctrlError("g may hold states and inputs, but not the highest derivatives.")
    used = {spelling_key(x.name) for x in model.f.free_symbols}
    if not used & {spelling_key(x.name) for x in model.variables} and not all(entry.is_number for entry in model.f):
        raise SymctrlError(f"f holds none of {', '.join(map(str, model.variables))}. Name the states in states.")


def _show(reader: Reader, model: Nonlinear) -> None:
    if model.g is not None:
        reader.show(name("y"), node(model.g[0] if len(model.g) == 1 else model.g))
    reader.show(node("states"), listed(model.states))
    if model.inputs:
        reader.show(node("inputs"), listed(model.inputs))
    if known := [equal(x, value) for x, value in zip(model.variables, model.at, strict=True) if value is not None]:
        reader.shown.append(say("At {}.", known))
