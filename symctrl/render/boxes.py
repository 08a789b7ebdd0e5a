"""A formula as it will look: the few shapes that every format can draw.

Boxes are shared and never changed. They are not frozen only because that makes them slow to build.
"""

from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

AtomKind = Literal[
    "number", "letter", "function", "operator", "sign", "word", "mark", "bracket", "tall bracket", "space"
]


# Where a formula stands, which decides the size of its fractions.
Place = Literal["display", "cell", "script"]


class _Measured:
    """A box keeps its width in each place, and the kinds of box in it, once those have been asked for."""

    __slots__ = (*get_args(Place), "kinds")


@dataclass(slots=True, unsafe_hash=True)
class Atom(_Measured):
    """An `operator` has space on both sides; a `sign`, a `mark` and a lone `bracket` have none."""

    kind: AtomKind
    text: str


@dataclass(slots=True, unsafe_hash=True)
class Row(_Measured):
    kind: Literal["sum", "negative", "product", "applied", "infix"]
    items: tuple["Box", ...]


@dataclass(slots=True, unsafe_hash=True)
class Over(_Measured):
    top: "Box"
    bottom: "Box"


@dataclass(slots=True, unsafe_hash=True)
class Script(_Measured):
    base: "Box"
    below: "Box | None" = None
    above: "Box | None" = None


@dataclass(slots=True, unsafe_hash=True)
class Radical(_Measured):
    body: "Box"


@dataclass(slots=True, unsafe_hash=True)
class Fence(_Measured):
    left: str
    body: "Box"
    right: str


@dataclass(slots=True, unsafe_hash=True)
class Array(_Measured):
    """A matrix between brackets, or with `left` "{" a list of cases."""

    left: str
    rows: tuple[tuple["Box", ...], ...]
    right: str
    split: tuple[int, int] | None = None


Box: TypeAlias = Atom | Row | Over | Script | Radical | Fence | Array

SUM_SIGN, INTEGRAL_SIGN = Atom("function", "Σ"), Atom("function", "∫")
LIMIT_SIGN = Atom("function", "lim")
BIG_SIGNS = (SUM_SIGN, INTEGRAL_SIGN)


def _children(box: Box) -> tuple[Box, ...]:
    match box:
        case Row():
            return box.items
        case Over():
            return box.top, box.bottom
        case Script():
            return tuple(part for part in (box.base, box.below, box.above) if part is not None)
        case Radical() | Fence():
            return (box.body,)
        case Array():
            return tuple(cell for row in box.rows for cell in row)
    return ()


def holds(box: Box, kind: type) -> bool:
    return kind in _kinds(box)


def _kinds(box: Box) -> frozenset[type]:
    found: frozenset[type] | None = getattr(box, "kinds", None)
    if found is None:
        found = frozenset([type(box)]).union(*[_kinds(part) for part in _children(box) if type(part) is not Atom])
        box.kinds = found  # type: ignore[union-attr]
    return found


def is_atom(box: Box, *kinds: AtomKind) -> bool:
    return isinstance(box, Atom) and box.kind in kinds


def is_row(box: Box, *kinds: str) -> bool:
    return isinstance(box, Row) and box.kind in kinds


def is_number(box: Box) -> bool:
    return isinstance(box, Atom) and box.kind == "number"


def leftmost(box: Box) -> Box:
    if isinstance(box, Row) and box.items:
        return leftmost(box.items[0])
    return leftmost(box.base) if isinstance(box, Script) else box


def bracketed(box: Box) -> Fence:
    return Fence("(", box, ")")


def on_one_line(row: Row) -> Row:
    """In an exponent, (1/2)s must not become 1/2s."""
    if row.kind != "product":
        return row
    ahead = (bracketed(slashed(item)) if isinstance(item, Over) else item for item in row.items[:-1])
    return Row(row.kind, (*ahead, row.items[-1]))


def slashed(fraction: Over) -> Row:
    """A fraction on one line."""
    signed = sign_ahead(fraction)
    if isinstance(signed, Row) and isinstance(signed.items[1], Over) and isinstance(signed.items[1].top, Over):
        return Row("applied", (signed.items[0], *slashed(signed.items[1]).items))
    top = bracketed(fraction.top) if is_row(fraction.top, "sum") or isinstance(fraction.top, Over) else fraction.top
    compound = is_row(fraction.bottom, "sum", "negative", "product") or isinstance(fraction.bottom, Over)
    return Row("applied", (top, Atom("mark", "/"), bracketed(fraction.bottom) if compound else fraction.bottom))


def sign_ahead(box: Box) -> Box:
    """(-a)/b as -(a/b)."""
    if isinstance(box, Over) and isinstance(box.top, Row) and box.top.kind == "negative":
        return Row("negative", (box.top.items[0], Over(box.top.items[1], box.bottom)))
    return box


def is_tall(box: Box) -> bool:
    if isinstance(box, Atom):
        return False
    if isinstance(box, Script):
        return box.base in BIG_SIGNS or is_tall(box.base)
    if isinstance(box, Row):
        return any(map(is_tall, box.items))
    return is_tall(box.body) if isinstance(box, (Fence, Radical)) else True


def is_numeric(fraction: Over) -> bool:
    return is_number(fraction.top) and is_number(fraction.bottom)
