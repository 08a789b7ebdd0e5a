"""The working of Kalman's decomposition, from the two subspaces on."""

from collections.abc import Iterator
from typing import Any

from symctrl.algebra.matrices import Square
from symctrl.algebra.statespace.decomposition import Decomposition, is_zero_block, spans
from symctrl.algebra.systems import StateSpace
from symctrl.derivation.blocks import chain, say, table
from symctrl.derivation.display import equal, grid, name, node
from symctrl.derivation.step import Step, step
from symctrl.tasks.showing import MEDIUM, in_factors
from symctrl.tasks.structure.matrix_display import CHANGE_OF_STATE, change_formulas, ruled
from symctrl.tasks.structure.side import CONTROL

_WORDS = ("controllable and observable", "controllable only", "observable only", "neither")


def basis_step(parts: Decomposition) -> Step:
    if max(parts.sizes) == parts.reached.order:
        return step(say("All states belong to one part, so {} will do.", equal(name("T"), name("I"))))
    instructions = {
        1: "the states that are controllable but unobservable, where the two subspaces meet",
        0: "what completes the controllable subspace" if parts.sizes[1] else "the controllable subspace",
        3: "what completes the unobservable subspace" if parts.sizes[1] else "the unobservable subspace",
        2: "unit vectors that complete all these to a basis",
    }
    lines: list[Any] = []
    if not parts.sizes[1] and parts.sizes[0] and parts.sizes[3]:
        lines.append("The controllable and the unobservable subspace have only the zero vector in common.")
    for index, instruction in instructions.items():
        if parts.sizes[index]:
            label = name(f"T_{index + 1}")
            lines.append(say(f"{{}} holds {instruction}.", label))
            lines.append(
                chain(label, parts.field.to_matrix(parts.groups[index])) if parts.reached.order <= MEDIUM else None
            )
    return step("Choose a basis for each part.", lines)


def change_step(old: StateSpace, new: StateSpace, parts: Decomposition) -> Step:
    T, used = parts.field.to_matrix(parts.change), [n + 1 for n, size in enumerate(parts.sizes) if size]
    heading = say("Change the state by {}.", CHANGE_OF_STATE)
    if len(used) == 1:
        return step("The matrices stay as they are.")
    if T.rows > MEDIUM:
        return step(heading)
    first = parts.sizes[used[0] - 1] * (len(used) == 2)
    rules = {"A": (first, first), "B": (first, 0), "C": (0, first)}
    return step(
        heading,
        chain(name("T", T), CONTROL.beside([name(f"T_{n}") for n in used]), ruled(T, 0, first)),
        chain(name("T", T) ** -1, parts.field.to_matrix(parts.change_back)),
        [
            chain(name(f"{letter}_z"), formula, ruled(new.matrices[letter], *rules[letter]))
            for letter, formula in change_formulas(old, T).items()
        ],
    )


def _pattern(new: StateSpace, sizes: tuple[int, ...]) -> Iterator[Any]:
    """The blocks by name, and those that are always zero as 0."""
    used = [n for n, size in enumerate(sizes) if size]
    blocks = {
        "A": grid(
            (0 if is_zero_block("A", i, j) else name(f"A_{i + 1}{j + 1}") for i in used for j in used), len(used)
        ),
        "B": grid((0 if is_zero_block("B", n, 0) else name(f"B_{n + 1}") for n in used), 1),
        "C": grid((0 if is_zero_block("C", 0, n) else name(f"C_{n + 1}") for n in used), len(used)),
    }
    yield from (chain(name(f"{letter}_z"), blocks[letter]) for letter in "ABC" if letter in new.matrices and used[1:])


def parts_step(new: StateSpace, parts: Decomposition) -> Step:
    rows, x = [], parts.reached.A.variable
    for words, span in zip(_WORDS, spans(parts.sizes), strict=True):
        block = new.A[span.start : span.stop, span.start : span.stop]
        modes = in_factors(Square(block, parts.field, x, parts.reached.A.facts).factors) if span else None
        rows.append([node(words), len(span), modes if new.A.rows <= MEDIUM else None])
    alone = say(
        "Only the first part, with {}, {} and {}, shows in the transfer function.", *map(name, ("A_11", "B_1", "C_1"))
    )
    return step(
        "The zero blocks show the parts, and the blocks on the diagonal hold their modes.",
        _pattern(new, parts.sizes),
        table(rows, ["part", "states", "polynomial"], stub=True),
        alone if new.D is not None and 0 < parts.sizes[0] < new.A.rows else None,
    )
