"""Verdicts on stability as people put them into words, for the phrases of checkpoints.

A word counts as a verdict only where it is plainly said of the whole system. "The pole at -1 is stable" and
"for the system to be stable" state nothing.
"""

from typing import Any

import sympy as sp

_SUBJECT = (
    r"(?:(?:the|this|our)\s+)?(?:(?:closed|open)[- ]loop\s+|linear\s+|zero\s+)?"
    r"(?:system|origin|equilibrium(?:\s+point)?|solution|model|plant|it|A|x\s*=\s*0|\(0,\s*0\))"
)
_THEREFORE = r"\b(?:so|thus|hence|therefore|but|and|yet|though|answer:?|conclusion:?|kind\s*[=:])"
_LEAD = rf"(?:^\W*|(?<=[,;.⇒→⟹∴>\x01])|{_THEREFORE}|\\(?:Rightarrow|implies|therefore))"
_VERB = r"(?:\s+(?:also|still|therefore|thus|only|merely|at\s+least|indeed))*"
_SAID = rf"(?:{_LEAD}[\s,]*(?:is\s+)?(?:only\s+|merely\s+|at\s+least\s+)?|\b{_SUBJECT}\s+is{_VERB}\s+)"
_DENIED = rf"(?:{_LEAD}[\s,]*(?:is\s+)?|\b{_SUBJECT}\s+is{_VERB}\s+)(?:not|neither)\s+|\bnor\s+"
_ENDS = r"(?=\s*(?:$|[.,;!(}$\\\x01]|(?:but|and|since|because|as|by|nor|though|although)\b))"
_RELATION = r"(?:[<>≤≥≠=≈∈]|\\(?:[lg][et]|ne|approx|in\b))"
_NEXT_WORDS = r"[,.]?\s+(?:and\s+|but\s+)?(?!sqrt|alpha|beta|gamma|delta|zeta|theta|omega|sigma|lambda)[A-Za-z]{4,}\b"
_CONDITION = rf"(?P<condition>(?=[^;]*{_RELATION})(?:(?!{_NEXT_WORDS})[^;\x01])*[^;\x01\s.,])"
_WHERE = r"(?:for(?:\s+all)?|if\s+and\s+only\s+if|iff?|(?:exactly\s+)?when(?:ever)?|at)\s+"
_BRACKETED = r"((\g<condition>))"
_SEEN_AS = r"(?:locally\s+|globally\s+|internally\s+|uniformly\s+)*"
_LYAPUNOV = r"(?:\s*\(?(?:in\s+the\s+sense\s+of\s+Lyapunov|i\.?s\.?L\b\.?)\)?)"

ASYMPTOTIC = rf"{_SEEN_AS}(?:asymptotically\s+stable|asymptotic|asympt?\.?\s*stable)"
MARGINAL = r"(?:(?:marginally|critically|neutrally)\s+stable|marginal)"
UNSTABLE = rf"{_SEEN_AS}unstable{_LYAPUNOV}?"
LYAPUNOV = rf"{_SEEN_AS}(?:Lyapunov[- ]stable|stable{_LYAPUNOV})"
STABLE = rf"{_SEEN_AS}stable"
ENDS_CIRCLE = r"(?: of)? the unit circle(?=\s*(?:$|[.,;]))"

# p(1) = 0.09 > 0 is a value, and then a claim about its sign.
VALUE_WITH_SIGN = (
    r"(?<![<>!=])=\s*(?P<value>[-−]?[\d./]+)\s*(?P<sign>[<>]\s*0)\s*(?=$|[,;]|\.\s|\.$)",
    r"= \g<value>; thus \g<value> \g<sign>",
)
# So is p(1) = 0.63K > 0, where the claim is a condition on K.
FORMULA_WITH_SIGN = (
    r"(?<=1\))\s*=(?P<working>(?:[^=<>;,]*=)*)(?P<value>[^=<>;,]*[A-Za-z][^=<>;,]*)(?P<sign>[<>]\s*0)(?![.\d]\d)",
    r" =\g<working> \g<value>; \g<value> \g<sign>",
)
# "For K = 6, the system is unstable" has its condition ahead.
CONDITION_LAST = (
    rf"(?i)^\s*(?:for|if|when|at)\s+(?P<condition>[^:;]*?{_RELATION}[^:;]*?)(?:\s*[,:]\s*|\s+)(?:then\s+)?"
    rf"(?:{_SUBJECT}\s+is\s+)?(?P<verdict>(?:(?:asymptotically|marginally|BIBO)\s+)?(?:un)?stable)\s*\.?\s*$",
    r"\g<verdict> for \g<condition>",
)
# What is only supposed, or asked for, is no verdict.
SUPPOSED = (
    r"(?i)\b(?:if|unless|suppose|assume|show|prove|check|test)\b[^,;<>=]*\b(?:un)?stable\b(?!\s*(?:for|if|when))|^\s*(?:if|unless)\b[^<>=]*$",
    "",
)


def said(word: str, yes: str = "yes", no: str = "no") -> tuple[tuple[str, str], ...]:
    """The phrases that affirm or deny a word. Swap `yes` and `no` for its opposite."""
    return (
        (rf"{_SAID}{word}\s*[:=]\s*(?:yes|true)\b", yes),
        (rf"{_SAID}{word}\s*[:=]\s*(?:no|false)\b", no),
        (rf"(?:{_DENIED}){word}{_ENDS}", no),
        (rf"{_SAID}{word}{_ENDS}", yes),
    )


def said_where(word: str) -> tuple[tuple[str, str], ...]:
    """`said`, and the word with a condition on the parameters."""
    return *said(word), (rf"{_SAID}{word}\s*(?:[:=]\s*|{_WHERE}){_CONDITION}", _BRACKETED)


def opened(condition: Any) -> Any:
    return condition.replace(sp.Le, sp.Lt).replace(sp.Ge, sp.Gt)
