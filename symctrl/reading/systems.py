"""Reading a system: matrices, a transfer function, equations, or another library's object."""

import re
from collections.abc import Mapping
from functools import partial
from typing import Any

import sympy as sp

from symctrl.algebra.symbols import s, z
from symctrl.algebra.systems import StateSpace, System, Transfer
from symctrl.algebra.time import CONTINUOUS, DISCRETE
from symctrl.derivation.display import name, node, signal_name
from symctrl.errors import SymctrlError
from symctrl.reading.companion import read_companion
from symctrl.reading.equations import VaryingCoefficient, looks_like_equation, read_equations
from symctrl.reading.items import texts_of
from symctrl.reading.objects import system_givens
from symctrl.reading.reader import Fit, Reader, as_it_is
from symctrl.reading.values import read_flag, require_square, transform_scope
from symctrl.reading.varying import mentions, read_varying_matrix, time_of

SYSTEM_KEYS = {
    "system": "a system object, or any one of A, G and equation",
    "A": "the system matrix",
    "B": "the input matrix",
    "C": "the output matrix",
    "D": "the feedthrough matrix; zero by default",
    "G": "a transfer function in s or z, or a matrix of them",
    "equation": "differential or difference equations in y and u",
    "discrete": "the matrices are those of a discrete-time system",
}
_NAMED_MATRIX = re.compile(r"(?:^|[,;\n\s])([ABCD])\s*=")


def read_system(reader: Reader, raw: Mapping[str, Any], varying: bool = False) -> System | None:
    """With `varying`, an equation whose coefficients depend on time becomes a state-space model."""
    given = {key: raw[key] for key in SYSTEM_KEYS if raw.get(key) is not None}
    for key in ("system", "G"):
        if key in given:
            parts = _parts(reader, given.pop(key), key)
            if twice := parts.keys() & given.keys() - {"discrete"}:
                raise SymctrlError(f"{min(twice)} is given twice: by name, and as part of the system.")
            given = parts | given
    discrete = read_flag("discrete", given.pop("discrete")) if "discrete" in given else None
    ways = [way for way in ("A", "G", "equation") if way in given]
    if len(ways) > 1 or (given.keys() & set("BCD") and ways != ["A"]):
        if not ways:
            raise SymctrlError("The matrix A is missing.")
        raise SymctrlError("Give the system in one way only: as A, B, C, D, as G, or as an equation.")
    if ways == ["equation"]:
        return _equations(reader, given["equation"], discrete, varying)
    if ways == ["G"]:
        return _transfer(reader, given["G"], discrete)
    return _state_space(reader, given, bool(discrete)) if ways else None


def _equations(reader: Reader, given: Any, discrete: bool | None, varying: bool) -> System:
    shown = len(reader.shown)
    try:
        return read_equations(reader, given, discrete)
    except VaryingCoefficient:
        if not varying:
            raise
    del reader.shown[shown:]
    return read_companion(reader, given, discrete)


def _parts(reader: Reader, value: Any, key: str) -> dict[str, Any]:
    """Tell which way of giving a system a first argument is."""
    found = system_givens(value, reader.objects)
    if found is not None:
        return {label: part for label, part in found.items() if part is not None}
    if key == "G":
        return {"G": value}
    if isinstance(value, Mapping):
        return {label: value[label] for label in SYSTEM_KEYS if label in value and label != "system"}
    if isinstance(value, tuple) and len(value) in (3, 4) and all(hasattr(part, "shape") for part in value[:3]):
        return dict(zip("ABCD", value, strict=False))
    first = value[0] if isinstance(value, (list, tuple)) and value else value
    if isinstance(first, sp.Eq) or (isinstance(first, str) and looks_like_equation(first)):
        return {"equation": value}
    if isinstance(value, str) and _NAMED_MATRIX.match(value.lstrip()):
        pieces = _NAMED_MATRIX.split(value.lstrip())[1:]
        return {label: text.strip(" ,;\n") for label, text in zip(pieces[::2], pieces[1::2], strict=True)}
    return {"G" if _is_function(" ".join(texts_of(value))) else "A": value}


def _is_function(text: str) -> bool:
    """Whether a text holds s or z, other than at the end of a function's name; or jω, outside a matrix."""
    in_transform = re.search(r"(?<![\\_])[sz](?![a-z_])|\b(?:tf|zpk)\b", re.sub(r"cos|abs|eps|zeros|ones", "", text))
    return bool(in_transform or ("[" not in text and re.search(r"j\W*(?:w|ω|omega)", text)))


