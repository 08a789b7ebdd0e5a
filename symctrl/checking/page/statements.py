"""From a line to the statements that it makes, with its prose set aside."""

import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import Literal

from symctrl.checking.page.lines import outside_brackets, split_outside
from symctrl.checking.page.phrases import in_symbols
from symctrl.checking.page.units import MARK
from symctrl.reading import vocabulary as known

_SHORT_WORDS = (
    "so is we to of in by it as an on or if be no do us the and are get has for now let use put its not but "
    "can all one two row our see via per any how why was you then thus with from have this that here next also "
    "give take find step note when into each both same rule form term pole root sum up at"
).split()
_FUNCTION_PARTS = re.compile(
    "sin|cos|tan|exp|sqrt|laplace|transform|omega|alpha|beta|zeta|lambda|theta|sigma|delta|tau"
)
_SUPPOSING = re.compile(
    r"\b(?:for|if|when|case|suppose|assum\w*|put\w*|set\w*|at|substitut\w*|try|choos\w*|take|taking)\s*$", re.I
)
_ARITHMETIC = "times|plus|minus|over|divided|multiplied|squared|cubed|transposed|degrees?|percent"
_GOVERNS = re.compile(
    rf"\b(?:of|by|than|not|never|twice|half|inverse|transpose|determinant|derivative|integral|{_ARITHMETIC})\s*$", re.I
)
_CONTINUES = re.compile(rf"\s*(?:{_ARITHMETIC}|is (?:wrong|false|not)|would)\b", re.I)
_RELATION = (
    r"<=|>=|!=|~=|=>|->|:?==?|≈|≃|\\approx\b|\\equiv\b|[<>≤≥≠∈]|\\(?:[lg]eq?|[lg]t|neq?|in)\b|(?<=\s)in(?=\s*[\0])"
)
_EQUALS = r"(?<![<>!~=:])(?::?==?(?!>)|≈|≃|~(?!=)|\\approx\b|\\equiv\b)"
_THEREFORE = r"=>|->|[⇒⟹→⇔⟺∴]|\\(?:Rightarrow|implies|Longrightarrow|iff|Leftrightarrow|therefore|to)\b"
_ROW = re.compile(r"[\s|$]*(s\s*(?:\^\s*[{(]?\s*\d+\s*[})]?|[⁰¹²³⁴⁵⁶⁷⁸⁹]+)?)\s*\$?\s*(?:row)?\s*[:|│&]([^=<>]*)$")
_CASES = re.compile(r"\\begin\{cases\}(.*?)\\end\{cases\}|\{([^{}]*\b(?:if|for)\b[^{}]*)\}", re.S)
_NUMBER_AHEAD = re.compile(
    r"(?:[-−+±*·/^(){}√.\d\s]|sqrt|[ij]|\\(?:[dt]?frac|left|right|[mp]{2}|sqrt))+(?:[=≈]|\\approx)"
)
_TRANSFORMS = {
    r"(?:\\math(?:cal|scr)\s*\{?L\}?|ℒ|\bL)\s*(?:\^\s*[{(]?\s*[-−]1\s*[})]?|⁻¹)": "ilaplace",
    r"(?:\\math(?:cal|scr)\s*\{?Z\}?|𝒵|\bZ)\s*(?:\^\s*[{(]?\s*[-−]1\s*[})]?|⁻¹)": "iztrans",
    r"(?:\\math(?:cal|scr)\s*\{?L\}?|ℒ|\bL(?=\s*\\?\{))": "laplace",
    r"(?:\\math(?:cal|scr)\s*\{?Z\}?|𝒵|\bZ(?=\s*\\?\{))": "ztrans",
}


@dataclass(frozen=True)
class Statement:
    """`members` are the sides of a chain of equalities; the first is empty where it continues the line above.

    A `condition` has a label, perhaps empty, and inequalities. A `supposed` statement sets a scene, as in "for s = 0".
    A `qualified` one has words beside it that may change its meaning, as in "the inverse of A = ...".
    """

    kind: Literal["chain", "condition", "row", "bare"]
    members: tuple[str, ...]
    supposed: bool = False
    qualified: bool = False


