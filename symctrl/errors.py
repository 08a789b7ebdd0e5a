"""The one kind of refusal, and the helpers that word it."""

from collections.abc import Iterable
from difflib import get_close_matches


class SymctrlError(ValueError):
    """Input that cannot be read, or a problem that cannot be solved; the message says why.

    >>> import symctrl
    >>> try:
    ...     symctrl.expm("[1 2 3]")
    ... except symctrl.SymctrlError as error:
    ...     print(error)
    A must be square, but it is 1 by 3.
    """


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A sentence naming the choice nearest to a misspelt word, or nothing."""
    by_lower_case = {choice.lower(): choice for choice in choices}
    nearest = get_close_matches(word.lower(), by_lower_case, n=1)
    return f" Did you mean {by_lower_case[nearest[0]]}?" if nearest else ""


def is_misspelt(word: str, choices: Iterable[str]) -> bool:
    """Whether a word is close to one of the choices, and too long to be taken for a name of its own."""
    return len(word) > 3 and bool(suggestion(word, choices))
