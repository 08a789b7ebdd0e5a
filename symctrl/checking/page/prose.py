"""Which words of a line are prose, and the stretches of formula between them."""

import re
from collections.abc import Collection, Iterator

from symctrl.checking.page.brackets import outside_brackets
from symctrl.checking.page.notation import TRANSFORM_NAMES
from symctrl.checking.page.spellings import without_text_commands
from symctrl.reading.syntax import vocabulary as known

_SHORT_WORDS = (
    "so is we to of in by it as an on or if be no do us the and are get has for now let use put its not but "
    "can all one two row our see via per any how why was you then thus with from have this that here next also "
    "give take find step note when into each both same rule form term pole root sum up at try say "
    "got may yet too due set odd way add out off new old low far top end law lag map few had did own nor big key "
    "fit cut go who six ten"
).split()
_ASIDE = re.compile(r"(?<=\s)\([^()=<>+*/^]*?(?<![\\\w{])([a-z]{6,})\b[^()=<>+*/^]*\)")  # (5 % criterion)
_FUNCTION_PARTS = re.compile(
    "sin|cos|tan|exp|sqrt|laplace|transform|omega|alpha|beta|zeta|lambda|theta|sigma|delta|tau"
)
_WORDS_OF_FORMULAS = re.compile(
    r"\\begin\{cases\}.*?\\end\{cases\}|\\(?:begin|end|operatorname|mathrm)\{[^{}]*\}"
    r"|\{[^{}]*\b(?:if|for)\b[^{}]*\}|=\s*no\b",
    re.S,
)
_LOOK_ALIKES = "using since single sine sines cosine cosines cost costs stands rising losing tank tanks".split()


def _is_prose(word: str, behind: str, names: Collection[str]) -> bool:
    if (
        len(word) > 3 and word in {*known.FUNCTIONS, *known.BRACKET_FUNCTIONS} and re.match(r"[.,]\s", behind)
    ):  # as in "the modal matrix."
        return True
    if _is_known_to_formulas(word, names) or _is_used_as_a_name(word, behind):
        return False
    lower = word.lower()
    if lower in _SHORT_WORDS and (word.islower() or word.istitle()):
        return True
    return len(word) > 3 and word[1:].islower() and (lower in _LOOK_ALIKES or not _is_made_of_functions(lower))


def _is_made_of_functions(word: str) -> bool:
    """tsinwt is, with a letter or two around each function's name; "instance" is not."""
    pieces = _FUNCTION_PARTS.split(word)
    return len(pieces) > 1 and max(map(len, pieces)) < 3


def _is_known_to_formulas(word: str, names: Collection[str]) -> bool:
    is_connective = word in ("and", "or", "in", "not")
    if word in names or word in TRANSFORM_NAMES or (word in known.WHOLE_WORDS and not is_connective):
        return True
    return word.lower() in known.FUNCTIONS or word.lower() in ("yes", "true", "false", "none")


def _is_used_as_a_name(word: str, behind: str) -> bool:
    """Ahead of an equals sign, a bracket or an index. A long word ahead of a bracket has only lost its blank."""
    may_be_called = len(word) < 9 or word == "Piecewise" or word.lower() in known.BRACKET_FUNCTIONS
    return bool(re.match(r"\s*(?:[=≈]|\\approx)", behind)) or (may_be_called and behind.startswith(tuple("(_^[{")))


def prose_words(text: str, names: Collection[str]) -> list[str]:
    """Those of a sentence, without those that belong to its formulas."""
    plain = _WORDS_OF_FORMULAS.sub(" ", without_text_commands(text))
    words = re.finditer(r"(?<![\\\w^{])[A-Za-z]{2,}(?!\w)", plain)
    return [word[0] for word in words if _is_prose(word[0], plain[word.end() : word.end() + 12], names)]


def fragments(text: str, labels: Collection[str], names: Collection[str]) -> Iterator[tuple[str, str]]:
    """Each stretch of formula, with the words ahead of it."""
    text = re.sub(
        r"\((?=[^()]*[A-Za-z]{2,}\s+[A-Za-z]{2,})[A-Za-z' ,.:;-]*\)|\((?:cover-?up|break-?(?:in|away))\)",
        lambda m: " " if any(_is_prose(w, " ", names) for w in re.findall("[A-Za-z]+", m[0])) else m[0],
        text,
    )
    text = _ASIDE.sub(
        lambda m: " " if _is_prose(m[1], " ", names) and not set(m[1]) <= {*names, *"stz"} else m[0], text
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
