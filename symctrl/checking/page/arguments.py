"""A polynomial of the matrix that the work defines without its polynomial, as Ackermann's φ(A) often is."""

import re
from collections.abc import Sequence
from dataclasses import replace

from symctrl.checking.labels import label_key, plain_name
from symctrl.checking.page.lines import RawLine
from symctrl.derivation.checkpoint import Checkpoint

_NAME = r"(?<![\w\\])(\\[A-Za-z]+|[^\W\d_])(?:_\{?(\w)\}?)?"
_DEFINITION = re.compile(rf"{_NAME}\(A\)\s*&?=[^=]*(?:A|\[|\\begin)")
_FUNCTION_WORDS = ("det", "tr", "rank", "adj", "exp", "sin", "cos", "log", "ln", "ker", "dim")


def with_plain_names(lines: Sequence[RawLine], checkpoints: Sequence[Checkpoint]) -> list[RawLine]:
    """φ(A) becomes the name φ_A."""
    page = "\n".join(line.text for line in lines)
    known = {plain_name(name) for checkpoint in checkpoints for name in checkpoint.names} | set(_FUNCTION_WORDS)
    known |= {label_key(name)[:-1] for checkpoint in checkpoints for name in checkpoint.names if name.endswith("(A)")}
    known |= {_key(match) for match in re.finditer(rf"{_NAME}\((?!A\))", page)}
    defined = {_key(match) for match in _DEFINITION.finditer(page)} - known

    def plain(match: re.Match[str]) -> str:
        return f"{match[1]}_{{{match[2] or ''}A}}" if _key(match) in defined else match[0]

    return [replace(line, text=re.sub(rf"{_NAME}\(A\)", plain, line.text)) for line in lines]


def _key(name: re.Match[str]) -> str:
    return label_key(name[1]) + (name[2] or "")
