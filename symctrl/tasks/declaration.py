"""A task, declared once. Its function, command, sheet entry and reference text all come from this."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from symctrl.derivation.checkpoint import Checkpoint
from symctrl.derivation.derivation import Claim
from symctrl.reading.reader import Reader

Results: TypeAlias = dict[str, Any]


@dataclass(frozen=True)
class Given:
    """One argument of a task's methods, read from the public keywords in `keys`.

    `read` gets those that were passed, and is not called for an optional given with none of them.
    A given with `further`, which says what they are, also gets all keywords that the task does not list.
    `options` are the labels that it can be, if it is a choice.
    """

    name: str
    keys: Mapping[str, str]
    read: Callable[[Reader, Mapping[str, Any]], Any]
    required: bool = True
    default: Any = None
    flags: tuple[str, ...] = ()
    further: str = ""
    options: tuple[str, ...] = ()


@dataclass(frozen=True)
class Result:
    """A `padded` result is a basis or a list, filled up with zeros in the cases where it is shorter."""

    name: str
    meaning: str
    padded: bool = False


@dataclass(frozen=True)
class Task:
    """Each function takes the givens as keywords, after the arguments listed here.

    - a method: `(work)`. It returns the results, and tells `work` what to show. Results that are not
      declared reach only `verify` and `checkpoints`.
    - `choose`: no more. It names the method that a teacher would pick; the default is the first.
    - `verify`: `(probe, results)`. It tests the results' defining property.
    - `checkpoints`: `(results, facts)`. It lists what a person would write down.

    `endings` are the sets of checkpoints with which worked lines are finished; the default is the first result.
    """

    name: str
    title: str
    summary: str
    givens: tuple[Given, ...]
    results: tuple[Result, ...]
    methods: Mapping[str, Callable[..., Results]]
    verify: Callable[..., Iterable[Claim]]
    checkpoints: Callable[..., Iterable[Checkpoint]]
    example: Mapping[str, Any]
    choose: Callable[..., str] | None = None
    endings: tuple[tuple[str, ...], ...] = ()

    @property
    def keys(self) -> dict[str, str]:
        """The public keywords with their meanings; the first may be passed by position."""
        keys = {key: meaning for given in self.givens for key, meaning in given.keys.items()}
        if len(self.methods) > 1:
            keys["method"] = f"one of {', '.join(self.methods)}"
        return keys | {"assume": 'what is known of the parameters, such as "m > 0, 0 < zeta < 1"'}

    @property
    def further(self) -> str:
        """What keywords beyond `keys` stand for; empty if the task takes none."""
        return "".join(given.further for given in self.givens)

    def takes(self, key: str) -> bool:
        """Whether a keyword is one of `keys`, or can be a further one."""
        return key in self.keys or bool(self.further and re.fullmatch(r"[^\W\d_]\w*", key))

    @property
    def flags(self) -> tuple[str, ...]:
        return tuple(flag for given in self.givens for flag in given.flags)
