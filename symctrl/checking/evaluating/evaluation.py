"""The value of one side of a line, with the names that the writer has defined."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.frequency import omega
from symctrl.algebra.premises import Undecided
from symctrl.algebra.signals import NotASignal, normal_form
from symctrl.algebra.symbols import epsilon
from symctrl.algebra.time import CONTINUOUS, DISCRETE, Time
from symctrl.checking.comparing.comparison import UNIT, shaped_like
from symctrl.checking.comparing.outcome import MAGNIFICATION, Setting, Written
from symctrl.checking.evaluating.numerals import half_digit, rounded_numbers, whole_measures
from symctrl.checking.page.units import without_marks
from symctrl.derivation.display import Node, Words
from symctrl.errors import SymctrlError
from symctrl.reading import functions
from symctrl.reading.build import Builder, is_matrix
from symctrl.reading.reader import Reader, Text
from symctrl.reading.scope import Scope, spelling_key
from symctrl.reading.source import Source
from symctrl.reading.tree import Tree
from symctrl.reading.written import as_written
from symctrl.tasks.responses.transition_checks import transition_matrix
from symctrl.tasks.transforms.inversion import inverse_transform

_WORDS = {"yes": True, "true": True, "no": False, "false": False, "none": None}
_MOST_DECIMALS = 400


@dataclass(frozen=True)
class Meaning:
    """What a name stands for: as the writer has it, and as it should be. It is `given` if they never wrote it.

    The `unit` of an angle says whether the values are in degrees or in radians.
    `doubt` is how far the rounding of the decimals that define it moves it, as in a variant of `Written`.
    """

    theirs: Any
    right: Any
    variable: sp.Symbol | None = None
    slip: bool = False
    rounded: bool = False
    given: bool = False
    unit: str = ""
    doubt: Any = 0


@dataclass
class Reading:
    """One side of a line. `right` takes each name as it should be, and `theirs` as it was written."""

    shown: Node
    right: Written
    theirs: Written
    terms: Callable[[], list[Any]] = list
    slip: bool = False
    rounded: bool = False
    explicit: bool = True
    unknowns: set[sp.Symbol] = field(default_factory=set)
    typed: str = ""
    in_radians: bool = False


class _Evaluator(Builder):
    """`compounds` are formulas such as T^-1 to which the writer has given a value of their own.

    With `degrees`, every angle is a number of degrees, as on a calculator in that mode.
    """

    def __init__(
        self, source: Source, scope: Scope, reader: "Evaluation", trusting: bool, moved: Tree | None, degrees: bool
    ) -> None:
        super().__init__(source, scope)
        self.reader, self.trusting, self.moved = reader, trusting, moved
        self.radian = 180 / sp.pi if degrees else sp.S.One
        self.used: list[Meaning] = []
        self.solved_for_them = False

    def value(self, tree: Tree) -> Any:
        if self.trusting and tree.kind in ("power", "call") and self.reader.compounds:
            meaning = self.reader.compounds.get(self.reader.key(self.source.text[tree.start : tree.end]))
            if meaning is not None:
                return self._use(meaning)
        return super().value(tree)

    def _use(self, meaning: Meaning) -> Any:
        self.used.append(meaning)
        value = meaning.theirs if self.trusting else meaning.right
        scale = {"rad": self.radian, "deg": self.radian * sp.pi / 180}.get(meaning.unit)
        return value if scale is None else value * scale

    def _degrees(self, tree: Tree) -> sp.Expr:
        return super()._degrees(tree) * self.radian

    def _number(self, tree: Tree) -> sp.Expr:
        return super()._number(tree) + (half_digit(tree.text) / MAGNIFICATION if tree is self.moved else 0)

    def _power(self, tree: Tree) -> Any:
        """A moved exponent would be a root of huge order, so the power is moved along its tangent."""
        base, raised = tree.children
        if not any(part is self.moved for part in raised.walk()):
            return super()._power(tree)
        shifted, moved, self.moved = self.scalar(raised), self.moved, None
        power, change = super()._power(tree), shifted - self.scalar(raised)
        self.moved = moved
        return power if is_matrix(power) or power == 0 else power * (1 + change * sp.log(self.scalar(base)))

    def _name(self, tree: Tree) -> Any:
        meaning = self.reader.meanings.get(spelling_key(tree.text))
        if meaning is not None and tree is self.moved:
            meaning = replace(meaning, theirs=meaning.theirs + meaning.doubt, right=meaning.right + meaning.doubt)
        return super()._name(tree) if meaning is None else self._use(meaning)

    def _sum(self, tree: Tree) -> Any:
        terms = [self.value(term) for term in tree.children]
        matrix = next(filter(is_matrix, terms), None)
        return self._added(
            terms if matrix is None else [t if is_matrix(t) else shaped_like(t, matrix) for t in terms], tree
        )

    def _times(self, left: Any, right: Any, tree: Tree) -> Any:
        if is_matrix(right) and not is_matrix(left):
            left = left.xreplace({UNIT: sp.S.One})
        return super()._times(left, right, tree)

    def _matrix_power(self, base: sp.MatrixBase, exponent: sp.Expr, tree: Tree) -> Any:
        shift = exponent - DISCRETE.variable
        if not shift.is_Integer:
            return super()._matrix_power(base, exponent, tree)
        self.solved_for_them = True
        return transition_matrix(functions.square(base), DISCRETE, self.reader.setting.facts).xreplace(
            {DISCRETE.variable: exponent}
        )

    def _prime(self, tree: Tree) -> Any:
        value = self.value(tree.children[0])
        t = CONTINUOUS.variable
        return value.diff(t) if tree.children[0].kind != "matrix" and value.has(t) else super()._prime(tree)

    def _call(self, tree: Tree) -> Any:
        name = tree.text.rstrip("'")
        if (
            self.reader.initial
            and (key := self.reader.key(self.source.text[tree.start : tree.end])) in self.reader.initial
        ):
            return self._use(self.reader.initial[key])
        meaning = self.reader.meanings.get(spelling_key(name))
        if meaning is not None and name in self.scope.functions:
            value, variable = self._use(meaning), meaning.variable
            if len(tree.children) != 1 or variable is None or not isinstance(value, (sp.Expr, sp.MatrixBase)):
                raise self.fail(f"{name} takes one argument.", tree)
            value = value.diff(variable, len(tree.text) - len(name)) if name != tree.text else value
            inner = self.value(tree.children[0])
            if is_matrix(inner) and len(inner) > 1 and not is_matrix(value) and value.is_polynomial(variable):
                return _at_matrix(sp.Poly(value, variable), functions.square(inner))
            steps = {step: sp.Heaviside(step.args[0], 1) for step in value.atoms(sp.Heaviside)}
            argument = self.scalar(tree.children[0])
            return (value.xreplace(steps) if argument.is_number else value).xreplace({variable: argument})
        if name in _TRANSFORMS or name in ("exp", "expm"):
            argument = self.value(tree.children[0])
            if name in _TRANSFORMS or is_matrix(argument):
                self.solved_for_them = True
                return _TRANSFORMS.get(name, _exponential)(argument, self.reader.setting)
        if self.radian != 1 and name in ("sin", "cos", "tan") and len(tree.children) == 1:
            return functions.SCALAR[name](self.scalar(tree.children[0]) / self.radian)
        if self.radian != 1 and name in ("asin", "acos", "atan", "atan2", "arg"):
            return super()._call(tree) * self.radian
        return super()._call(tree)


def _at_matrix(poly: sp.Poly, matrix: sp.ImmutableMatrix) -> sp.ImmutableMatrix:
    result = 0 * matrix
    for coefficient in poly.all_coeffs():
        result = result * matrix + coefficient * sp.ImmutableMatrix.eye(matrix.rows)
    return result


def _exponential(matrix: sp.MatrixBase, setting: Setting) -> Any:
    t = CONTINUOUS.variable
    slope = functions.square(matrix.diff(t) if matrix.has(t) else matrix)
    if slope.has(t) or (matrix.has(t) and any(matrix.xreplace({t: sp.S.Zero}))):
        raise SymctrlError("I can only take the exponential of a constant matrix, or of one times t.")
    Phi = transition_matrix(slope, CONTINUOUS, setting.facts)
    return Phi if matrix.has(t) else Phi.xreplace({t: sp.S.One})


def _forward(time: Time, signal: Any, setting: Setting) -> Any:
    if is_matrix(signal):
        return signal.applyfunc(lambda entry: _forward(time, entry, setting))
    try:
        return normal_form(signal, time, setting.facts).transform()
    except NotASignal:
        raise SymctrlError("I cannot transform this signal.") from None


_TRANSFORMS: dict[str, Callable[[Any, Setting], Any]] = {
    "laplace": partial(_forward, CONTINUOUS),
    "ztrans": partial(_forward, DISCRETE),
    "ilaplace": lambda F, setting: inverse_transform(F, CONTINUOUS, setting.facts),
    "iztrans": lambda F, setting: inverse_transform(F, DISCRETE, setting.facts),
}


class Evaluation:
    """Reads formulas in the names of one problem and one writer."""

    def __init__(
        self, reader: Reader, setting: Setting, substitution: Mapping[sp.Symbol, sp.Expr], key: Callable[[str], str]
    ) -> None:
        self.reader, self.setting, self.substitution, self.key = reader, setting, dict(substitution), key
        self.parameters = dict(reader.names.symbols)
        self.meanings: dict[str, Meaning] = {}
        self.compounds: dict[str, Meaning] = {}
        # Values such as y(0) and y[-1], which the formula of y need not give.
        self.initial: dict[str, Meaning] = {}
        self.pending_functions: set[str] = set()
        self.variables: set[str] = set()
        # Whether ω and w are the variable of a frequency response.
        self.has_frequency = False

    @property
    def known_symbols(self) -> set[sp.Symbol]:
        variables = [*sp.symbols("s z t"), self.setting.time.variable, *[omega] * self.has_frequency]
        return {*self.parameters.values(), *variables, UNIT, epsilon}

    def _scope(self, text: Text) -> Scope:
        time, words = self.setting.time, set(text.words())
        aliases = {"I": UNIT, "eps": epsilon, "lambda": time.frequency, "e": sp.E} | (
            {"n": time.variable} if time.discrete else {}
        )
        aliases |= dict.fromkeys(self.variables, time.frequency)
        aliases |= dict.fromkeys(("omega", "w") * self.has_frequency, omega)
        aliases = {word: value for word, value in aliases.items() if word not in self.parameters}
        callable_names = {name for name, meaning in self.meanings.items() if meaning.variable is not None}
        symbols = dict(self.parameters)
        variables = (time.variable.name, time.frequency.name, *(["n"] if "n" in aliases and "k" not in words else []))
        return Scope(
            type(self.reader.names)(
                self.reader.names.alone, self.reader.names.declared, symbols, self.reader.names.notes
            ),
            variables,
            time,
            imaginary=True,
            values=aliases | {name: meaning.theirs for name, meaning in self.meanings.items()},
            functions={
                name: _unknown_function(name, symbols)
                for name in (*self.pending_functions, *callable_names, *_TRANSFORMS)
            }
            | {"log10": lambda value, primes: sp.log(value) / sp.log(10)},
        )

    def read(self, text: str, kind: str = "value", degrees: bool = False, digits: int = 0) -> Reading:
        """`kind` is value, list, row or condition. A whole measure with at least `digits` digits may be rounded."""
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
                partial(self._read, kind, degrees, digits),
                commas_first=kind == "value" and _has_decimal_commas(text),
            )
        except Undecided:
            raise SymctrlError("its value depends on a sign that the assumptions leave open.") from None

    def shown(self, text: str) -> Node:
        """How a label was read, without working it out."""
        return self.reader.text(
            "this line", without_marks(text), lambda cut: as_written(cut.formula(self._scope(cut)), self._scope(cut))
        )

    def _read(self, kind: str, degrees: bool, least_digits: int, text: Text) -> Reading:
        scope = self._scope(text)
        tree = (
            text.table(scope)
            if kind == "row" or re.search(r"^[^\[(\\]*;[^\])]*$", text.source.text)
            else text.formula(scope)
        )

        def run(trusting: bool, moved: Tree | None = None) -> tuple[Any, _Evaluator]:
            evaluator = _Evaluator(text.source, scope, self, trusting, moved, degrees)
            return self._put(_values(evaluator, tree, kind)), evaluator

        decimals = rounded_numbers(tree)[:_MOST_DECIMALS]
        decimals += [part for part in whole_measures(tree, degrees) if len(part.text) >= least_digits > 0]
        digits = min((len(Decimal(part.text).as_tuple().digits) for part in decimals), default=None)
        names = ((part, self.meanings.get(spelling_key(part.text))) for part in tree.walk() if part.kind == "name")
        decimals += [part for part, meaning in names if meaning is not None and meaning.doubt]

        def written(trusting: bool, value: Any) -> Written:
            return Written(value, tuple(run(trusting, part)[0] for part in decimals), digits)

        value, evaluator = run(trusting=True)
        theirs = written(True, value)
        slip, rounded = (any(getattr(meaning, flag) for meaning in evaluator.used) for flag in ("slip", "rounded"))
        right = written(False, run(trusting=False)[0]) if slip or rounded else theirs
        explicit = not evaluator.solved_for_them and not any(meaning.given for meaning in evaluator.used)
        unknowns = {symbol for symbol in scope.names.symbols.values() if symbol not in self.known_symbols}

        def terms() -> list[Any]:
            return [self._put(evaluator.value(part)) for part in _summands(tree)]

        return Reading(
            as_written(tree, scope), right, theirs, terms, slip, rounded, explicit, unknowns, text.source.text
        )

    def _put(self, value: Any) -> Any:
        if isinstance(value, tuple):
            return tuple(map(self._put, value))
        return value.xreplace(self.substitution) if self.substitution and hasattr(value, "xreplace") else value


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


def _values(evaluator: Builder, tree: Tree, kind: str) -> Any:
    if kind == "condition":
        both = evaluator.condition(tree)
        # The commas of 0 < K < 1, K > 4 can only mean "or".
        relations = sp.And.make_args(both)
        exclusive = tree.kind == "list" and all(r.is_Relational for r in relations) and Facts(relations).contradictory
        return sp.Or(*map(evaluator.condition, tree.children)) if exclusive else both
    if kind == "row":
        return tuple(functions.as_matrix(evaluator.value(tree)))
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