def statements(text: str, labels: Collection[str], names: Collection[str]) -> list[Statement]:
    """`labels` are the checkpoints' names that are words, and `names` the problem's parameters."""
    if text.strip(" .").lower() in ("yes", "no", "true", "false", "none"):
        return [Statement("bare", (text.strip(" ."),))]
    text = _unboxed(re.sub(r"\\boldsymbol|\\mathbf(?=\{[^A-Za-z])", "", text))
    if row := _ROW.match(re.sub(r"\\text\{[^}]*\}|←.*|\s[+−]\s*$", "", text)):
        cells = re.sub(r"(?:\s+[+−]|&\s*\\text.*)?[\s|&$]*$", "", row[2]).replace("$", "")
        return [Statement("row", (row[1] + ":", re.sub(r"(?:\s*[|&│]\s*)+|(?<=\S)\s{3,}(?=\S)", ", ", cells.strip())))]
    for pattern, function in _TRANSFORMS.items():
        text = re.sub(pattern + r"(?=\s*(?:\\left)?\\?[{\[(])", f" {function}", text)
    text = "".join(
        split_outside(
            re.sub(r"\\(?:text|textrm|mbox|textbf|emph|intertext)\{([^{}]*)\}", r" \1 ", text),
            r"(?<!\))&(?!\s*\0)|&(?=\s*=)",
        )[::2]
    )
    text = re.sub(r"\\(?:enspace|thinspace)\b", " ", text).replace("\\_", "_")
    text = _CASES.sub(_as_piecewise, text)
    text = re.sub(
        r"[,;]?\s*(?:for\s+(?:all\s+)?|\\q?quad\s*)?\$?\(?\b[tkn]\s*(?:>=?|≥|\\geq?|\\gt)\s*0\)?\$?\s*\.?\s*$",
        _unless_parameter(names),
        text,
    )
    fragments = list(_fragments(in_symbols(text, labels), labels, names))
    found: list[Statement] = []
    prose = any(ahead for ahead, _ in fragments)
    for (ahead, fragment), (behind, _) in pairwise([*fragments, ("", "")]):
        own = list(_of_fragment(fragment))
        if own and not fragment.lstrip().startswith((",", ";", ":")):
            own[0] = replace(
                own[0],
                supposed=own[0].supposed
                or bool(_SUPPOSING.search(ahead))
                or (ahead.strip() == "and" and bool(found) and found[-1].supposed),
                qualified=bool(_GOVERNS.search(ahead)),
            )
        if own and _CONTINUES.match(behind):
            own[-1] = replace(own[-1], qualified=True)
        found += [one for one in own if not (one.kind == "bare" and one.supposed and len(own) > 1)]
    return [one for one in found if one.kind != "bare" or not prose or (len(found) == 1 and _is_answer(text))]


def _as_piecewise(match: re.Match[str]) -> str:
    pairs = []
    for row in filter(str.strip, re.split(r"\\\\(?:\[[^\]]*\])?" if match[1] else ";", match[1] or match[2])):
        value, *rest = re.split(r"&|\b(?:if|for|when)\b|(?=\b(?:otherwise|else)\b)", row)
        condition = re.sub("otherwise|else", "0 < 1", " ".join(rest))
        pairs.append(f"({value.strip(', ')}, {condition.strip(',. ')})")
    return f"Piecewise({', '.join(pairs)})"


def _unboxed(text: str) -> str:
    while box := re.search(r"\\(?:boxed|fbox|underline)\s*(?=\{)", text):
        rest = text[box.end() :]
        depths = accumulate((character == "{") - (character == "}") for character in rest)
        end = next((index for index, depth in enumerate(depths) if not depth), len(rest))
        text = f"{text[: box.start()]} {rest[1:end]} {rest[end + 1 :]}"
    return text


def _is_answer(text: str) -> bool:
    return bool(re.match(r"\s*(?:the\s+)?(?:final\s+)?(?:answer|result)\b", text, re.I))


