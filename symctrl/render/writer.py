"""The walk over a document that all formats share."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from itertools import takewhile

from symctrl.derivation.blocks import Block, Cases, Chain, Figure, Prose, Table, say
from symctrl.derivation.display import Words, joined, listed
from symctrl.derivation.drawing import Drawing
from symctrl.derivation.step import Step
from symctrl.derivation.style import Style
from symctrl.render import widths
from symctrl.render.boxes import Array, Atom, Box, Row, holds
from symctrl.render.composing import operator_box
from symctrl.render.document import Document
from symctrl.render.fitting import Fitter, Line
from symctrl.render.layout import Layout
from symctrl.render.notation import Notation

Run = list[str | Box]  # words and inline formulas
Cells = list[list[Box | None]]
_GAP = Words("–")  # keeps the place of an empty cell in a list


class Writer(ABC):
    """`depth` counts the lists that a block stands in, each of which takes some of the width."""

    shares_lines = True
    longest_inline = 0.55  # of the line: TeX cannot break most formulas in a paragraph

    def __init__(self, notation: Notation, style: Style) -> None:
        self.notation = notation.in_style(style)
        self.layout = Layout(self.notation)

    def measure(self, box: Box) -> float:
        """In the unit of `room`: ems, unless a format has its own."""
        return widths.width(box)

    @abstractmethod
    def room(self, depth: int) -> float: ...

    @abstractmethod
    def paragraph(self, run: Run, depth: int) -> str: ...

    @abstractmethod
    def display(self, groups: list[list[Line]], depth: int) -> str: ...

    @abstractmethod
    def ruled(self, table: Table, cells: Cells, depth: int) -> str:
        """`cells` has the header, if there is one, as its first row."""

    @abstractmethod
    def figure(self, caption: Prose, draw: Callable[[], Drawing], depth: int) -> str: ...

    def undrawn(self, caption: Prose, remark: str, depth: int) -> str:
        return self.paragraph(["Figure: ", *self.run(caption), f" {remark}"], depth)

    @abstractmethod
    def step(self, step: Step) -> str:
        """A step by itself."""

    @abstractmethod
    def document(self, document: Document) -> str: ...

    def blocks(self, blocks: Iterable[Block], depth: int) -> list[str]:
        parts: list[str] = []
        groups: list[list[Line]] = []
        fitter = Fitter(self.layout, self.measure, self.room(depth))
        simple = [part for whole in blocks for part in self._simplified(whole, depth)]
        for block in [*simple, None]:
            if isinstance(block, Chain):
                groups += fitter.chain(block)
                continue
            if groups:
                parts.append(self.display(self._side_by_side(groups, depth), depth))
                groups = []
            if isinstance(block, Table):
                parts.append(self.ruled(block, self._cells(block), depth))
            elif isinstance(block, Figure) and block.draw:
                parts.append(self.figure(block.caption, block.draw, depth))
            elif isinstance(block, Figure):
                parts.append(self.undrawn(block.caption, f"To be drawn, it needs {block.needs}.", depth))
            elif block is not None and block.text:
                parts.append(self.paragraph(self.run(block), depth))
        return parts

    def _side_by_side(self, groups: list[list[Line]], depth: int) -> list[list[Line]]:
        """Small matrices that are only named, such as A, B and C at the head of a problem, share a line."""
        lines = [group[0] for group in takewhile(lambda group: len(group) == 1 and _names_a_matrix(group[0]), groups)]
        if not self.shares_lines or len(lines) < 2:
            return groups
        between = Atom("mark", ","), Atom("space", " ")
        boxes = [box for line in lines for box in (*between, line.left, *line.right) if box is not None][2:]
        if self.measure(Row("product", tuple(boxes))) > self.room(depth):
            return groups
        return [[Line(boxes[0], tuple(boxes[1:]))], *groups[len(lines) :]]

    def run(self, prose: Prose) -> Run:
        first, *rest = prose.text.split("{}") if prose.slots else [prose.text]
        result: Run = [first]
        for slot, words in zip(prose.slots, rest, strict=True):
            result += [self.layout.formula(slot), words]
        return result

    def heading(self, step: Step, depth: int) -> tuple[Run, list[Block]]:
        """A step's heading, and its blocks after any formula that was too large for the heading."""
        first, *rest = self._simplified(step.heading, depth)
        return self.run(first if isinstance(first, Prose) else step.heading), [*rest, *step.blocks]

    def _simplified(self, block: Block, depth: int) -> Iterator[Prose | Chain | Table | Figure]:
        """Only prose that fits in a line of text, chains, and tables that fit the page."""
        if isinstance(block, Cases):
            for condition, blocks in block.branches:
                for inner in (say("For {}:", condition), *blocks):
                    yield from self._simplified(inner, depth)
        elif isinstance(block, Figure):
            if self.notation.figures:
                yield block
        elif isinstance(block, Prose):
            yield from self._around_large_formulas(block, depth)
        elif isinstance(block, Table) and self._table_width(block) > self.room(depth):
            yield from _as_lines(block)
        else:
            yield block

    def _around_large_formulas(self, prose: Prose, depth: int) -> Iterator[Prose | Chain]:
        words = prose.text.split("{}")
        for index, slot in enumerate(prose.slots):
            box = self.layout.formula(slot)
            if holds(box, Array) or self.measure(box) > self.longest_inline * self.room(depth):
                yield Prose("{}".join(words[: index + 1]).rstrip(" ("), prose.slots[:index])
                yield Chain(slot)
                rest = Prose("{}".join(words[index + 1 :]).lstrip(".,;:) "), prose.slots[index + 1 :])
                yield from self._around_large_formulas(rest, depth) if rest.text else ()
                return
        yield prose

    def _cells(self, table: Table) -> Cells:
        rows = [*([table.header] if table.header else []), *table.rows]
        width = max(map(len, rows))
        return [
            [None if cell is None else self.layout.formula(cell) for cell in (*row, *[None] * (width - len(row)))]
            for row in rows
        ]

    def _table_width(self, table: Table) -> float:
        gap = self.measure(operator_box("="))
        columns = zip(*self._cells(table), strict=True)
        return sum(
            max((self.measure(cell) for cell in column if cell is not None), default=0) + gap for column in columns
        )


def _names_a_matrix(line: Line) -> bool:
    return isinstance(line.left, Atom) and len(line.right) == 2 and isinstance(line.right[1], Array)


def _as_lines(table: Table) -> Iterator[Prose | Chain]:
    """A table that is too wide, one row a line."""
    if any(table.header):
        yield say("Each line gives {}.", listed(cell for cell in table.header if cell is not None))
    for row in table.rows:
        end = max((index for index, cell in enumerate(row) if cell is not None), default=0)
        first, *rest = (cell or _GAP for cell in row[: end + 1])
        yield Chain(joined(":", first, listed(rest)) if table.stub and rest else listed([first, *rest]))
