"""How people say in words that a system, or one of its modes, is controllable or observable."""

from typing import TypeAlias

Phrases: TypeAlias = tuple[tuple[str, str], ...]

_FULLY = r"(?:(?:completely|fully|totally|state)[- ]+)*"
_NOT = rf"\b(?:(?:not|neither|nor)\s+{_FULLY}|un|non-?)"
_LEAD = r"(?:^|(?<=[,;:>⇒→∴\x01])|\b(?:is|are|so|hence|thus|therefore|but|and|still)\b)\s*"
_ALWAYS = r"\s+for\s+(?:all|every|any)\b[\w ,]*(?=[.!]|$)"
_END = rf"(?:{_ALWAYS}|(?=\s*(?:[.!,;]|$|\b(?:and|but|nor|because|since|as(?! long))\b)))"
_PAIR = r"(?:(?:the\s+pair\s+)?\$?\(\s*[AC]\s*,\s*[ABC]\s*\)\$?\s*(?:is\s+)?)?"
_IF = r"(?:iff|if and only if|(?:only |exactly )?(?:if|for|when)|whenever|provided(?: that)?|as long as)"
_EXACTLY = r"(?:iff|if and only if|(?:only|exactly) (?:if|for|when))"
_ROOT = r"\$?(?:λ|\\?lambda|[szp])_?\{?[\d₁-₉]?\}?\s*=\s*"
_VALUE = r"\$?([-−+]?[\d./]+|[-−]?\b[A-Za-z]\d?)\$?"
_NUMBERS = r"[-−+±\d./ij, ]*[\dij]"
_MODE = r"(?:modes?|eigenvalues?|poles?)"
_SUPPOSED = r"\b(?:if|suppose)\b(?=[^,]*\b(?:is|was|were)\b)"
_SIDE = r"\$?([^\s=$]+)\s*=\s*([^\s=$,]*[^\s=$,.])\$?"


# "a ≠ 1, 2" and "a ≠ ±1" are two conditions each.
EXCEPTIONS: Phrases = (
    (r"(\w+)\s*(?:≠|!=|\\neq?\b)\s*([-−]?[\d./]+)\s*,\s*([-−]?[\d/]+(?:\.\d+)?)(?=\s*\$?\.?$)", r"\1 ≠ \2 and \1 ≠ \3"),
    (r"(\w+)\s*(?:≠|!=|\\neq?\b)\s*(?:±|\\pm|\+/-)\s*([\w./]*\w)", r"\1 ≠ \2 and \1 ≠ -\2"),
)


def _spelled(word: str) -> str:
    return word.replace("iz", "i[sz]").replace("output_", "output[- ]")


def verdict(word: str) -> Phrases:
    """Yes, no, or a condition."""
    word = _spelled(word)
    said = rf"{_PAIR}(?:{_LEAD}|(?<=is\s)){_FULLY}{word}"
    unless = rf"(?:{said}\s+(?:unless|except(?: for| when| if| at)?)|{_NOT}{word}\s+{_EXACTLY})\s+"
    return (
        (rf"{unless}{_SIDE}\s*(?:,|or|and)\s*{_SIDE}\s*\.?$", r"\1 ≠ \2 and \3 ≠ \4"),
        (rf"{unless}{_SIDE}\s*\.?$", r"\1 ≠ \2"),
        (rf"{_PAIR}{_NOT}{word}{_END}", "no"),
        (rf"{said}\s+{_IF}\s+(?:all\s+)?(?!.*(?:det|rank|\|))([^;]*(?:≠|!=|\\neq?\b|[<>])[^;]*?)\s*\.?$", r"\1"),
        (rf"{said}{_END}", "yes"),
    )


def denial(word: str) -> Phrases:
    """A sentence that says no more than that the system is not so."""
    whole = rf"(?:(?:the\s+)?(?:system|plant)\s+is\s+|it\s+is\s+|{_PAIR})"
    return ((rf"(?:^|\b(?:so|hence|thus|therefore)\b,?)\s*{whole}{_NOT}{word}\s*\.?$", "no"),)


def one_mode(word: str, hidden: bool) -> Phrases:
    """Such as "the mode at -2 is uncontrollable"."""
    subject = rf"(?:\b{_MODE}\s+(?:at\s+)?(?:{_ROOT})?|{_ROOT}){_VALUE}"
    return ((rf"{subject}\s+is\s+{_NOT if hidden else _FULLY}{word}\b", r"\1"),)


def hidden_modes(word: str) -> Phrases:
    subject = rf"\b(?:hidden|(?:un|non-?){word})\s+{_MODE}"
    return (
        (rf"\bno\s+{subject}", "none"),
        (
            rf"{subject}(?:\s*(?:is|are|at|:))*\s*{_ROOT}({_NUMBERS})\$?\s*(?:\.?$|(?=[;,]\s*[A-Za-z]))",
            r"\1",
        ),
    )


def about_a_part(word: str) -> Phrases:
    """What is said of a state, a mode or a supposition must not be taken for a verdict on the system."""
    part = rf"(?:\b(?:{_MODE}|[xz]_?\{{?\d|subsystem|part|block|mode)\b|λ|\\lambda|\botherwise\b|{_SUPPOSED})"
    claim = rf"\b(?:un|non-?)?{word}\b(?!\s+(?:{_MODE}|subspace|states?|part|form|canonical))"
    return ((rf"{part}(?:(?!\b(?:so|hence|thus|therefore)\b.*\b(?:system|pair)\b|[;\x01]|\.\s).)*?{claim}", "0"),)
