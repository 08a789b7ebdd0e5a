"""Brackets behind the name of a block or a signal: G(0) is a value, but G(R - HY) is a product."""

import re
from collections.abc import Collection, Iterable

from symctrl.checking.labels import label_key, simple_name
from symctrl.derivation.checkpoint import Checkpoint

_APPLIED = re.compile(r"([^\W\d_](?:_\{\w+\}|\w)*)(?=\s*(?:\\left)?[(\[](.*))")
_PLACE = re.compile(r"\s*(?:[ij]|e\s*\^|\\?exp)")


def block_names(checkpoints: Iterable[Checkpoint]) -> set[str]:
    found = (simple_name(name) for checkpoint in checkpoints if checkpoint.is_block for name in checkpoint.names)
    return {name[0] for name in found if name}


def with_products(text: str, names: Collection[str]) -> str:
    """Put a multiplication sign where the brackets hold other blocks, or a sum with s or z."""

    def marked(match: re.Match[str]) -> str:
        word, inside = label_key(match[1]), _enclosed(match[2])
        is_block = any(word == name or (word.endswith(name) and name[0].isupper()) for name in names)
        has_blocks = re.search("[A-Z]", inside) or any(word in names for word in re.findall(r"\w+", inside))
        is_factor = has_blocks or (re.search(r"(?<!\\)[sz]", inside) and re.search(r"\S\s*[-+−]", inside))
        return match[0] + "*" * bool(is_block and is_factor and not _PLACE.match(inside))

    return _APPLIED.sub(marked, text) if names else text


def _enclosed(rest: str) -> str:
    depth = 1
    for index, letter in enumerate(rest):
        depth += (letter in "([") - (letter in ")]")
        if not depth:
            return rest[:index]
    return rest
