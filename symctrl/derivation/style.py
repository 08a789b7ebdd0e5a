"""What a problem settles about its notation."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Style:
    """Whether `k` is time, whether decimals were typed, and which names the problem's symbols have."""

    discrete: bool = False
    decimals: bool = False
    names: frozenset[str] = frozenset()
