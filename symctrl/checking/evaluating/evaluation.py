"""The value of one side of a line, with the names that the writer has defined."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import Any, Literal

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.loops.frequency import omega
from symctrl.algebra.premises import Undecided
from symctrl.algebra.shapes import as_matrix
from symctrl.algebra.symbols import epsilon
from symctrl.algebra.walking import symbols_in
from symctrl.checking.comparing.outcome import Setting, Written
from symctrl.checking.comparing.shaping import UNIT
from symctrl.checking.evaluating.evaluator import Evaluator
from symctrl.checking.evaluating.meanings import Glossary, Meaning, Reading
from symctrl.checking.evaluating.numerals import rounded_numbers, whole_measures
from symctrl.checking.evaluating.operators import TRANSFORMS, length
from symctrl.checking.page.units import without_marks
from symctrl.derivation.display import Node, Words
from symctrl.errors import SymctrlError
from symctrl.reading.build import Builder
from symctrl.reading.reader import Reader
from symctrl.reading.scope import Scope, spelling_key
from symctrl.reading.syntax.tree import Tree
from symctrl.reading.text import Text
from symctrl.reading.written import as_written

Kind = Literal["value", "list", "row", "condition"]

_WORDS = {"yes": True, "true": True, "no": False, "false": False, "none": None}
_TYPED_ALIKE = {"w": "omega", "omega": "w", "wn": "omegan", "omegan": "wn"}
_MOST_DECIMALS = 2000


class Evaluation:
    """Reads formulas in the names of one problem and one writer."""

    def __init__(
        self, reader: Reader, setting: Setting, substitution: Mapping[sp.Symbol, sp.Expr], key: Callable[[str], str]
    ) -> None:
        self.reader, self.setting, self.substitution = reader, setting, dict(substitution)
        self.glossary = Glossary(key)
        self.parameters = dict(reader.names.symbols)
        self.pending_functions: set[str] = set()
        self.variables: set[str] = set()
        # Whether ω and w are the variable of a frequency response.
        self.has_frequency = False

    @property
    def meanings(self) -> dict[str, Meaning]:
        return self.glossary.meanings

    @contextmanager
    def using(self, meanings: dict[str, Meaning]) -> Iterator[None]:
        """Read with other meanings of the names for a while."""
        before, self.glossary.meanings = self.glossary.meanings, meanings
        try:
            yield
        finally:
            self.glossary.meanings = before

    @property
    def known_symbols(self) -> set[sp.Symbol]:
        variables = [*sp.symbols("s z t"), self.setting.time.variable, *[omega] * self.has_frequency]
        return {*self.parameters.values(), *variables, UNIT, epsilon}

    def _scope(self, text: Text) -> Scope:
        time, words = self.setting.time, set(text.words())
        eigenvalue = self.substitution.get(time.frequency, time.frequency)  # so that rank(A - λI) can drop
        aliases = {"I": UNIT, "eps": epsilon, "lambda": eigenvalue, "e": sp.E}
        aliases |= {"n": time.variable} if time.discrete else {}
        aliases |= dict.fromkeys(self.variables, time.frequency)
        aliases |= dict.fromkeys(("omega", "w") * self.has_frequency, omega)
        aliases |= {other: self.parameters[name] for name, other in _TYPED_ALIKE.items() if name in self.parameters}
        aliases = {word: value for word, value in aliases.items() if word not in self.parameters}
        callable_names = {name for name, meaning in self.glossary.meanings.items() if meaning.variable is not None}
        symbols = dict(self.parameters)
        variables = (time.variable.name, time.frequency.name, *(["n"] if "n" in aliases and "k" not in words else []))
        return Scope(
            replace(self.reader.names, symbols=symbols),
            variables,
            time,
            imaginary=True,
            values=aliases | {name: meaning.theirs for name, meaning in self.glossary.meanings.items()},
            functions={
                name: _unknown_function(name, symbols)
                for name in (*self.pending_functions, *callable_names, *TRANSFORMS)
            }
            | {"log10": lambda value, primes: sp.log(value) / sp.log(10), "length": length},
        )

    def read(self, text: str, kind: Kind = "value", degrees: bool = False, digits: int = 0) -> Reading:
        """A whole measure with at least `digits` digits may be rounded; with none, only decimals may."""
        return self._read(text, kind, degrees, digits)

    def glance(self, text: str, kind: Kind = "value") -> Reading:
        """As `read`, where only the value matters and not how far rounding may have moved it."""
        return self._read(text, kind, False, None)

    def _read(self, text: str, kind: Kind, degrees: bool, digits: int | None) -> Reading:
        text = without_marks(text)
        if kind == "list" and re.fullmatch(r"\s*[-+−]?[\d./]+(?:\s+[-+−]?[\d./]+)+\s*", text):
            kind = "row"
        if text.strip().lower() in _WORDS:
            value = Written(_WORDS[text.strip().lower()])
            return Reading(Words(text.strip()), value, value)
        try:
            return self.reader.text(
                "this line",
                text,
                partial(self._evaluated, kind, degrees, digits),
                commas_first=kind == "value" and _has_decimal_commas(text),
            )
        except Undecided:
            raise SymctrlError("its value depends on a sign that the assumptions leave open.") from None

    def shown(self, text: str) -> Node:
        """How a label was read, without working it out."""
        return self.reader.text(
            "this line", without_marks(text), lambda cut: as_written(cut.formula(self._scope(cut)), self._scope(cut))
        )

    def _evaluated(self, kind: Kind, degrees: bool, least_digits: int | None, text: Text) -> Reading:
        scope = self._scope(text)
        tree = (
            text.table(scope)
            if kind == "row" or re.search(r"^[^\[(\\]*;[^\])]*$", text.source.text)
            else text.formula(scope)
        )

        paths = [] if least_digits is None else _paths_to(self._doubtful_parts(tree, degrees, least_digits), tree)
        numerals = (path[-1].text for path in paths if path[-1].kind == "number")
        digits = min((len(Decimal(numeral).as_tuple().digits) for numeral in numerals), default=None)

        def written(trusting: bool) -> tuple[Written, Evaluator]:
            evaluator = Evaluator(text.source, scope, self.glossary, self.setting, trusting, degrees)
            value = self._put(_values(evaluator, tree, kind))
            variants = tuple(self._put(_values(evaluator.moving(path), tree, kind)) for path in paths)
            return Written(value, variants, digits), evaluator

        theirs, evaluator = written(trusting=True)
        slip = any(meaning.slip for meaning in evaluator.used)
        rounded = any(meaning.rounded for meaning in evaluator.used)
        right = written(trusting=False)[0] if slip or rounded else theirs
        explicit = not evaluator.solved_for_them and not any(meaning.given for meaning in evaluator.used)
        unknowns = {symbol for symbol in scope.names.symbols.values() if symbol not in self.known_symbols}
        if any(part.kind == "total" for part in tree.walk()):  # the p of a sum over roots is bound
            unknowns &= symbols_in(theirs.value)

        def terms() -> list[Any]:
            return [self._put(evaluator.value(part)) for part in _summands(tree)]

        return Reading(
            as_written(tree, scope), right, theirs, terms, slip, rounded, explicit, unknowns, text.source.text
        )

    def _doubtful_parts(self, tree: Tree, degrees: bool, least_digits: int) -> list[Tree]:
        """The numbers that may have been rounded, and the names that stand for such."""
        parts = rounded_numbers(tree)
        if len(parts) > _MOST_DECIMALS:
            raise SymctrlError(f"it has more than {_MOST_DECIMALS} decimals. Write its entries one to a line.")
        parts += [part for part in whole_measures(tree, degrees) if len(part.text) >= least_digits > 0]
        for part in tree.walk():
            meaning = self.meanings.get(spelling_key(part.text)) if part.kind == "name" else None
            if meaning is not None and meaning.doubt:
                parts.append(part)
        return parts

    def _put(self, value: Any) -> Any:
        if isinstance(value, tuple):
            return tuple(map(self._put, value))
        return value.xreplace(self.substitution) if self.substitution and hasattr(value, "xreplace") else value


def _paths_to(parts: Sequence[Tree], root: Tree) -> list[tuple[Tree, ...]]:
    """For each part, the trees that hold it, from the root down to itself."""
    paths: dict[int, tuple[Tree, ...]] = {id(root): (root,)}
    for tree in root.walk() if parts else ():
        paths |= {id(child): (*paths[id(tree)], child) for child in tree.children}
    return [paths[id(part)] for part in parts]


def _has_decimal_commas(text: str) -> bool:
    """In 0,5 e^-t and 1,25t no list is meant; in 1,2 one may be."""
    return (
        bool(re.search(r"(?<![\d.])0,\d|\d,\d+\s*[A-Za-z(*]", text))
        and "[" not in text
        and not re.search(r"\d,\d+\s*[ij]\b", text)
    )


def _unknown_function(name: str, symbols: dict[str, sp.Symbol]) -> Callable[..., Any]:
    """A function that a later line defines, such as α0(t), is an unknown until then."""
    return lambda *arguments, primes: symbols.setdefault(name, sp.Symbol(name))


def _values(evaluator: Builder, tree: Tree, kind: Kind) -> Any:
    if kind == "condition":
        both = evaluator.condition(tree)
        # The commas of 0 < K < 1, K > 4 can only mean "or".
        relations = sp.And.make_args(both)
        exclusive = tree.kind == "list" and all(r.is_Relational for r in relations) and Facts(relations).contradictory
        return sp.Or(*map(evaluator.condition, tree.children)) if exclusive else both
    if kind == "row":
        return tuple(as_matrix(evaluator.value(tree)))
    values = [
        value for item in (tree.children if tree.kind == "list" else [tree]) for value in evaluator.both_signs(item)
    ]
    return values[0] if len(values) == 1 else tuple(values)


def _summands(tree: Tree) -> list[Tree]:
    """The terms of a sum, also inside brackets with a sign or a number ahead."""
    tree = tree.bare
    if tree.kind == "total":  # a sum over roots has one fraction for each
        return []
    if tree.kind in ("sum", "neg"):
        return [part for child in tree.children for part in _summands(child)]
    if (
        tree.kind == "product"
        and tree.children[-1].bare.kind == "sum"
        and not any(c.mentions("s", "z") for c in tree.children[:-1])
    ):
        return _summands(tree.children[-1])
    return [tree]
