"""Reading a nonlinear model: state equations, or equations of motion."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from symctrl.algebra.models.nonlinear import Nonlinear, jacobian
from symctrl.algebra.symbols import t
from symctrl.algebra.time import DISCRETE
from symctrl.derivation.blocks import Chain, say
from symctrl.derivation.display import Name, equal, listed, name, node, signal_name
from symctrl.errors import SymctrlError
from symctrl.reading.equations import INPUT
from symctrl.reading.items import items_of
from symctrl.reading.motion import TIME_ARGUMENT, Formulas, Rates
from symctrl.reading.operating_point import read_point
from symctrl.reading.reader import Reader
from symctrl.reading.scope import spelling_key
from symctrl.reading.values import read_flag

_NEXT = re.compile(r"(?<!\s)\s*[(\[]\s*k\s*\+\s*1\s*[)\]]\s*(?==)")


class _FirstOrder(NamedTuple):
    """M x' = f."""

    states: list[sp.Symbol]
    f: sp.ImmutableMatrix
    M: sp.ImmutableMatrix


def read_nonlinear(reader: Reader, raw: Mapping[str, Any]) -> Nonlinear:
    label, items, discrete = _items(raw)
    as_equations = label == "equation" or all(isinstance(item, sp.Eq) or "=" in str(item) for item in items)
    named = items_of(raw.get("states", ()))
    coordinates = _coordinates(reader, named, items, as_equations)
    inputs = [_variable(reader, "inputs", item, False) for item in items_of(raw.get("inputs", ()))]
    if len({*coordinates, *inputs}) < len(coordinates) + len(inputs) or t in (*coordinates, *inputs):
        raise SymctrlError("Each state and each input needs a name of its own, other than t.")
    formulas = Formulas(reader, Rates(reader, coordinates), inputs)
    lines = [formulas.scalars(label, item) for item in items]
    if len(lines) != len(coordinates):
        names = ", ".join(map(str, coordinates)) or "none"
        raise SymctrlError(f"There must be one equation for each state, but I found {len(lines)} for {names}.")
    sides = [values for values, _ in lines]
    states, f, M = _of_equations(formulas, sides, named) if as_equations else _of_right_sides(formulas.rates, sides)
    is_explicit = sp.eye(len(states)) == M
    if discrete and (len(states) > len(lines) or not is_explicit):
        raise SymctrlError("In discrete time, give each next state by itself, as in x[k+1] = x[k]^2 + u[k].")
    if as_equations and not discrete:
        reader.shown += [Chain(shown) for _, shown in lines]
    else:
        _show_right_sides(reader, states, f, discrete)
    outputs = [formulas.scalars("g", item)[0][-1] for item in items_of(_output_text(raw.get("g", ())))]
    if "inputs" not in raw:
        symbols = {x for part in (*f, *outputs) for x in part.free_symbols} - set(states)
        inputs = sorted((x for x in symbols if INPUT.match(x.name)), key=lambda x: (len(x.name), x.name))
    at = read_point(formulas, raw.get("at"), states, inputs)
    g = sp.ImmutableMatrix(outputs) if outputs else None
    model = Nonlinear(f, tuple(states), tuple(inputs), g, None if is_explicit else M, at, discrete)
    _refuse_strays(model, formulas.rates, guessed=not named)
    _show(reader, model)
    return model


def _items(raw: Mapping[str, Any]) -> tuple[str, list[Any], bool]:
    """The given that holds the model, its formulas with x[k+1] as x', and whether time is discrete."""
    if ("f" in raw) == ("equation" in raw):
        raise SymctrlError("Give the model in one way: as the right sides f, or as equations of motion in equation.")
    label = "f" if "f" in raw else "equation"
    items = items_of(raw[label])
    if not items:
        raise SymctrlError(f"{label} is empty.")
    stepping = any(isinstance(item, str) and _NEXT.search(item) for item in items)
    discrete = stepping or read_flag("discrete", raw.get("discrete", False))
    return label, [_NEXT.sub("'", item) if isinstance(item, str) else item for item in items], discrete