def _unless_parameter(names: Collection[str]) -> Callable[[re.Match[str]], str]:
    """A closing "for t >= 0" says nothing new, but "k > 0" may, where k is a parameter."""

    def replacement(match: re.Match[str]) -> str:
        letter = re.search(r"\b([tkn])\s*(?:>|≥|\\g)", match[0])
        return match[0] if not match.start() or (letter and letter[1] in names) else ""

    return replacement


def _is_prose(word: str, behind: str, names: Collection[str]) -> bool:
    lower = word.lower()
    if (
        word in names
        or lower in known.FUNCTIONS
        or word in known.WHOLE_WORDS - {"and", "or", "in", "not"}
        or lower in ("yes", "true", "false", "none")
    ):
        return False
    if (
        word in _TRANSFORMS.values()
        or re.match(r"\s*(?:[=≈]|\\approx)", behind)
        or (
            behind.startswith(("(", "_", "^", "[", "{"))
            and (len(word) < 9 or word == "Piecewise" or lower in known.BRACKET_FUNCTIONS)
        )
    ):
        return False
    return (lower in _SHORT_WORDS and (word.islower() or word.istitle())) or (
        len(word) > 3
        and word[1:].islower()
        and not (
            _FUNCTION_PARTS.search(lower)
            and lower
            not in ("using", "since", "constant", "constants", "expand", "expansion", "expanding", "exponential")
        )
    )


def _fragments(text: str, labels: Collection[str], names: Collection[str]) -> Iterator[tuple[str, str]]:
    """Each stretch of formula, with the words ahead of it."""
    text = re.sub(
        r"\((?=[^()]*[A-Za-z]{2,}\s+[A-Za-z]{2,})[A-Za-z' ,-]*\)|\(cover-?up\)",
        lambda m: " " if any(_is_prose(w, " ", names) for w in re.findall("[A-Za-z]+", m[0])) else m[0],
        text,
    )
    for label in (label for label in labels if " " in label):
        text = re.sub(re.escape(label) + r"(?=\s*(?:[=≈~]|\\approx))", label.replace(" ", ""), text, flags=re.I)
    top = outside_brackets(text)
    ahead, position = "", 0
    for match in re.finditer(r"(?<![\\\w^])[A-Za-z]{2,}(?:[-'’][a-z]{2,})*(?![\w])|\$", top):
        before, behind = text[position : match.start()], text[match.end() :]
        if match[0] == "$":
            if re.match(r"\s*(?:=|\$?\s*$)", behind) or re.search(r"(?:=|^)\s*$", before):
                continue
        elif not _is_prose(match[0], behind, names) or _is_within_formula(match[0], before, behind, names):
            continue
        if before.strip(" \t.,;:$"):
            yield ahead, before
            ahead = ""
        ahead, position = f"{ahead} {match[0].strip('$')}".rstrip(), match.end()
    yield ahead, text[position:]


def _is_product(word: str, before: str, behind: str, names: Collection[str]) -> bool:
    """A run of the problem's parameters, such as abcd, beside an operator."""
    beside = re.search(r"(?:[-−+*/=<>≤≥≠]|\\[lgn]eq?)\s*$", before) or re.match(r"\s*(?:[-−+*/<>≤≥≠]|\\[lgn]e)", behind)
    return bool(beside) and word not in ("and", "or", "for") and set(word) <= {*names, "s", "t", "z"}


def _is_within_formula(word: str, before: str, behind: str, names: Collection[str]) -> bool:
    """The words that formulas use themselves; and short ones, such as at, next to an operator."""
    inequality = r"[<>≤≥≠∈]|[!~]=|\\[lg][et]|\\ne|\bin\b"
    if word in ("and", "or"):
        return bool(re.search(inequality, before) and re.search(inequality, behind))
    if word == "in":
        return bool(re.search(r"\w\s+$", before) and re.match(r"\s*[(\[\]]", behind))
    if word == "no":
        return bool(re.search(r"=\s*$", before))
    if _is_product(word, before, behind, names):
        return True
    return len(word) < 4 and bool(re.search(r"[-+*/=]\s*$|(?:sin|cos)h?\s*$", before) or re.match(r"\s*[+*/]", behind))


