"""Breaking chains of formulas into lines that fit a page."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from symctrl.derivation.blocks import Chain
from symctrl.render import widths
from symctrl.render.boxes import (
    BIG_SIGNS,
    Array,
    Atom,
    AtomKind,
    Box,
    Fence,
    Over,
    Radical,
    Row,
    Script,
    bracketed,
    holds,
    is_atom,
    sign_ahead,
    slashed,
)
from symctrl.render.composing import name_box, operator_box
from symctrl.render.layout import Layout

_QUAD = Atom("space", " ")
_TIMES = Atom("operator", "×")
_MATRIX_LETTERS = "mnqrvw"  # for the entries of matrices that are too wide to stand in a formula


@dataclass(frozen=True)
class Line:
    """Lines are aligned between `left` and `right`."""

    left: Box | None
    right: tuple[Box, ...]

    @property
    def right_side(self) -> Row:
        return Row("product", self.right)


_Member = tuple[str, Box]  # a relation, empty for the first member, and a formula


class Fitter:
    def __init__(self, layout: Layout, measure: Callable[[Box], float], width: float) -> None:
        self.layout, self.measure, self.width = layout, measure, width

    def chain(self, chain: Chain) -> list[list[Line]]:
        """Groups of aligned lines: one, unless a matrix has to be listed entry by entry."""
        members: list[_Member] = [("", self.layout.formula(chain.first))]
        lossy = self.layout.lossy
        for link in chain.links:
            box = self.layout.formula(link.right)
            if link.relation != "=" or sign_ahead(box) != sign_ahead(members[-1][1]):  # moving it is no step
                rounded = link.relation == "=" and (self.layout.lossy or lossy)
                members.append(("≈" if rounded else link.relation, box))
                lossy = self.layout.lossy
        return list(self._groups(members))

    def _groups(self, members: list[_Member]) -> Iterator[list[Line]]:
        (_, first), rest = members[0], members[1:]
        room = self.width - min(self.measure(first), self.width / 3) - self.measure(_TIMES)
        matrices = [box for _, box in rest if isinstance(box, Array) and box.left != "|"]
        is_named = rest and len(matrices) == len(rest) and _entry_name(first, "")
        if is_named and max(map(self.measure, matrices)) > room:
            yield from self._entry_by_entry(first, [sign for sign, _ in rest], matrices)
            return
        spilled: list[tuple[str, Array]] = []
        members = [(sign, self._without_wide_matrices(box, room, spilled)) for sign, box in members]
        yield self._lines(members)
        for letter, matrix in spilled:
            for row, column in _positions(matrix):
                label = name_box(f"{letter}_{_index(matrix, (row, column))}")
                yield from self._groups([("", label), ("=", matrix.rows[row][column])])

    def _entry_by_entry(self, name: Box, signs: list[str], matrices: list[Array]) -> Iterator[list[Line]]:
        for row, column in _positions(matrices[0]):
            entries = [(sign, matrix.rows[row][column]) for sign, matrix in zip(signs, matrices, strict=True)]
            changed = [entry for before, entry in pairwise(entries) if entry[1] != before[1]]
            label = _entry_name(name, _index(matrices[0], (row, column))) or name
            yield from self._groups([("", label), entries[0], *changed])

    def _without_wide_matrices(self, box: Box, room: float, spilled: list[tuple[str, Array]]) -> Box:
        if isinstance(box, Atom) or self.measure(box) <= room:
            return box
        if isinstance(box, Array) and box.left != "{":
            letter = _MATRIX_LETTERS[len(spilled) % len(_MATRIX_LETTERS)]
            spilled.append((letter, box))
            return Fence(box.left, name_box(f"{letter}_ij"), box.right)
        if isinstance(box, Row):
            return replace(box, items=tuple(self._without_wide_matrices(item, room, spilled) for item in box.items))
        if isinstance(box, Script):
            return replace(box, base=self._without_wide_matrices(box.base, room, spilled))
        if isinstance(box, Fence):
            return replace(box, body=self._without_wide_matrices(box.body, room, spilled))
        return box

    def _lines(self, members: list[_Member]) -> list[Line]:
        first = members[0][1]
        parts = [[operator_box(sign), box] if sign else [box] for sign, box in members]
        total = sum(self.measure(box) for part in parts for box in part)
        if total <= self.width:
            return [Line(first, tuple(box for part in parts[1:] for box in part))]
        left = first if len(members) > 1 and self.measure(first) <= self.width / 3 else None
        room = self.width - (self.measure(first) if left else 0)
        lines = [line for part in parts[bool(left) :] for line in self._wrapped(part[:-1], part[-1], room)]
        return [Line(None if index else left, tuple(line)) for index, line in enumerate(lines)]

    def _wrapped(self, lead: list[Box], box: Box, room: float) -> list[list[Box]]:
        margin = self.measure(_QUAD) + 2 * self.measure(_TIMES)
        lines = [list(lead)]
        pieces = [[box]] if self._width([*lead, box]) <= room else self._pieces(box, room - 1.5 * margin)
        for index, piece in enumerate(pieces):
            if index and (piece[0] == _QUAD or self._width([*lines[-1], *piece]) > room):
                between_factors = not (
                    is_atom(piece[0], "operator", "word", "mark", "space")
                    or is_atom(lines[-1][-1], "operator", "word", "mark")
                )
                lines.append([_QUAD, *[_TIMES] * between_factors])
            lines[-1] += piece
        return lines

    def _width(self, boxes: list[Box]) -> float:
        return self.measure(Row("product", tuple(boxes)))

    def _pieces(self, box: Box, room: float) -> list[list[Box]]:
        """Runs of boxes between which a line may break."""
        if self.measure(box) <= room:
            return [[box]]
        inner = max(room - 2 * self.measure(Atom("bracket", "(")), room * 0.7)
        match box:
            case Row():
                return self._row_pieces(box, room)
            case Over():
                return self._pieces(slashed(box), room)
            case Fence():
                first, *rest = self._pieces(box.body, inner)
                kind: AtomKind = "tall bracket" if holds(box.body, Over) else "bracket"
                pieces = [[Atom(kind, box.left or "("), *first], *rest]
                pieces[-1] += [*([] if box.left else [Atom(kind, ")")]), Atom(kind, box.right)]
                return pieces
            case Radical():
                return self._pieces(Script(bracketed(box.body), None, Atom("number", "1/2")), room)
            case Script(base=Atom(text="e"), above=exponent) if exponent is not None:
                return self._pieces(Row("applied", (Atom("function", "exp"), bracketed(exponent))), room)
            case Script():
                ends = self.measure(replace(box, base=Atom("bracket", ")")))
                if ends > room / 2:
                    return self._script_pieces(box, room)
                pieces = self._pieces(box.base, room - ends)
                pieces[-1][-1] = replace(box, base=pieces[-1][-1])
                return pieces
            case Array(left="{"):
                cases = (Row("infix", (value, Atom("word", " "), condition)) for value, condition in box.rows)
                return [[_QUAD] * (not n) + piece for case in cases for n, piece in enumerate(self._pieces(case, room))]
            case Atom(kind="number" | "word") if len(box.text) > 1:
                length = max(int(len(box.text) * room / self.measure(box)) - 3, 1)
                parts = [box.text[start : start + length] for start in range(0, len(box.text), length)]
                pieces = [[Atom(box.kind, part), Atom("mark", "…")] for part in parts]
                return [*pieces[:-1], pieces[-1][:1]]
        return [[box]]

    def _script_pieces(self, box: Script, room: float) -> list[list[Box]]:
        """An index or an exponent that is itself too long goes on the line, in brackets."""
        items = [box.base]
        for mark, part in (("", box.below), ("^", box.above)):
            if part is not None:
                items += [Atom("mark", mark), Fence("[", part, "]")]
        return self._row_pieces(Row("applied", tuple(items)), room)

    def _row_pieces(self, row: Row, room: float) -> list[list[Box]]:
        pieces: list[list[Box]] = []
        ahead: list[Box] = []
        for item in row.items:
            if row.kind == "product" and isinstance(item, Over):  # it may be set with a slash
                item = bracketed(item)
            if pieces and _ends_a_piece(item):
                pieces[-1].append(item)
            elif _starts_a_piece(item):
                ahead.append(item)
            else:
                taken = sum(self.measure(box) for box in ahead if not is_atom(box, "operator"))
                first, *rest = self._pieces(item, max(room - taken, room / 2))
                pieces += [[*ahead, *first], *rest]
                ahead = []
        return [*pieces, ahead] if ahead else pieces


def _ends_a_piece(box: Box) -> bool:
    """A comma or a prime stays with what stands before it."""
    return isinstance(box, Atom) and box.kind == "mark" and box.text not in ("/", "·", "^", "")


def _starts_a_piece(box: Box) -> bool:
    """An operator or a function's name stays with what follows it."""
    return is_atom(box, "operator", "sign", "mark", "function") or (isinstance(box, Script) and box.base in BIG_SIGNS)