def read_free_system(reader: Reader, raw: Mapping[str, Any]) -> StateSpace:
    """A matrix A in t or k, whose variable says which time it is in; or an equation, or a model."""
    discrete = read_flag("discrete", raw["discrete"]) if "discrete" in raw else None
    if ("A" in raw) == ("equation" in raw):
        raise SymctrlError("Give either the matrix A or an equation." if "A" in raw else "The matrix A is missing.")
    given = raw.get("A", raw.get("equation"))
    if "equation" in raw or (isinstance(given, str) and looks_like_equation(given) and given.lstrip()[0] != "A"):
        model = read_companion(reader, given, discrete)
        return StateSpace(model.A, discrete=model.discrete)
    parts = system_givens(given, reader.objects) or {"A": given}
    if parts.get("A") is None:
        raise SymctrlError("This needs the matrix A, and a transfer function has none. Use realize first.")
    time, index = time_of(reader, parts["A"], parts.get("discrete", discrete))
    fit = partial(require_square, "A")
    if index or mentions(parts["A"], time.variable.name):
        A = read_varying_matrix(reader, "A", parts["A"], time, fit, index)
    else:
        A = reader.matrix("A", parts["A"], reader.scope, fit)
    reader.show(signal_name("A", None, time.variable, time.discrete), node(A))
    return StateSpace(A, discrete=time.discrete)


def _transfer(reader: Reader, given: Any, discrete: bool | None) -> Transfer:
    G = reader.matrix("G", given, transform_scope(reader, given))
    if not G.has(s, z):
        _doubt_constant(reader, {symbol.name for symbol in G.free_symbols})
    if G.has(s) and G.has(z):
        raise SymctrlError("G holds both s and z, so it is unclear whether time is continuous or discrete.")
    if discrete and G.has(s):
        raise SymctrlError("G is a function of s, but discrete is set. Write a discrete-time G in z.")
    system = Transfer(G, G.has(z) or bool(discrete))
    reader.show(name("G", None, system.time.frequency), node(G[0, 0] if G.shape == (1, 1) else G))
    return system


def _doubt_constant(reader: Reader, names: set[str]) -> None:
    """A G without s or z may have been meant as a function of something else."""
    if "jw" in names or (names & {"j", "i"} and names & {"w", "omega"}):
        raise SymctrlError("G is a function of jω. Write it in s, with s in place of jω.")
    if "p" in names:
        reader.names.note("G holds neither s nor z, so it is a constant, and p is a parameter.")


def _state_space(reader: Reader, given: Mapping[str, Any], discrete: bool) -> StateSpace:
    time = DISCRETE if discrete else CONTINUOUS
    varying = mentions([given.get(label) for label in "ABCD"], time.variable.name)

    def read(label: str, fit: Fit = as_it_is) -> sp.ImmutableMatrix:
        if varying:
            return read_varying_matrix(reader, label, given[label], time, fit)
        return reader.matrix(label, given[label], reader.scope, fit)

    A = read("A", partial(require_square, "A"))
    B = read("B", partial(_fitted, reader, "B", A.rows, 0)) if "B" in given else None
    C = read("C", partial(_fitted, reader, "C", A.rows, 1)) if "C" in given else None
    D = read("D") if "D" in given else None
    if B is not None and C is not None:
        D = _feedthrough(reader, D, (C.rows, B.cols))
    elif D is not None and any(D):
        raise SymctrlError("D is given, so B and C are needed as well.")
    else:
        D = None
    model = StateSpace(A, B, C, D, discrete, given.get("dt") if discrete else None)
    for label, matrix in model.matrices.items():
        if label in given:
            reader.show(name(label), node(matrix))
    return model


def _fitted(reader: Reader, label: str, order: int, axis: int, matrix: sp.ImmutableMatrix) -> sp.ImmutableMatrix:
    if matrix.shape[axis] == order:
        return matrix
    if matrix.shape[axis] == 1 and matrix.shape[1 - axis] == order:
        reader.names.note(f"{label} was turned into a {('column', 'row')[axis]} to fit A.")
        return matrix.T
    raise SymctrlError(
        f"{label} must have {order} {('rows', 'columns')[axis]} to fit A, but it is {matrix.rows} by {matrix.cols}."
    )


def _feedthrough(reader: Reader, D: sp.ImmutableMatrix | None, shape: tuple[int, int]) -> sp.ImmutableMatrix:
    if D is None or (D.shape == (1, 1) and D[0, 0] == 0):
        return sp.ImmutableMatrix.zeros(*shape)
    if D.shape != shape and D.T.shape == shape and 1 in shape:
        reader.names.note("D was turned to fit B and C.")
        return D.T
    if D.shape != shape:
        raise SymctrlError(f"D must be {shape[0]} by {shape[1]} to fit B and C, but it is {D.rows} by {D.cols}.")
    return D
