"""Reading the initial conditions of an equation."""

import re
from collections.abc import Mapping
from functools import partial
from itertools import pairwise
from typing import Any

import sympy as sp

from symctrl import limits
from symctrl.algebra.symbols import s, t, z
from symctrl.algebra.time import Time
from symctrl.algebra.transforms.initial_value_problem import InitialValueProblem
from symctrl.derivation.blocks import Chain
from symctrl.derivation.display import Name, Node, equal, listed, node
from symctrl.errors import SymctrlError
from symctrl.reading.build import Builder
from symctrl.reading.equations import INPUT, OUTPUT, with_primes
from symctrl.reading.items import without_and
from symctrl.reading.objects import nested
from symctrl.reading.reader import Reader
from symctrl.reading.scope import Scope, spelling_key
from symctrl.reading.syntax.tree import Tree
from symctrl.reading.text import Text
from symctrl.reading.written import as_written


def _as_value(*arguments: Any, primes: int) -> sp.Expr:
    raise SymctrlError("An initial value cannot be given by another value of a signal. Write it as in y(0)=1.")


def read_initial(
    reader: Reader, given: str, output: str = "x", time: Time | None = None
) -> dict[tuple[str, int], sp.Expr]:
    """`y(0)=1, y'(0)=0` or `y[-1]=2`, keyed by the signal and the order of its derivative, or its time.

    `output` is a further name of a signal. With a `time`, conditions that belong to the other time are refused.
    """
    from_zero = re.sub(r"\(0\^?\{?[-⁻]\}?\)", "(0)", with_primes(given))
    values, shown = reader.text(
        "initial", without_and(from_zero), partial(_conditions, reader.scope.but(time=time), output)
    )
    reader.shown.append(Chain(shown))
    return values


def _conditions(scope: Scope, output: str, text: Text) -> tuple[dict[tuple[str, int], sp.Expr], Node]:
    called = {spelling_key(word.text) for word, after in pairwise(text.tokens) if after.is_sign("(", "[", "'")}
    names = [name for name in called if OUTPUT.match(name) or INPUT.match(name) or name in ("x", output)]
    scope = scope.but(functions=dict.fromkeys(names, _as_value))
    tree = text.formula(scope)
    builder, values = Builder(text.source, scope), dict[tuple[str, int], sp.Expr]()
    for line in tree.children if tree.kind == "list" else [tree]:
        if line.kind != "relation" or set(line.text.split()) != {"="}:
            raise builder.fail("write initial conditions as y(0)=1, y'(0)=0, or as y[0]=1, y[1]=0.", line)
        for side in line.children[:-1]:
            key, value = _key(builder, side), builder.value(line.children[-1])
            if values.setdefault(key, value) != value:
                raise builder.fail("this is given twice, with different values.", side)
    return values, as_written(tree, scope)


def _key(builder: Builder, side: Tree) -> tuple[str, int]:
    name, time = side.text.rstrip("'"), builder.scope.time
    primes = len(side.text) - len(name)
    instant = builder.scalar(side.children[0]) if side.kind == "call" and builder.scope.defines(name) else sp.nan
    if not instant.is_Integer or (instant != 0 and primes) or abs(instant) > limits.DEGREE:
        raise builder.fail("this should be a value such as y(0), y'(0) or y[1].", side)
    if time is not None and (primes if time.discrete else instant != 0):
        wanted = "samples such as y[0] or y[-1]" if time.discrete else "values at t = 0, such as y'(0)"
        raise builder.fail(f"the initial conditions must be {wanted}.", side)
    return spelling_key(name), primes + int(instant)


