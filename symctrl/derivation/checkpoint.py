"""The quantities that a person would write down, and how to judge each."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Literal, Protocol

from symctrl.derivation.blocks import Prose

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


class CannotTell(LookupError):
    """Raised by `needs` to leave a value undecided. The writer is shown its text."""


@dataclass(frozen=True)
class Need:
    """A property of a value: two things are equal or, with `differ`, are not. `failure` says what is wrong.

    With `among`, `right` is a tuple, and `left` must equal one of its members.
    `reveal` may give the right value away, since hints leave it out.
    """

    left: Any
    right: Any
    failure: str
    differ: bool = False
    among: bool = False
    reveal: Prose | None = None


@dataclass(frozen=True)
class Mistake:
    """A wrong rule: the `value` that it gives, or the function that would `undo` it.

    `description` must not give the right value away, since hints show it. Where the rule `is_convention`
    of other books, a value that it gives is left undecided.
    """

    description: str
    value: Callable[[Seen], Any] | None = None
    undo: Callable[[Any], Any] | None = None
    is_convention: bool = False


@dataclass(frozen=True)
class Convention:
    """Names that some books use for a checkpoint, though they may mean another one here. `remark` says so."""

    names: tuple[str, ...]
    remark: str = ""


@dataclass(frozen=True)
class Checkpoint:
    """A quantity in a solution, by any method. One whose `key` names a result stands for that result.

    `names` are its spellings, the first being the usual one, and `value` is right. The other fields
    answer four questions: what follows from a writer's earlier lines, what to say of a slip, what it
    is called, and which values are right.
    """

    key: str
    names: tuple[str, ...]
    value: Any
    compare: Comparison = "equal"

    # What follows from earlier lines.
    # Each recomputes it from earlier checkpoints, or returns None.
    rules: tuple[Callable[[Seen], Any], ...] = ()

    # What to say of a slip.
    mistakes: tuple[Mistake, ...] = ()
    # What it must be at time 0.
    at_zero: str = ""
    # What to try.
    advice: str = ""

    # What it is called.
    # The stems of its members' names, as in λ1.
    items: tuple[str, ...] = ()
    # Names that mean it only where the work uses none of `names`.
    borrowed: tuple[str, ...] = ()
    # Names that mean it where the work gives them its value, and uses none of `names`.
    conventions: tuple[Convention, ...] = ()
    # Once these checkpoints are all written, it counts as written too, by its first rule.
    parts: tuple[str, ...] = ()
    # Letters that may stand for s or z, besides λ.
    variables: tuple[str, ...] = ()
    # The ways to say it in words: a regular expression, and the value that a match states.
    phrases: tuple[tuple[str, str], ...] = ()
    # Rewritings of a line before it is read: a regular expression, and what takes the place of a match.
    spellings: tuple[tuple[str, str | Callable[[re.Match[str]], str]], ...] = ()
    # A sum in brackets behind its name multiplies it, as in G(R - HY), and is no argument.
    is_block: bool = False
    # People also use the name for a value of their own choice, such as a gain to try, which is not judged.
    is_loose: bool = False

    # Which values are right.
    others: tuple[Any, ...] = ()
    # Where it is not unique, its defining properties; `value` is then one example.
    needs: Callable[[Any, Seen], Iterable[Need]] | None = None
    # A condition that takes in only some of the values where it holds is right, but does not finish the work.
    may_be_partial: bool = False
    # Values that right work meets and then rejects, such as the other root of a quadratic.
    candidates: tuple[Any, ...] = ()
    # Values that are right in work that writes down several, such as all crossovers, but not by themselves.
    rivals: tuple[Any, ...] = ()
    # What a writer means by leaving it out of finished work.
    implied: Any = None
    # That of `value`, of the rules and of the mistakes; what is written in another unit is converted.
    unit: Unit = ""
    # Is given the terms of a sum as they were written, and says what is wrong with their form.
    form: Callable[[list[Any]], str | None] | None = None
