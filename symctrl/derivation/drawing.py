"""What a figure shows, as plain numbers. Every format draws from this."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, TypeAlias

if TYPE_CHECKING:
    from symctrl.derivation.blocks import Prose

XY: TypeAlias = tuple[float, float]


@dataclass(frozen=True)
class Axis:
    """`step` is the distance between ticks where round numbers would be wrong, as for degrees or samples."""

    label: "Prose"
    low: float
    high: float
    log: bool = False
    step: float | None = None


@dataclass(frozen=True)
class Curve:
    """Points in order; what leaves the axes is cut off. A `guide` is a thin grey line, such as an asymptote.

    `arrows` are the indices of the points at which the direction is shown. A `label` goes into the legend.
    """

    points: tuple[XY, ...]
    style: Literal["solid", "thin", "dashed", "guide", "stems"] = "solid"
    color: int = 0
    label: "Prose | None" = None
    arrows: tuple[int, ...] = ()


@dataclass(frozen=True)
class Mark:
    """A point; its `label` is put beside it, on whichever side is free."""

    at: XY
    shape: Literal["pole", "zero", "dot", "plus", "none"] = "dot"
    label: "Prose | None" = None


@dataclass(frozen=True)
class Panel:
    """One pair of axes. With `equal`, as in the complex plane, a unit is equally long on both."""

    x: Axis
    y: Axis
    curves: tuple[Curve, ...] = ()
    marks: tuple[Mark, ...] = ()
    equal: bool = False


@dataclass(frozen=True)
class Plot:
    """Panels, one above the other."""

    panels: tuple[Panel, ...]


@dataclass(frozen=True)
class Part:
    """A part of a block diagram. One unit of length is the height of a block, with the room around it."""

    at: XY
    shape: Literal["block", "sum", "branch", "label"]
    label: "Prose | None" = None


@dataclass(frozen=True)
class Diagram:
    """Parts and wires. A wire that runs to a part's centre is drawn to its edge, with an arrow."""

    parts: tuple[Part, ...]
    wires: tuple[tuple[XY, ...], ...]


Drawing: TypeAlias = Plot | Diagram
