"""A formula as it will look: the few shapes that every format can draw.

Boxes are shared and never changed. They are not frozen only because that makes them slow to build.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias, TypeVar

AtomKind = Literal[
    "number", "letter", "function", "operator", "sign", "word", "mark", "bracket", "tall bracket", "space"
]


@dataclass(slots=True, unsafe_hash=True)
class Atom:
    """An `operator` has space on both sides; a `sign`, a `mark` and a lone `bracket` have none."""

    kind: AtomKind
    text: str


@dataclass(slots=True, unsafe_hash=True)
class Row:
    kind: Literal["sum", "negative", "product", "applied", "infix"]
    items: tuple["Box", ...]


@dataclass(slots=True, unsafe_hash=True)
class Over:
    top: "Box"
    bottom: "Box"


@dataclass(slots=True, unsafe_hash=True)
class Script:
    base: "Box"
    below: "Box | None" = None
    above: "Box | None" = None


@dataclass(slots=True, unsafe_hash=True)
class Radical:
    body: "Box"


@dataclass(slots=True, unsafe_hash=True)
class Fence:
    left: str
    body: "Box"
    right: str


@dataclass(slots=True, unsafe_hash=True)
class Array:
    """A matrix between brackets, or with `left` "{" a list of cases."""

    left: str
    rows: tuple[tuple["Box", ...], ...]
    right: str
    split: tuple[int, int] | None = None


Box: TypeAlias = Atom | Row | Over | Script | Radical | Fence | Array

SUM_SIGN, INTEGRAL_SIGN = Atom("function", "Σ"), Atom("function", "∫")
LIMIT_SIGN = Atom("function", "lim")
BIG_SIGNS = (SUM_SIGN, INTEGRAL_SIGN)


Found = TypeVar("Found")
_REMEMBERED = 50_000


def by_identity(function: Callable[[Box, str], Found]) -> Callable[..., Found]:
    """Remember a function of a box and its place, without hashing the box: equal formulas share one box."""
    known: dict[tuple[int, str], tuple[Box, Any]] = {}

    def remembered(box: Box, place: str = "display") -> Found:
        found = known.get((id(box), place))
        if found is None:
            if len(known) > _REMEMBERED:
                known.clear()
            found = known[id(box), place] = box, function(box, place)  # holding the box keeps its id its own
        return found[1]

    return remembered


def children(box: Box) -> tuple[Box, ...]:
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
    pending = [box]
    while pending:
        if isinstance(box := pending.pop(), kind):
            return True
        if type(box) is not Atom:
            pending += children(box)
    return False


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
    return Row(
        row.kind,
        (*(bracketed(slashed(item)) if isinstance(item, Over) else item for item in row.items[:-1]), row.items[-1]),
    )


def slashed(fraction: Over) -> Row:
    """A fraction on one line."""
    top = bracketed(fraction.top) if is_row(fraction.top, "sum") or isinstance(fraction.top, Over) else fraction.top
    compound = is_row(fraction.bottom, "sum", "negative", "product") or isinstance(fraction.bottom, Over)
    return Row("applied", (top, Atom("mark", "/"), bracketed(fraction.bottom) if compound else fraction.bottom))
