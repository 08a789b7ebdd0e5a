"""The writer's own names for the entries of a matrix, as in K = [k0 k1] or P = [a b; b c]."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from symctrl.checking.labels import label_key, simple_name
from symctrl.checking.page.statements import Statement
from symctrl.derivation.checkpoint import Checkpoint

_BRACKETS = re.compile(r"\\(?:begin|end)\{\w+\}|\\left|\\right|\\\\|[\[\]();,&]")
_TRANSPOSE = re.compile(r"\s*(?:'|\^\s*\{?\s*(?:T|\\top)\s*\}?|ᵀ)\s*$")


def with_own_entry_names(
    checkpoints: Sequence[Checkpoint], script: Sequence[Statement], parameters: Collection[str]
) -> list[Checkpoint]:
    """A matrix whose `parts` are its entries, row by row, lends them the names that the work gives them."""
    renamed: dict[str, str] = {}
    for whole in checkpoints:
        if len(whole.parts) > 1 and hasattr(whole.value, "rows") and len(whole.parts) == len(whole.value):
            others = {label_key(name) for c in checkpoints if c.key not in whole.parts for name in c.names}
            usual = [next(c.names[0] for c in checkpoints if c.key == key) for key in whole.parts]
            declared = _declared(whole, script)
            if declared:  # P = [k1 k2; k2 k3] takes the names of the gain's entries
                others = others - _entry_names(checkpoints) | set(renamed.values())
            own = declared or _counted_from_zero(usual, script)
            pairs = set(zip(whole.parts, own, strict=False))
            is_one_to_one = len(pairs) == len(set(whole.parts)) == len(set(own))
            if is_one_to_one and own != usual and not set(own) & {*parameters, *others, *"stz"}:
                renamed |= dict(pairs)

    def with_its_name(checkpoint: Checkpoint) -> Checkpoint:
        if checkpoint.key in renamed:
            return replace(checkpoint, names=(renamed[checkpoint.key],))
        if label_key(checkpoint.names[0]) in renamed.values():
            return replace(checkpoint, names=(f"{checkpoint.names[0]}_unused",))
        return checkpoint

    return [with_its_name(checkpoint) for checkpoint in checkpoints]


def _entry_names(checkpoints: Sequence[Checkpoint]) -> set[str]:
    keys = {key for whole in checkpoints for key in whole.parts}
    return {label_key(one.names[0]) for one in checkpoints if one.key in keys}


def _declared(whole: Checkpoint, script: Sequence[Statement]) -> list[str]:
    labels = {label_key(name) for name in (*whole.names, *whole.borrowed)}
    for statement in (one for one in script if one.kind == "chain" and label_key(one.members[0]) in labels):
        for member in statement.members[1:]:
            found = [simple_name(cell) for cell in _BRACKETS.sub(" ", _TRANSPOSE.sub("", member)).split()]
            if len(found) == len(whole.parts) and all(found):
                return [one[0] for one in found if one]
    return []


def _counted_from_zero(usual: list[str], script: Sequence[Statement]) -> list[str]:
    """Where the work has k0, its k1 is the second entry."""
    stem = usual[0][:-1]
    has_zero = any(
        re.search(rf"(?<![A-Za-z]){re.escape(stem)}(?:_?\{{?0|₀)(?!\d)", m) for one in script for m in one.members
    )
    is_counted = usual == [f"{stem}{n + 1}" for n in range(len(usual))]
    has_last = any(label_key(one.members[0]) == usual[-1] for one in script)
    return [f"{stem}{n}" for n in range(len(usual))] if is_counted and has_zero and not has_last else []
