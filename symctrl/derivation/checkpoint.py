"""The quantities that a person would write down, and how to judge each."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Literal, Protocol

# "multiset": a list in any order. "scaled": a row, times any positive number. "among": some members
# of a list. "equation": differential or difference equations that have the value as transfer function.
Comparison = Literal["equal", "multiset", "scaled", "among", "equation"]
# A "ratio" is a gain, which may be written in dB.
Unit = Literal["", "deg", "rad", "rad/s", "rad/sample", "s", "samples", "%", "ratio", "dB"]


class Seen(Protocol):
    """The checkpoints' values as the writer has them, slips included."""

    is_rounded: bool

    def __getitem__(self, key: str) -> Any:
        """What was written; failing that, what follows from what was written."""

    def written(self, key: str) -> Any:
        """What was written, or None."""

    def accepted(self, key: str) -> Any:
        """What was written, if it was right; otherwise None."""

    def coming(self, key: str) -> Any:
        """What the work says anywhere, further down too, or None."""

    def truth(self, key: str) -> Any:
        """The right value."""


@dataclass(frozen=True)
class Need:
    """A property of a value: two things are equal or, with `differ`, are not. `failure` says what is wrong.

    With `among`, `right` is a tuple, and `left` must equal one of its members.
    """

    left: Any
    right: Any
    failure: str
    differ: bool = False
    among: bool = False


@dataclass(frozen=True)
class Mistake:
    """A wrong rule: the `value` that it gives, or the function that would `undo` it.

    `description` must not give the right value away, since hints show it.
    """

    description: str
    value: Callable[[Seen], Any] | None = None
    undo: Callable[[Any], Any] | None = None


@dataclass(frozen=True)
class Checkpoint:
    """A quantity in a solution, by any method. One whose `key` names a result stands for that result.

    `names` are its spellings, the first being the usual one. `items` are the stems of its members'
    names, as in λ1; `borrowed` are names that mean it only where the work uses none of `names`.
    `rules` recompute it from earlier checkpoints, and may return None. Where it is not unique,
    `needs` gives its defining properties and `value` is one example; `others` are further right values.
    `form` is given the terms of a sum as they were written, and says what is wrong with their form.
    `variables` are letters that may stand for s or z, besides λ.
    `implied` is the value that a writer means by leaving it out of finished work.
    Once the checkpoints named in `parts` are all written, it counts as written too, by its first rule.
    `candidates` are values that right work meets and then rejects, such as the other root of a quadratic.
    `at_zero` says what it must be at time 0, and `advice` what to try when it is wrong.
    `spellings` rewrite a line before it is read: a regular expression, and what takes the place of a match.
    `phrases` are the ways to say it in words: a regular expression, and the value that a match states.
    `unit` is that of `value`, of the rules and of the mistakes; what is written in another one is converted.
    `rivals` are candidates for it, which are right in work that writes down several, but not by themselves.
    With `is_block`, a sum in brackets behind its name multiplies it, as in G(R - HY), and is no argument.
    """

    key: str
    names: tuple[str, ...]
    value: Any
    compare: Comparison = "equal"
    rules: tuple[Callable[[Seen], Any], ...] = ()
    mistakes: tuple[Mistake, ...] = ()
    needs: Callable[[Any, Seen], Iterable[Need]] | None = None
    others: tuple[Any, ...] = ()
    items: tuple[str, ...] = ()
    borrowed: tuple[str, ...] = ()
    form: Callable[[list[Any]], str | None] | None = None
    variables: tuple[str, ...] = ()
    implied: Any = None
    at_zero: str = ""
    advice: str = ""
    parts: tuple[str, ...] = ()
    spellings: tuple[tuple[str, str], ...] = ()
    phrases: tuple[tuple[str, str], ...] = ()
    candidates: tuple[Any, ...] = ()
    unit: Unit = ""
    rivals: tuple[Any, ...] = ()
    is_block: bool = False
