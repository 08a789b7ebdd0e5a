"""The names of signals and of their transforms, in the working and in a hand calculation."""

from typing import Any

from symctrl.algebra.time import Time
from symctrl.derivation.display import Name, Node, call, signal_name


def signal_label(letter: str, time: Time, meaning: Any = None) -> Name:
    """f(t), or f[k]."""
    return signal_name(letter, meaning, time.variable, time.discrete)


def transformed(signal: Any, time: Time) -> Node:
    return call("z_transform" if time.discrete else "laplace", signal)


def spellings(stem: str, time: Time) -> tuple[str, ...]:
    """A signal with each argument that people give it."""
    return (f"{stem}[k]", f"{stem}[n]") if time.discrete else (f"{stem}(t)",)