def _of_fragment(fragment: str) -> Iterator[Statement]:
    fragment = re.sub(r"(?<![\d.])\.\s*$|(?<=\d)\.\s*$", "", fragment.replace("$", " ").strip(" \t,;:")).strip(" \t,;:")
    parts = split_outside(
        fragment, rf"{_THEREFORE}|:(?!=)|(?<!\\)[,;]|\\q?quad\b|(?<=[^\d.])\.\s|(?<=\S)\s{{3,}}(?=[A-Za-zα-ω]\w*\s*=)"
    )
    pieces: list[list[str]] = []
    for separator, part in zip(["", *parts[1::2]], parts[::2], strict=True):
        if not part.strip():
            continue
        related = bool(re.search(_RELATION, outside_brackets(part)))
        fresh = related and bool(
            re.search(
                r"[^\W\d]",
                re.sub(r"\\(?:[dt]?frac|sqrt|left|right)", "", re.split(_RELATION, part)[0])
                + part * bool(re.search("[<>≤≥]", part)),
            )
        )
        if pieces and len(split_outside(pieces[-1][0], ",")) > 1 and re.match(r"\s*[-−\d]", part):
            fresh = False  # the last member of a list, in a chain of lists
        if pieces and separator.strip() == "," and _NUMBER_AHEAD.match(part):
            fresh = False  # the last root of a list, ahead of their decimals
        waiting = bool(pieces) and not re.search(_RELATION, outside_brackets(pieces[-1][0]))
        inequalities = bool(pieces) and all(_is_condition(one) for one in (pieces[-1][0], part))
        if (
            pieces
            and separator.strip() in (",", ";")
            and (not fresh or (waiting and separator == ",") or (inequalities and separator == ","))
        ):
            pieces[-1][0] += separator + part
        else:
            if pieces:
                pieces[-1][1] = separator
            pieces.append([part, ""])
    for text, closer in pieces:
        yield _statement(
            text.strip(),
            supposed=closer == ":"
            or (bool(closer) and bool(re.fullmatch(r"\s*[sz]\s*=[^=]*", text)) and bool(re.match(_THEREFORE, closer))),
        )


def _is_condition(text: str) -> bool:
    return any(not re.fullmatch(_EQUALS, sign) for sign in re.findall(_RELATION, outside_brackets(text))) or bool(
        re.match(r"\s*\(.*[<>].*\)\s*$|\s*\(\(.*(?:[=≤≥≠≈∈]|\\(?:[lg][et]|ne|approx)).*\)\)\s*$", text)
    )


def _member(sign: str, text: str) -> str:
    """After ≈, a whole number that is long or stands alone may be rounded too, so it is written as a decimal."""
    if sign not in ("≈", "≃", "~", r"\approx"):
        return text.strip()
    whole = (
        r"\d+"
        if re.fullmatch(rf"\s*[-−]?\d+(?:{MARK}|°| s)?\s*", text)
        else r"(?<![\w.,^{])[1-9]\d{2,}(?![\d.]|,\d|[eE][-+]?\d)"
    )
    return re.sub(whole, lambda match: _as_decimal(match[0]), text).strip()


def _as_decimal(digits: str) -> str:
    return f"{digits[0]}.{digits[1:]}e{len(digits) - 1}" if len(digits) > 1 else f"0.{digits}e1"


def _statement(text: str, supposed: bool) -> Statement:
    sides = split_outside(text, r"↔|\\(?:long)?leftrightarrow\b")[::2]
    if len(sides) == 2 and "=" not in sides[0]:  # a transform beside its signal
        text = f"{'iztrans' if re.search(r'(?<![a-y])z', sides[0]) else 'ilaplace'}({sides[0]}) = {sides[1]}"
    parts = ["", *split_outside(text, _EQUALS)]
    members = tuple(map(_member, parts[::2], parts[1::2]))
    if _is_condition(members[-1]) or _is_condition(text):
        labelled = len(members) == 2 and members[0].isalpha() and len(members[0]) > 3
        return Statement("condition", members if labelled else ("", text), supposed)
    return Statement("chain" if len(members) > 1 else "bare", members, supposed)
