"""What a problem settles about its notation."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Style:
    """Whether `k` is time, and whether decimals were typed."""

    discrete: bool = False
    decimals: bool = False
