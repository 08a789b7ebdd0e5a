"""What makes a Kalman decomposition right: the sizes of its parts, and its zero blocks."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations
from typing import TypeAlias

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import Field, tidy
from symctrl.algebra.linear import similar
from symctrl.algebra.models.transfer import with_outputs
from symctrl.algebra.statespace.decomposition import PARTS, must_vanish
from symctrl.algebra.systems import StateSpace, System
from symctrl.algebra.walking import expressions
from symctrl.derivation.blocks import say
from symctrl.derivation.checkpoint import CannotTell, Checkpoint, Mistake, Need, Seen
from symctrl.derivation.derivation import Claim
from symctrl.tasks.declaration import Results
from symctrl.tasks.probe import Probe
from symctrl.tasks.structure import state_change_checks
from symctrl.tasks.structure.numeric_checks import part_sizes
from symctrl.tasks.structure.rank_test_checks import rank_test_checkpoints
from symctrl.tasks.structure.side import CONTROL, OBSERVE
from symctrl.tasks.structure.state_change_checks import NewModel
from symctrl.tasks.structure.state_model_checks import realization_claims

_MARKS = ("_z", "_new", "bar", "hat", "tilde", "'")
_NEGLIGIBLE = sp.Rational(1, 200)  # of the largest entry: what rounded work may leave in place of a zero
_ONE_SIDE = (
    "This parts only the {0} states from the others, which some books call the {0} decomposition. The task asks for "
    "all four parts; to check this one alone, leave {1} out of the problem."
)

# For each state, whether it is controllable and whether it is observable.
_Layout: TypeAlias = Sequence[tuple[bool, bool]]
_Matrices: TypeAlias = Mapping[str, sp.MatrixBase]


def _layout(sizes: tuple[int, ...], order: Iterable[int] = range(4)) -> _Layout:
    return tuple(PARTS[index] for index in order for _ in range(sizes[index]))


def _zeros(matrices: _Matrices, parts: _Layout) -> list[sp.Expr]:
    return [entry for letter, m in matrices.items() if letter != "D" for entry in must_vanish(letter, m, parts)]


def verify(probe: Probe, results: Results, system: System) -> Iterator[Claim]:
    old, new, sizes = results["model"], results["system"], results["sizes"]
    yield from realization_claims(probe, old, system)
    yield state_change_checks.change_claim(probe, results)
    holds = tuple(sizes) == part_sizes(probe, with_outputs(old))
    yield Claim(say("The ranks of the two test matrices and of their product give the same sizes."), holds)
    zeros = _zeros(new.matrices, _layout(sizes)) if holds else [sp.S.One]
    yield Claim(
        say("The blocks that must be zero are zero."), all(probe.equal(entry, 0) for entry in zeros if entry != 0)
    )


def checkpoints(results: Results, facts: Facts, system: System) -> Iterator[Checkpoint]:
    old, sizes, is_given = results["model"], results["sizes"], isinstance(system, StateSpace)
    for side in (CONTROL, OBSERVE):
        yield from rank_test_checkpoints(old, side, facts) if is_given and side.letter in old.matrices else ()
    swapped = Mistake(
        "The second and third sizes are swapped: controllable only comes before observable only.",
        lambda seen: tuple(sp.Integer(sizes[n]) for n in (0, 2, 1, 3)),
    )
    yield Checkpoint("sizes", ("sizes",), tuple(map(sp.Integer, sizes)), mistakes=(swapped,))
    form = _Form(old, sizes)
    rows = Mistake("The basis vectors stand in the rows, but they must be the columns of T.", undo=sp.transpose)
    yield from NewModel(
        old,
        results["system"],
        _MARKS,
        form.alone,
        form.together,
        is_given,
        T=results["T"],
        change=form.change,
        mistakes={"T": (rows,)},
    ).checkpoints()


@dataclass(frozen=True)
class _Form:
    """What a writer's T and new matrices need. Books put the parts in different orders."""

    old: StateSpace
    sizes: tuple[int, ...]

    @cached_property
    def _layouts(self) -> list[_Layout]:
        return list({_layout(self.sizes, order) for order in permutations(range(4))})

    def alone(self, letter: str, matrix: sp.MatrixBase, seen: Seen) -> Iterator[Need]:
        yield from state_change_checks.same_eigenvalues(self.old, letter, matrix, seen)
        self._pass_over_one_side(self._written(seen) | {letter: matrix}, seen)
        yield self._zero_blocks({letter: matrix}, seen, "It lacks the zero blocks of the decomposition.")

    def together(self, model: StateSpace, seen: Seen) -> Iterator[Need]:
        failure = "The zero blocks of A, B and C do not belong to one order of the parts."
        yield self._zero_blocks(model.matrices, seen, failure)
        if seen.is_rounded:
            yield from state_change_checks.same_function(self.old, model)
            return
        family = similar.solutions(self.old, model, Field(expressions([self.old, model])))
        is_similar = family is not None and family.invertible() is not None
        yield Need(int(is_similar), 1, "No change of state leads to this model.")

    def change(self, T: sp.MatrixBase, seen: Seen) -> Iterator[Need]:
        moved = state_change_checks.changed(self.old, T)
        self._pass_over_one_side(moved, seen)
        yield self._zero_blocks(moved, seen, "x = T z does not give the zero blocks of the decomposition.")

    def _zero_blocks(self, matrices: _Matrices, seen: Seen, failure: str) -> Need:
        rivals = tuple(sp.ImmutableMatrix([0, *_zeros(matrices, layout)]) for layout in self._layouts)
        if seen.is_rounded or any(rival.has(sp.Function) for rival in rivals):
            return Need(0 * rivals[0], rivals, failure, among=True)
        return Need(int(_fits(matrices, self._layouts, is_rounded=False)), 1, failure)

    def _written(self, seen: Seen) -> dict[str, sp.MatrixBase]:
        """The writer's new matrices, as they stand anywhere in the work or follow from its T."""
        T = seen.coming("T")
        is_change = getattr(T, "shape", None) == self.old.A.shape and exact.inverted(T) is not None
        found = state_change_checks.changed(self.old, T) if is_change else {}
        for letter, given in self.old.matrices.items():
            bare, named = seen.coming(letter), seen.coming(f"new {letter}")
            if getattr(named, "shape", None) == given.shape:
                found[letter] = named
            elif getattr(bare, "shape", None) == given.shape and (bare != given or letter not in found):
                found[letter] = bare
        return found

    def _pass_over_one_side(self, matrices: _Matrices, seen: Seen) -> None:
        """A decomposition by one side alone is no slip, unless the work has counted all four parts."""
        if "A" not in matrices or seen.written("sizes") is not None or _fits(matrices, self._layouts, seen.is_rounded):
            return
        for index, side in enumerate((CONTROL, OBSERVE)):
            flags = sorted(state[index] for state in _layout(self.sizes))
            layout = [(True, flag) if side.observing else (flag, True) for flag in flags]
            if len(set(flags)) > 1 and _fits(matrices, [layout, layout[::-1]], seen.is_rounded):
                raise CannotTell(_ONE_SIDE.format(side.adjective, side.other.letter))


def _fits(matrices: _Matrices, layouts: Sequence[_Layout], is_rounded: bool) -> bool:
    """Whether the matrices have the zeros of one of the layouts."""
    numbers = [abs(entry) for matrix in matrices.values() for entry in matrix if entry.is_number]
    noise = max(numbers, default=0) * _NEGLIGIBLE if is_rounded else 0

    def vanishes(entry: sp.Expr) -> bool:
        return bool(entry == 0 or (noise and entry.is_number and abs(entry) < noise) or tidy(entry) == 0)

    return any(all(map(vanishes, _zeros(matrices, layout))) for layout in layouts)