def read_initial_values(reader: Reader, given: Any, problem: InitialValueProblem) -> dict[int, sp.Expr]:
    """Those that fix the solution, keyed by the order of the derivative or by the time."""
    if given is None or (isinstance(given, str) and given.strip().lower() in ("rest", "at rest", "zero")):
        return {}
    if isinstance(given, Mapping):
        values = {
            _position(key, problem): reader.expression("initial", value, reader.scope)[0]
            for key, value in given.items()
        }
    elif isinstance(given, str) and "=" in given:
        found = read_initial(reader, _usual_spelling(given, problem), problem.output, problem.time)
        if stranger := next((name for name, _ in found if name != problem.output), None):
            raise SymctrlError(
                f"initial may hold values of {problem.output} only, not of {stranger}. An input is zero before time 0."
            )
        values = {n: value for (_, n), value in found.items()}
    else:
        row = reader.matrix("initial", nested(given), reader.scope)
        if 1 not in row.shape:
            raise SymctrlError("initial must be conditions such as y(0)=1, or one row of values.")
        values = dict(enumerate(row))
    if any(value.is_Matrix or value.has(s, z, t, problem.time.variable, sp.oo, -sp.oo) for value in values.values()):
        raise SymctrlError("Each initial value must be one finite constant.")
    if not (isinstance(given, str) and "=" in given):
        reader.shown.append(Chain(listed(equal(initial_name(problem, n), value) for n, value in values.items())))
    wanted = _window(values, problem)
    if missing := [initial_text(problem, n) for n in wanted if n not in values]:
        reader.names.note(f"{' and '.join(missing)} {'is' if len(missing) == 1 else 'are'} not given, and taken as 0.")
    return {n: values.get(n, sp.S.Zero) for n in wanted}


def _usual_spelling(text: str, problem: InitialValueProblem) -> str:
    """y_0, dy/dt(0) and y(0+) as y[0], y'(0) and y(0)."""
    y = re.escape(problem.output)
    if problem.discrete:
        return re.sub(rf"(^|[,;\n])[^\S\n]*({y})(?:_\{{?(-?\d+)\}}?|(\d+))(?=\s*=)", r"\1\2[\3\4]", text)
    after = re.compile(r"\(0\^?\{?[+⁺]\}?\)")
    if after.search(text) and (
        max(problem.right, default=0) or sp.Tuple(problem.u, problem.forcing).has(sp.DiracDelta)
    ):
        raise SymctrlError(
            "An impulse or a derivative of the input can make the solution jump at 0, so give the values at 0-, not 0+."
        )
    return re.sub(rf"\bd({y})\s*/\s*dt\s*\(|\bD({y})\(", r"\1\2'(", after.sub("(0)", text))


def _position(key: Any, problem: InitialValueProblem) -> int:
    """The key of a dictionary of conditions: text such as y'(0), or sympy's y(0) and y(t).diff(t).subs(t, 0)."""
    if isinstance(key, sp.Subs) and key.point == (0,) and isinstance(key.expr, sp.Derivative):
        return int(key.expr.derivative_count)
    found = read_initial(Reader({}), f"{key} = 0", problem.output, problem.time)
    name, position = next(iter(found))
    if name != problem.output:
        raise SymctrlError(f"initial may hold values of {problem.output} only, not of {name}.")
    return position


def _window(values: Mapping[int, sp.Expr], problem: InitialValueProblem) -> range:
    """The derivatives, or the consecutive samples, that fix the solution."""
    n = problem.order
    first, last = min(values, default=0), max(values, default=0)
    starts = [min(problem.left), -n if last < 0 else 0, first] if problem.discrete else [0]
    start = next((start for start in starts if start <= first and last < start + n), None)
    if start is None and problem.discrete and min(problem.left) > 0 and first >= 0 and last < max(problem.left):
        return range(max(problem.left))
    if start is None:
        count = f"{n} initial value{'s' * (n != 1)}"
        which = " in a row" * (n > 1) if problem.discrete else f", up to {initial_text(problem, n - 1)}" * (n > 0)
        raise SymctrlError(
            f"An equation of order {n} takes {count}{which}, so {initial_text(problem, last)} does not fit."
        )
    if start + n < 0:
        raise SymctrlError(f"The initial samples must reach up to {initial_text(problem, -1)} at least.")
    return range(start, start + n)


def initial_text(problem: InitialValueProblem, n: int) -> str:
    return f"{problem.output}[{n}]" if problem.discrete else problem.output + "'" * n + "(0)"


def initial_name(problem: InitialValueProblem, n: int, meaning: Any = None) -> Name:
    if problem.discrete:
        return Name(problem.output, meaning, (node(n),), indexed=True)
    return Name(problem.output, meaning, (node(0),), primes=n)
