"""Reading a signal: a formula in t or k, cases, a finite sequence, or a formula in an unnamed f(t)."""

import re
from functools import partial
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from symctrl.algebra.shapes import is_matrix
from symctrl.algebra.symbols import k, s, t, z
from symctrl.algebra.time import Time
from symctrl.derivation.blocks import Chain
from symctrl.derivation.display import Node, call, listed, node, signal_name
from symctrl.errors import SymctrlError
from symctrl.reading.cases import WHEN, scalar_cases, without_start
from symctrl.reading.items import TIMED_LABEL
from symctrl.reading.objects import nested
from symctrl.reading.reader import Reader
from symctrl.reading.scope import Scope
from symctrl.reading.syntax.vocabulary import IMPULSES, STEPS, builtin

STANDARD_INPUTS = {"step": "1", "impulse": "delta({0})", "ramp": "{0}"}  # their formulas, in the variable of time
_UNNAMED = re.compile(r"(?<![A-Za-jl-su-z_\\])([fghxy])\s*+['’′]*\s*[(\[](?=[^()\[\]^]*(?:[tknτ]|\\tau)\b)")
_CALLED = re.compile(
    r"(?<![A-Za-z_])(floor|ceil|ceiling|round|mod|sign|sgn|sinc|rect|tri|ramp|square|sawtooth|besselj"
    r"|(?:r|U|u_?\d|t1|(?:δ|delta)\^\{?\(\d\)\}?)(?=\s*[(\[]\s*[tkn]\b))\s*[(\[]"
    r"|(?<![A-Za-z_\\])([A-Za-z]\w{0,30})\s*(?:[(\[]\s*[tkn]\s*[)\]]|\[\s*[kn]\s*[-+−]\s*\d+\s*\])"
)
_SAMPLED = re.compile(r"(?<![A-Za-z_\\])(\\?[A-Za-z]*?)([kn])(T(?:_?[s0])?)(?![A-Za-z])")
_SUBSCRIPTED = re.compile(r"(?<![A-Za-z])(u|δ|delta)_(?:([kn])\b|\{([kn])\})")
_TURNING = re.compile(r"(?:e\^|exp)\s*+(?:[({]?[-−+\d\s*]*[ijI](?![nm])|[({][^)}]{0,40}?(?<![A-Za-z_\\])j)")
_INTEGRAL = re.compile(r"(?:∫|\\int)\s*_\s*\{?0\}?\s*\^\s*\{?t\}?(.*?)(?:\\,|(?<!\s))\s*d\s*(τ|\\?tau)\b")
_KNOWN_ENDINGS = ("u", "delta", "δ", "sin", "cos", "sinh", "cosh", "exp", "sqrt", "tf", "kf")
_INTEGRALS = ("integral", "integrate", "int")


def standard_input(given: Any) -> str | None:
    """The one of `STANDARD_INPUTS` that a text such as "unit step" names."""
    word = re.sub(r"^unit[ _]?", "", given.strip().lower()) if isinstance(given, str) else None
    return word if word in STANDARD_INPUTS else None


def refuse_standard_names(label: str, value: sp.Basic) -> None:
    """Within a formula they would pass for parameters."""
    if value.has(*map(sp.Symbol, STANDARD_INPUTS)):
        raise SymctrlError(
            f"{label} holds step, impulse or ramp, which must stand alone. Write 2, 2 delta(t) or 2t instead."
        )


def _words(given: Any) -> list[str]:
    if not isinstance(given, str):
        return [symbol.name for symbol in getattr(given, "free_symbols", ())]
    words = re.findall(r"(?<![\\A-Za-z_])[A-Za-z]+", given)
    skipped = ("delta", "when", "otherwise", "in")
    return [word for word in words if not builtin(word, True) and word not in skipped]


def _index_letter(given: Any) -> str:
    """k, or n where there is no k."""
    words = _words(given)
    return "n" if not any("k" in word for word in words) and any("n" in word for word in words) else "k"


def _is_sequence(given: Any) -> bool:
    """Whether a signal is a list of samples."""
    if not isinstance(given, str):
        return isinstance(nested(given), (list, tuple, sp.Tuple))
    body = given.rpartition("=")[2].strip()
    if re.search(r"[<>≤≥]|\b[knt]\b", body) or re.search(WHEN, given):
        return False
    return bool(re.fullmatch(r"\\?[\[{][^\[\]]*[\]}]", body) or re.search(r",\s|,.*,", re.sub(r"\([^()]*\)", "", body)))


def looks_discrete(given: Any) -> bool | None:
    """Which time a signal is in; None for a constant."""
    if _is_sequence(given):
        return True
    words = [] if standard_input(given) else _words(given)
    if any(word.endswith("t") or word in ("te", "tu") for word in words):
        return False
    return True if any(word in ("k", "n") or re.fullmatch(r"\w?[kn]\w?", word) for word in words) else None


def _signal_scope(reader: Reader, given: Any, time: Time) -> Scope:
    letter = _index_letter(given) if time.discrete else "t"
    turning = isinstance(given, str) and _TURNING.search(given)
    return reader.scope.but(
        variables=(letter,), time=time, imaginary=bool(turning), values={"n": k} if letter == "n" else {}
    )


