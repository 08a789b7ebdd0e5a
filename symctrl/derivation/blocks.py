"""What a step is made of."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

from symctrl.derivation.display import Node, node
from symctrl.derivation.drawing import Drawing


@dataclass(frozen=True)
class Prose:
    """Sentences, with a formula in place of each `{}`. Without slots, the text stands as it is."""

    text: str
    slots: tuple[Node, ...] = ()


@dataclass(frozen=True)
class Link:
    """One more member of a chain, and the sign ahead of it."""

    right: Node
    relation: str = "="


@dataclass(frozen=True)
class Chain:
    """A displayed formula, or several that are equal."""

    first: Node
    links: tuple[Link, ...] = ()


@dataclass(frozen=True)
class Table:
    """Rows of formulas. With `stub`, the first column labels the rows; `marked` cells stand out."""

    rows: tuple[tuple[Node | None, ...], ...]
    header: tuple[Node | None, ...] = ()
    stub: bool = False
    marked: frozenset[tuple[int, int]] = frozenset()


@dataclass(frozen=True)
class Cases:
    """Blocks that each hold under a condition."""

    branches: tuple[tuple[Node, tuple["Block", ...]], ...]


@dataclass(frozen=True)
class Figure:
    """A picture, whose numbers `draw` works out only when it is shown. Without `draw`, `needs` says what is lacking."""

    caption: Prose
    draw: Callable[[], Drawing] | None = None
    needs: str = ""


Block: TypeAlias = Prose | Chain | Table | Cases | Figure


def say(text: str, *slots: Any) -> Prose:
    return Prose(text, tuple(map(node, slots)))


def chain(first: Any, *others: Any) -> Chain:
    """`a = b = c`. A member that is None, or that repeats the one before it, is left out."""
    last, links = node(first), []
    for other in others:
        link = other if isinstance(other, Link) or other is None else Link(node(other))
        if link is not None and (link.right != last or link.relation != "="):
            links.append(link)
            last = link.right
    return Chain(node(first), tuple(links))


def pair(transform: Any, signal: Any) -> Chain:
    """A transform beside its signal."""
    return Chain(node(transform), (Link(node(signal), "↔"),))


def table(rows: Any, header: Any = (), stub: bool = False, marked: Any = ()) -> Table:
    def cells(row: Any) -> tuple[Node | None, ...]:
        return tuple(None if cell is None else node(cell) for cell in row)

    return Table(tuple(map(cells, rows)), cells(header), stub, frozenset(marked))