def _coordinates(reader: Reader, named: list[Any], items: list[Any], as_equations: bool) -> list[sp.Symbol]:
    """The named states without their rates; or else what is differentiated, or x1, x2 and so on."""
    if named:
        return [x for item in named if (x := _variable(reader, "states", item, as_equations)) is not None]
    if as_equations:
        names = _differentiated(reader, items)
    else:
        names = ["x"] if len(items) == 1 and "x1" not in str(items) else [f"x{n + 1}" for n in range(len(items))]
    return list(map(reader.names.symbol, names))


def _of_right_sides(rates: Rates, lines: list[list[sp.Expr]]) -> _FirstOrder:
    if rates.next or any(len(sides) > 1 for sides in lines):
        raise SymctrlError("f must be the right sides alone, with no derivatives. Give whole equations as equation.")
    return _FirstOrder(rates.coordinates, sp.ImmutableMatrix(lines), sp.ImmutableMatrix.eye(len(lines)))


def _of_equations(formulas: Formulas, lines: list[list[sp.Expr]], named: list[Any]) -> _FirstOrder:
    """Where all the states are named, they keep that order."""
    found = _first_order([sides[0] - sides[-1] if len(sides) > 1 else sides[0] for sides in lines], formulas.rates)
    wanted = [formulas.scalars("states", item)[0][0] for item in named]
    if len(wanted) != len(found.states) or set(wanted) != set(found.states):
        return found
    order = [found.states.index(x) for x in wanted]
    return _FirstOrder(wanted, found.f.extract(order, [0]), found.M.extract(order, order))


def _output_text(given: Any) -> Any:
    return re.sub(r"^\s*[yg]\s*=\s*(?=\[)", "", given) if isinstance(given, str) else given


def _variable(reader: Reader, label: str, item: Any, may_be_rate: bool) -> Any:
    """A symbol, or None for a derivative in a list of states."""
    if isinstance(item, AppliedUndef):
        return reader.names.symbol(item.name)
    if isinstance(item, sp.Symbol):
        return reader.objects.plain(item)
    tokens = (
        reader.text(label, TIME_ARGUMENT.sub("", item), lambda text: text.tokens[:-1]) if isinstance(item, str) else []
    )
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
        tokens = reader.text("equation", TIME_ARGUMENT.sub("", item), lambda text: text.tokens)
        for index, token in enumerate(tokens):
            marked = token.kind == "word" and (tokens[index + 1].is_sign("'") or tokens[index - 1].kind == "derivative")
            if marked and not INPUT.match(token.text):
                last = re.search(r"(theta|phi|psi|omega|alpha|beta|[A-Za-z])_?\d*$", token.text)
                found.append(token.text if token.whole or "_" in token.text or not last else last[0])
    return list(dict.fromkeys(found))


def _first_order(residuals: Sequence[sp.Expr], rates: Rates) -> _FirstOrder:
    """The states are the coordinates, and then their rates."""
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
    return _FirstOrder(states, sp.ImmutableMatrix(f), M.as_immutable())


def _refuse_strays(model: Nonlinear, rates: Rates, guessed: bool) -> None:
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


def _show_right_sides(reader: Reader, states: Sequence[sp.Symbol], f: sp.ImmutableMatrix, discrete: bool) -> None:
    for state, entry in zip(states, f, strict=True):
        left = signal_name(state.name, None, DISCRETE.variable + 1, True) if discrete else Name(state.name, primes=1)
        reader.show(left, node(entry))


def _show(reader: Reader, model: Nonlinear) -> None:
    if model.g is not None:
        reader.show(name("y"), node(model.g[0] if len(model.g) == 1 else model.g))
    reader.show(node("states"), listed(model.states))
    if model.inputs:
        reader.show(node("inputs"), listed(model.inputs))
    if known := [equal(x, value) for x, value in zip(model.variables, model.at, strict=True) if value is not None]:
        reader.shown.append(say("At {}.", known))
