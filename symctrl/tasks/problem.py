"""A task's givens, read and checked."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symctrl.algebra.conjugates import with_explicit_j
from symctrl.algebra.facts import Facts
from symctrl.algebra.premises import Premises, relation, substituted
from symctrl.algebra.samples import Values, made_whole
from symctrl.algebra.symbols import k, s, t, z
from symctrl.algebra.systems import StateSpace, Transfer
from symctrl.algebra.time import Time
from symctrl.algebra.walking import expressions, mapped, symbols_in
from symctrl.derivation.blocks import Block, Chain, say
from symctrl.derivation.display import Name, node
from symctrl.errors import SymctrlError, is_misspelt, suggestion
from symctrl.reading.assumptions import declare_names, read_assumptions
from symctrl.reading.reader import Reader
from symctrl.tasks.declaration import Task
from symctrl.tasks.givens import chosen

_CONTRADICTION = "The assumptions contradict each other."


@dataclass(frozen=True)
class Problem:
    task: Task
    method: str
    givens: dict[str, Any]
    facts: Facts
    reader: Reader
    assumed: tuple[sp.Rel, ...]
    substitution: Values
    needed: tuple[sp.Rel, ...]
    whole: frozenset[sp.Symbol]

    @property
    def statement(self) -> tuple[Block, ...]:
        """The problem as it was read."""
        assumed = [say("Assume {}.", sp.And(*self.assumed))] if self.assumed else []
        options = [f"{key}: {value}" for key, value in self.givens.items() if isinstance(value, str)]
        options += [key for key, value in self.givens.items() if value is True]
        options += [
            "discrete time" for value in self.givens.values() if isinstance(value, StateSpace) and value.discrete
        ]
        return (*self.reader.shown, *assumed, *([say(f"({'; '.join(options)})")] if options else []))


def read_problem(task: Task, arguments: tuple[Any, ...], keywords: Mapping[str, Any]) -> Problem:
    raw = _by_keyword(task, arguments, keywords)
    method = raw.pop("method", None)
    reader = Reader({key: value for key, value in raw.items() if key not in ("form", "layout", *task.flags)})
    declare_names(reader, raw.get("assume"))
    givens = {}
    for given in task.givens:
        own = {key: raw[key] for key in given.keys if key in raw}
        if not own and given.required and len(given.keys) == 1:
            raise SymctrlError(f"{given.name} is missing: {task.name} needs {given.keys[given.name]}.")
        own |= {key: value for key, value in raw.items() if given.further and key not in task.keys}
        givens[given.name] = given.read(reader, own) if own or given.required else given.default
    assumed = (*read_assumptions(reader, raw.get("assume")), *reader.objects.relations())
    for stranger in sorted({x for one in assumed for x in one.free_symbols} - symbols_in(givens), key=str):
        reader.names.note(f"assume names {stranger}, which is not in the problem.")
    facts, substitution = _facts(assumed)
    if substitution:
        _require_parameters(substitution, reader, givens)
        givens = mapped(givens, lambda expr: with_explicit_j(expr.xreplace(substitution)))
        if any(expr.has(sp.zoo, sp.nan) for expr in expressions(givens)):
            raise SymctrlError("With the values in assume, the problem divides by zero.")
    point = _operating_point(givens)
    known = {x: value for x, value in point.items() if value is not None}
    at_point = mapped(givens, lambda expr: expr.xreplace(known)) if known else None
    variables = _variables(reader, givens)
    domain = _real_domain([givens, at_point])
    bounds = [one for one in domain if not one.free_symbols & variables and facts.holds(one) is None]
    facts = facts.plus(*bounds)
    needed = tuple(one for one in bounds if not one.free_symbols & point.keys())  # a state is no parameter
    whole = _whole_parameters(givens, variables, facts)
    for symbol in sorted(whole, key=str):
        reader.names.note(f"{symbol} is in the exponent of a negative number, so it was read as a whole number.")
    if method is None:
        method = task.choose(**givens) if task.choose else next(iter(task.methods))
    method = chosen("method", method, tuple(task.methods))
    return Problem(task, method, givens, facts, reader, assumed, substitution, needed, whole)


def _variables(reader: Reader, givens: Mapping[str, Any]) -> set[sp.Symbol]:
    """Those of s, z, t and k that the problem holds, and not as parameters."""
    labels = [block.first for block in reader.shown if isinstance(block, Chain) and isinstance(block.first, Name)]
    variables = {x for x in (s, z, t, k) if any(node(x) in label.arguments for label in labels)}
    for time in (getattr(given, "time", None) for given in givens.values()):
        variables |= {time.variable, time.frequency} if isinstance(time, Time) else set()
    signals = [given for given in givens.values() if not isinstance(given, Transfer)]  # in G(z), k is a gain
    return variables & (symbols_in(signals) | (symbols_in(dict(givens)) - {k}))


def _require_parameters(substitution: Values, reader: Reader, givens: Mapping[str, Any]) -> None:
    """A value for the s of F(s), or for the t of an input, would make another problem of it."""
    if fixed := _variables(reader, givens) & substitution.keys():
        raise SymctrlError(
            f"{min(map(str, fixed))} is a variable of this problem, so assume cannot give it a value. "
            "Put the value into the result."
        )


def _operating_point(givens: Mapping[str, Any]) -> dict[sp.Symbol, sp.Expr | None]:
    """The states and inputs of a nonlinear model, each with its value where that is given."""
    models = (given for given in givens.values() if hasattr(given, "at"))
    return {x: value for m in models for x, value in zip(getattr(m, "variables", m.states), m.at, strict=True)}


def _real_domain(givens: Any) -> list[sp.Rel]:
    """A problem that holds sqrt(k) is real only where k >= 0, and one with a^b or log(a) only where a > 0.

    The inverse functions have their domains too.
    """
    parts = {
        part
        for expr in expressions(givens)
        for part in expr.atoms(sp.Pow, sp.log, sp.asin, sp.acos, sp.acosh, sp.atanh)
        if not (part.is_Pow and part.exp.is_Integer) and part.free_symbols <= expr.free_symbols
    }
    powers = {part for part in parts if part.is_Pow}
    bases = {p.base for p in powers if p.exp.is_Rational and p.free_symbols}
    raised = {p.base for p in powers if p.base.free_symbols and p.exp.free_symbols and not p.exp.has(k)}
    for call in (call for call in parts - powers if call.free_symbols):
        inner = call.args[0]
        margin = {sp.log: inner, sp.acosh: inner - 1}.get(call.func, 1 - inner**2)
        (raised if call.func in (sp.log, sp.atanh) else bases).add(margin)
    return [
        relation(base, ">" if base in raised else ">=")
        for base in sorted(bases | raised, key=sp.default_sort_key)
        if not base.has(s, z, t, sp.I) and not (base in raised and base.has(k))
    ]


def _whole_parameters(givens: Mapping[str, Any], variables: set[sp.Symbol], facts: Facts) -> frozenset[sp.Symbol]:
    """A problem that holds (-1)^n is real only where n is whole. The assumptions may rule that out."""
    whole = frozenset(
        symbol
        for expr in expressions(dict(givens))
        for power in expr.atoms(sp.Pow)
        if not power.exp.is_Number and power.base.is_negative and not power.exp.has(*variables, s, z, t)
        if power.exp.is_polynomial() and all(number.is_Integer for number in power.exp.atoms(sp.Number))
        for symbol in power.exp.free_symbols & expr.free_symbols
    )
    return whole if whole and made_whole(facts.points(whole, 3), whole, facts.relations) else frozenset()


def _by_keyword(task: Task, arguments: tuple[Any, ...], keywords: Mapping[str, Any]) -> dict[str, Any]:
    keys = list(task.keys)
    raw = {key: value for key, value in keywords.items() if value is not None}
    for key in raw:
        if key not in keys and (not task.takes(key) or is_misspelt(key, keys)):
            hint = suggestion(key, keys) or f" It takes {', '.join(keys)}."
            raise SymctrlError(f"{task.name} has no given called {key}.{hint}")
    if len(arguments) > 1:
        raise SymctrlError(f"Only {keys[0]} may be passed by position; name the other givens.")
    if arguments and keys[0] in raw:
        raise SymctrlError(f"{keys[0]} is given twice.")
    return ({keys[0]: arguments[0]} if arguments and arguments[0] is not None else {}) | raw


def _facts(relations: tuple[sp.Rel, ...]) -> tuple[Facts, Values]:
    """An equation among the assumptions is solved, and its value put into the problem."""
    facts: Facts | None = Facts(one for one in relations if one.rel_op != "==")
    substitution: Values = {}
    for equation in (one for one in relations if one.rel_op == "=="):
        left, right = equation.lhs.xreplace(substitution), equation.rhs.xreplace(substitution)
        if facts is None or left == right:
            continue
        if (left - right).is_nonzero:
            raise SymctrlError(_CONTRADICTION)
        change = {left: right}
        if not left.is_Symbol or right.has(left):
            solved, unsolved = Premises(facts).zeros(left - right)
            if len(solved) != 1 or unsolved:
                raise SymctrlError(f"I cannot use {left} = {right}. Write an equation in assume as name = value.")
            change = solved[0].substitution
        facts = substituted(facts, change)
        substitution = {old: new.xreplace(change) for old, new in substitution.items()} | change
    if facts is None or facts.contradictory:
        raise SymctrlError(_CONTRADICTION)
    return facts, substitution
