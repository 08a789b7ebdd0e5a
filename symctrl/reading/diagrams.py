"""Reading a block diagram: one linear equation for each signal."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import sympy as sp

from symctrl import limits
from symctrl.algebra.loops.flow_graph import Edge, FlowGraph
from symctrl.algebra.symbols import s, t, z
from symctrl.derivation.blocks import Chain, say
from symctrl.derivation.display import Node, equal, name, over
from symctrl.errors import SymctrlError, suggestion
from symctrl.reading.build import Builder
from symctrl.reading.items import items_of
from symctrl.reading.reader import Reader, finite
from symctrl.reading.scope import spelling_key
from symctrl.reading.syntax.vocabulary import builtin
from symctrl.reading.text import Text
from symctrl.reading.written import as_written

_CALLED = re.compile(r"([^\W\d_]\w{0,60}(?:\{\w+\})?)(?:\\left)?\(\s*[sz]\s*(?:\\right)?\)")
_RUN_TOGETHER = re.compile(r"(?<![\w.])((?:[A-Z]_?\d+)+[A-Z]\w*)")
_EXAMPLE = '"E = R - H*Y"'


def without_arguments(given: Any) -> Any:
    """In text, G(s) is the name of a block or of a signal, and no product."""
    if not isinstance(given, str):
        return given
    return _CALLED.sub(
        lambda match: match[0] if builtin(match[1], True) or match[1] in ("s", "z") else match[1] + " ", given
    )


def read_name(reader: Reader, label: str, given: Any) -> str:
    """A name by itself, which is never split into a product."""
    if isinstance(given, sp.Symbol):
        return str(reader.objects.plain(given).name)
    tokens = reader.text(label, without_arguments(given), lambda text: text.tokens) if isinstance(given, str) else []
    if len(tokens) != 2 or tokens[0].kind != "word":
        raise SymctrlError(f"{label} must be a single name, not {str(given)[:40]!r}.")
    return tokens[0].text


def read_diagram(reader: Reader, raw: Mapping[str, Any]) -> FlowGraph:
    for key in ("equations", "input", "output"):
        if key not in raw:
            raise SymctrlError(
                f"{key} is missing: a diagram needs equations such as {_EXAMPLE}, an input and an output."
            )
    source, sink = (read_name(reader, key, raw[key]) for key in ("input", "output"))
    items = _items(raw["equations"])
    discrete = any(isinstance(item, str) and re.search(r"\w\(z\)", item) for item in items)
    items = [_turned(_spaced(without_arguments(item))) if isinstance(item, str) else item for item in items]
    reader.survey(item for item in items if isinstance(item, str))
    defined = [_defined(reader, item) for item in items]
    items = _without_exponents(reader, items, [source, *defined])
    symbols = {word: reader.names.symbol(word) for word in (source, *defined)}
    _require_roles(defined, source, sink)
    edges: list[Edge] = []
    for item, word in zip(items, defined, strict=True):
        left, right, shown = _sides(reader, item, symbols)
        reader.shown.append(Chain(shown))
        edges += _edges(reader, symbols[word], left, right, list(symbols.values()))
    start, end = symbols[source].name, reader.names.symbol(sink).name
    if not any(edge.source == start for edge in edges):
        raise SymctrlError(f"The input {source} occurs in no equation.")
    gains = sp.Tuple(*(edge.gain for edge in edges))
    if gains.has(t):
        raise SymctrlError("A block depends on t. Write the equations in transforms, with s or z.")
    if gains.has(s) and gains.has(z):
        raise SymctrlError("The blocks hold both s and z, so it is unclear whether time is continuous or discrete.")
    reader.shown.append(say("Find {}.", over(name(end), name(start))))
    signals = tuple(symbols[word].name for word in defined)
    return FlowGraph(signals, tuple(edges), start, end, gains.has(z) or (discrete and not gains.has(s)))


def _items(given: Any) -> list[Any]:
    if isinstance(given, Mapping):
        given = [sp.Eq(a, b, evaluate=False) if isinstance(a, sp.Symbol) else f"{a} = {b}" for a, b in given.items()]
    items: list[Any] = []
    for whole in given if isinstance(given, (list, tuple)) else [given]:
        if isinstance(whole, str):
            whole = re.sub(r"\\(?:begin|end)\{(?:align|gather)\w*\*?\}|[&$]", "", whole).replace("\\\\", "\n")
        items += [whole] if isinstance(whole, str) and whole.count("=") == 1 else items_of(whole)
    if not items or not all(isinstance(item, (str, sp.Eq)) for item in items):
        raise SymctrlError(f"equations must be text such as {_EXAMPLE}, one equation for each signal.")
    if len(items) > limits.ORDER:
        raise SymctrlError(f"The diagram is over the limit of {limits.ORDER} signals.")
    return [item.strip(" \t\r\n,;\"'") if isinstance(item, str) else item for item in items]


def _spaced(text: str) -> str:
    """G1G2E is a product of three."""
    return _RUN_TOGETHER.sub(lambda match: re.sub(r"(?<=\d)(?=[A-Z])", " ", match[0]), text)


def _without_exponents(reader: Reader, items: list[Any], signals: Sequence[str]) -> list[Any]:
    """Where E is a signal, 10E-2W may be its term rather than a power of ten. So is 2E1, beside a signal E1."""
    sides = " ; ".join(item.partition("=")[2] for item in items if isinstance(item, str))
    for signal in (signal for signal in signals if re.fullmatch(r"[Ee]\d*", signal)):
        follows = r"(?!\d)" if signal[1:] else r"(?=[-+]\d)"
        glued = re.compile(rf"(?<![\w.])(\d+(?:\.\d*)?|\.\d+){signal}{follows}")
        numbers = glued.findall(sides)
        if numbers and (signal[1:] or not re.search(rf"(?<![A-Za-z_]){signal}(?!\w)", glued.sub("", sides))):
            reader.names.note(f"In {numbers[0]}{signal}, {signal} was read as the signal, and not as a power of ten.")
            items = [glued.sub(rf"\1*{signal} ", item) if isinstance(item, str) else item for item in items]
        elif numbers and (signal == "e" or set(numbers) == {"1"}):
            reader.names.note(f"In {numbers[0]}{signal}, {signal} was read as a power of ten, and not as the signal.")
        elif numbers:
            raise SymctrlError(
                f"In {numbers[0]}{signal}, {signal} may be the signal or begin a power of ten. "
                f"Write {numbers[0]}*{signal} for the signal, or the number in decimals."
            )
    return items


def _turned(text: str) -> str:
    """R - Y = E is the equation of E."""
    match = re.fullmatch(r"([^=]*\S\s*[-+−][^=]*[^\s=)\]])\s*=\s*([^\W\d]\w*)\s*", text)
    is_sum = match and re.search(r"\S\s*[-+−]", re.sub(r"\([^()]*\)", "x", match[1]))
    return f"{match[2]} = {match[1]}" if match and is_sum and not re.search(r"\b[sz]", match[1]) else text


def _defined(reader: Reader, item: Any) -> str:
    """The signal that an equation is about: the last name on its left side, as in (s + 1) Y = U."""
    if isinstance(item, sp.Eq):
        names = sorted(symbol.name for symbol in item.lhs.free_symbols if symbol.name not in ("s", "z"))
        if len(names) == 1:
            return str(names[0])
    elif item.count("=") == 1 and item.partition("=")[0].strip():
        words = reader.text("equations", item.partition("=")[0], Text.words)
        if words := [word for word in words if word not in ("s", "z")]:
            return re.sub(r"^[sz](?=[A-Z])", "", words[-1])
    raise SymctrlError(
        f"Each equation needs a signal ahead of one equals sign, as in {_EXAMPLE}. See {str(item)[:40]!r}."
    )


def _require_roles(defined: Sequence[str], source: str, sink: str) -> None:
    keys = [spelling_key(word) for word in defined]
    if twice := next((word for word in defined if keys.count(spelling_key(word)) > 1), None):
        raise SymctrlError(f"{twice} has two equations. Put each signal on the left of one equation only.")
    if spelling_key(source) in keys:
        raise SymctrlError(
            f"The input {source} has an equation of its own, so it does not come from outside. To open the loop "
            "there, leave that equation out."
        )
    if spelling_key(sink) not in keys:
        hint = suggestion(sink, defined) or f" There are equations for {', '.join(defined)}."
        raise SymctrlError(f"The output {sink} has no equation.{hint}")


def _sides(reader: Reader, item: Any, symbols: Mapping[str, sp.Symbol]) -> tuple[sp.Expr, sp.Expr, Node]:
    if isinstance(item, sp.Eq):
        left, right = (reader.objects.scalar(side, "equations") for side in item.args)
        return left, right, equal(left, right)
    return reader.text("equations", item, partial(_of_text, reader, symbols))


def _of_text(reader: Reader, symbols: Mapping[str, sp.Symbol], text: Text) -> tuple[sp.Expr, sp.Expr, Node]:
    scope = reader.scope.but(
        variables=(*sorted(symbols, key=len, reverse=True), "s", "z"),
        matrices=False,
        values={spelling_key(word): symbol for word, symbol in symbols.items()},
    )
    tree, builder = text.formula(scope), Builder(text.source, scope)
    if tree.kind != "relation" or tree.text != "=":
        raise builder.fail(f"an equation such as {_EXAMPLE} is needed here.", tree)
    left, right = (finite("equations", builder.scalar(side)) for side in tree.children)
    return left, right, as_written(tree, scope)


def _edges(reader: Reader, own: sp.Symbol, left: sp.Expr, right: sp.Expr, signals: list[sp.Symbol]) -> Iterator[Edge]:
    ahead = list(_terms(left, signals))
    scale = sp.Add(*(gain for signal, gain in ahead if signal == own))
    if scale == 0:
        raise SymctrlError(f"Write the equation of {own} with {own} alone on its left side.")
    terms = [*_terms(right, signals), *((signal, -gain) for signal, gain in ahead if signal != own)]
    for signal, gain in sorted(terms, key=lambda term: signals.index(term[0]) if term[0] in signals else -1):
        if signal is not None:
            yield Edge(signal.name, own.name, gain / scale)
        elif gain != 0:
            _set_aside(reader, own, gain, signals)


def _terms(expr: sp.Expr, signals: list[sp.Symbol]) -> Iterator[tuple[sp.Symbol | None, sp.Expr]]:
    """Each signal with its gain. Branches that were written apart stay apart, and a sum of blocks stays one."""
    if expr in signals or not expr.has(*signals):
        yield (expr, sp.S.One) if expr in signals else (None, expr)
        return
    if expr.is_Add:
        yield from (term for part in expr.args for term in _terms(part, signals))
        return
    gain, rest = expr.as_independent(*signals, as_Add=False)
    if not (rest.is_Add or rest.is_Symbol):
        raise SymctrlError(f"The equations must be linear in the signals, but one holds {rest}.")
    yield from ((signal, gain * inner) for signal, inner in _terms(rest, signals))


def _set_aside(reader: Reader, own: sp.Symbol, term: sp.Expr, signals: list[sp.Symbol]) -> None:
    """A term without a known signal belongs to another input, unless it looks like a slip."""
    names = term.free_symbols - {s, z}
    if not names:
        raise SymctrlError(f"In the equation of {own}, the term {term} multiplies no signal.")
    for stranger in sorted(names, key=str):
        if like := next((x for x in signals if x.name.lower() == stranger.name.lower()), None):
            raise SymctrlError(f"In the equation of {own}, {stranger} is no signal. Did you mean {like}?")
    reader.names.note(
        f"In the equation of {own}, the term {term} was taken to come from another input, and was set to zero."
    )