def alignable(groups: list[list[Line]], room: float) -> list[list[list[Line]]]:
    """Runs of groups that can share one alignment without growing too wide."""
    runs: list[list[list[Line]]] = []
    widest = (0.0, 0.0)
    for lines in groups:
        left = max(widths.width(line.left) if line.left else 0 for line in lines)
        right = max(widths.width(line.right_side) for line in lines)
        widest = max(widest[0], left), max(widest[1], right)
        if not runs or sum(widest) > room or not right or not runs[-1][-1][-1].right:
            runs.append([])
            widest = left, right
        runs[-1].append(lines)
    return runs


def _positions(matrix: Array) -> list[tuple[int, int]]:
    return [(row, column) for row in range(len(matrix.rows)) for column in range(len(matrix.rows[0]))]


def _index(matrix: Array, position: tuple[int, int]) -> str:
    comma = "," if max(len(matrix.rows), len(matrix.rows[0])) > 9 else ""
    return f"{position[0] + 1}{comma}{position[1] + 1}"


def _entry_name(name: Box, index: str) -> Box | None:
    """Φ₁₂(t) for Φ(t); None if the formula is not a plain name."""
    if isinstance(name, Atom) and name.kind == "letter":
        return Script(name, Atom("number", index))
    if isinstance(name, Row) and name.kind == "applied" and (head := _entry_name(name.items[0], index)):
        return replace(name, items=(head, *name.items[1:]))
    return None