def read_signal(reader: Reader, label: str, given: Any, time: Time, unnamed: bool = False) -> sp.Expr:
    """With `unnamed`, f(t) and its like are signals, not products."""
    if standard := standard_input(given):
        given = STANDARD_INPUTS[standard].format(time.variable)
    given = without_start(given) if isinstance(given, str) else given
    if _is_sequence(given):
        value, shown = _sequence(reader, label, given, time)
    elif isinstance(given, str):
        value, shown = _typed_signal(reader, label, given, time, unnamed)
    else:
        value = reader.objects.scalar(given, label)
        if time.discrete and _index_letter(value) == "n":
            value = value.xreplace({sp.Symbol("n"): k})
        shown = node(value)
    if value.has(AppliedUndef) and not unnamed:
        raise SymctrlError(
            f"{label} must be a formula, but it holds the unnamed signal {min(map(str, value.atoms(AppliedUndef)))}."
        )
    require_signal(label, value, time)
    if value.has(AppliedUndef):  # f(t) = f'(t) would be false
        reader.shown.append(Chain(call("z_transform" if time.discrete else "laplace", shown)))
    else:
        reader.show(signal_name(label, None, time.variable, time.discrete), shown)
    return value


def _typed_signal(reader: Reader, label: str, given: str, time: Time, unnamed: bool) -> tuple[sp.Expr, Node]:
    text = in_usual_spelling(scalar_cases(given), time)
    scope = _signal_scope(reader, text, time)
    if unnamed:
        text = _INTEGRAL.sub(_as_integral, text)
        letters = set(_UNNAMED.findall(TIMED_LABEL.sub("", text)))
        calls = {letter: partial(_unnamed, letter, time) for letter in letters}
        scope = scope.but(functions=calls | dict.fromkeys(_INTEGRALS if letters else (), _integral))
    refuse_unknown_functions(label, text, scope)
    return reader.expression(label, text, scope)


def require_signal(label: str, value: sp.Expr, time: Time) -> None:
    x, other = time.frequency, s if time.discrete else z
    if value.has(x):
        task = "inverse_z" if time.discrete else "inverse_laplace"
        raise SymctrlError(
            f"{label} must be a signal in {time.variable}, but it holds {x}, the variable of the transform. "
            f"To go from a transform to its signal, use {task}; if {x} is a parameter, give it another name."
        )
    refuse_standard_names(label, value)
    if value.has(other):
        raise SymctrlError(f"{label} holds {other}, which is the variable of a transform. Give it another name.")
    if time.discrete and value.has(t):
        raise SymctrlError(f"{label} must be a sequence in k, but it holds t. To sample it, write k*T in place of t.")
    if value.has(sp.DiracDelta if time.discrete else sp.KroneckerDelta):
        raise SymctrlError(f"{label} holds an impulse of {'continuous' if time.discrete else 'discrete'} time.")


def in_usual_spelling(text: str, time: Time) -> str:
    """In a sequence, u_k as u[k], and akT as a product."""
    return _SUBSCRIPTED.sub(r"\1[\2\3]", _SAMPLED.sub(_as_product, text)) if time.discrete else text


def _as_product(match: re.Match[str]) -> str:
    """The akT of a sampled signal."""
    return match[0] if not match[1] or (match[1] + match[2]).endswith(("sin", "tan")) else "·".join(match.groups())


def refuse_unknown_functions(label: str, text: str, scope: Scope) -> None:
    """Otherwise floor(t) would be read as a parameter times t."""
    for match in _CALLED.finditer(TIMED_LABEL.sub("", text)):
        word = match[1] or match[2]
        known = builtin(word, True) or scope.defines(word) or word in STEPS or word in ("left", *IMPULSES)
        if match[1] or not (known or word.endswith(_KNOWN_ENDINGS)):
            raise SymctrlError(
                f"I do not know the function {word} in {label}. Write the signal with steps, as in (t-1)u(t-1), or as "
                f"cases; for a product, write {word}*(...)."
            )


def _sequence(reader: Reader, label: str, given: Any, time: Time) -> tuple[sp.Expr, Node]:
    if not time.discrete:
        raise SymctrlError(f"{label} must be one function of t, not a list. A list of samples needs discrete time.")
    if isinstance(given, str) and re.search(r"\.\.\.|…|\\[lc]?dots", given):
        raise SymctrlError(
            f"I cannot guess how {label} goes on. Give a formula in k, or all samples that are not zero."
        )
    samples = reader.matrix(label, list(given) if isinstance(given, sp.Tuple) else given, reader.scope)
    if 1 not in samples.shape or samples.has(k):
        raise SymctrlError(f"{label} must be a formula in k, or one row of samples from k = 0 on.")
    return sp.Add(*(c * sp.KroneckerDelta(k, n) for n, c in enumerate(samples))), listed([*samples, 0, 0, "…"])


def _as_integral(match: re.Match[str]) -> str:
    body = match[1].replace(match[2], "\0")
    return match[0] if re.search(r"(?<![A-Za-z])t\b", body) else "integral(" + body.replace("\0", " t ") + ")"


def _unnamed(letter: str, time: Time, *arguments: Any, primes: int = 0) -> sp.Expr:
    if len(arguments) != 1 or is_matrix(arguments[0]) or (primes and time.discrete):
        raise SymctrlError(f"write the signal as {letter}({time.variable}).")
    return sp.Function(letter)(time.variable).diff(time.variable, primes).subs(time.variable, arguments[0])


def _integral(body: sp.Expr, *rest: Any, primes: int = 0) -> sp.Expr:
    if rest not in ((), (t,)):
        raise SymctrlError("write an integral from 0 to t as integral(f(t)).")
    tau = sp.Symbol("xi" if body.has(sp.Symbol("tau")) else "tau")
    return sp.Integral(body.subs(t, tau), (tau, 0, t))
