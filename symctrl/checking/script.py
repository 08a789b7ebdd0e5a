"""The statements of all the work, read in the words that one problem's checkpoints declare."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from symctrl.checking.labels import label_key
from symctrl.checking.page.arguments import with_plain_names
from symctrl.checking.page.blocks import block_names, with_products
from symctrl.checking.page.case_headings import in_vague_cases, with_plain_cases
from symctrl.checking.page.denials import with_denials, with_equations_as_conditions
from symctrl.checking.page.lines import RawLine
from symctrl.checking.page.notation import as_matrices
from symctrl.checking.page.parts import with_parts, without_limits
from symctrl.checking.page.phrases import with_own_phrases
from symctrl.checking.page.statements import Statement, statements
from symctrl.checking.page.units import with_unit_marks, without_marks
from symctrl.derivation.checkpoint import Checkpoint
from symctrl.reading.reader import Reader

Script = list[tuple[RawLine, list[Statement]]]

_GREEK_NAMES = {"lambda", "omega", "Phi", "chi", "Lambda"}
_OPPOSITES = ((r"\buncompensated", r"\bcompensated"), (r"\bopen[- ]loop", r"\b(?:closed[- ]loop|desired)"))
# With these, a line is an example, a first attempt, or about a simpler problem.
_NOT_CLAIMED = re.compile(
    r"\b(?:would|instead|without|ignoring|neglecting|undelayed|before the (?:shift|delay)|for example|roughly"
    r"|from the (?:plot|sketch|graph))\b|\brecall\W+(?:that )?if\b"
    r"|^\s*(?:(?:(?:first )?guess|wrong)\s*:|try\s+(?:λ|\\?lambda)\s*=)",
    re.I,
)
_INPUT = r"(?:unit[- ])?(step|ramp|parabol|impulse)"
_LONGEST_PRODUCT = 11  # the search can take exponential time in a word's length


def read_script(lines: Sequence[RawLine], checkpoints: Sequence[Checkpoint], reader: Reader) -> Script:
    labels, blocks = _names_in_words(checkpoints), block_names(checkpoints)
    parameters = {symbol.name for symbol in reader.names.symbols.values()}
    has_units = any(checkpoint.unit for checkpoint in checkpoints)
    asks_for_model = any("A" in checkpoint.names and checkpoint.needs for checkpoint in checkpoints)
    script: Script = []
    lines = with_plain_cases(with_plain_names(lines, checkpoints), parameters)
    for line, is_vague in zip(lines, in_vague_cases(lines, bool(parameters)), strict=True):
        text = without_limits(line.text)
        text = as_matrices(text, _model_names(checkpoints, script)) if asks_for_model else text
        text = with_denials(with_products(text, blocks), labels, parameters)
        text = with_own_phrases(with_equations_as_conditions(text, labels, parameters), checkpoints)
        found = statements(with_unit_marks(text) if has_units else text, labels, parameters)
        is_aside = is_vague or _NOT_CLAIMED.search(text) or _is_about_another_input(text, reader.texts)
        if is_aside or _is_about_other_poles(line.text, checkpoints):
            found = [replace(statement, qualified=True) for statement in found]
        script.append((line, _beside_their_opposites(line.text, found, script)))
    script = list(zip(lines, with_parts([(line.text, found) for line, found in script]), strict=True))
    reader.survey(without_marks(member) for statement in statements_of(script) for member in statement.members)
    if checkpoints and parameters:
        reader.names.alone -= _products(reader.names.alone - parameters, parameters)
    return [(line, found) for line, found in script if found]


def statements_of(script: Script) -> list[Statement]:
    return [statement for _, found in script for statement in found]


def _names_in_words(checkpoints: Sequence[Checkpoint]) -> list[str]:
    """The longest come first, so that "gain margin" is found ahead of "gain"."""
    names = {name for checkpoint in checkpoints for name in (checkpoint.key, *checkpoint.names)}
    words = (name for name in names - _GREEK_NAMES if re.fullmatch(r"[a-zA-Z][a-z_ ]{2,}", name))
    return sorted(words, key=lambda word: (-len(word), word))


def _products(words: Iterable[str], parameters: Collection[str]) -> set[str]:
    """ac is a product of the parameters a and c, so acw is not made of a name ac."""
    product = re.compile(f"(?:{'|'.join(map(re.escape, parameters))}){{2,}}")
    return {word for word in words if len(word) <= _LONGEST_PRODUCT and product.fullmatch(word)}


def _model_names(checkpoints: Sequence[Checkpoint], above: Script) -> list[str]:
    """Once the work has a name such as A_d for the new matrix, a plain A means the given one."""
    new = {c.key.replace("system", "new A")[-1]: c for c in checkpoints if re.fullmatch("new [A-D]|system", c.key)}
    used = {label_key(statement.members[0]) for statement in statements_of(above)}
    is_named = "A" in new and used & {label_key(name) for name in new["A"].names}
    return [new[letter].names[0] if is_named and letter in new else letter for letter in "ABCD"]


def _beside_their_opposites(text: str, found: list[Statement], above: Script) -> list[Statement]:
    """One name may serve twice, as in "Uncompensated: PM = 18" and "Compensated: PM = 50"."""
    for first, second in _OPPOSITES:
        if re.search(second, text, re.I):
            earlier = statements_of([entry for entry in above if re.search(first, entry[0].text, re.I)])
            used = {label_key(statement.members[0]) for statement in earlier} - {""}
            found = [replace(one, qualified=True) if label_key(one.members[0]) in used else one for one in found]
    return found


def _is_about_other_poles(text: str, checkpoints: Sequence[Checkpoint]) -> bool:
    """A problem has poles of the open loop and of the closed one, and those at each gain."""
    match = re.search(r"\b(?:(?:open|closed)[- ]loop|plant|desired|observer) (?:pole|eigenvalue)", text, re.I)
    if match is None:
        return bool(re.search(r"\b(?i:for|at|with|when) K\s*=.*\bpoles\b", text))
    phrase = match[0].lower().replace(" loop", "-loop")
    return not any(phrase in name for checkpoint in checkpoints for name in checkpoint.names)


def _is_about_another_input(text: str, givens: Sequence[str]) -> bool:
    """As "for a ramp, the error would be 0.2" is, in a problem with a step."""
    heading = re.match(rf"\s*{_INPUT}(?:a|ic)?(?: input)?\s*:(?=\s*e)", text, re.I)
    if not (match := heading or re.search(rf"\b(?:for|with|to) an? {_INPUT}", text, re.I)):
        return False
    asked = re.search("step|ramp|parabol|impulse", " ".join(givens).lower())
    return match[1].lower() != (asked[0] if asked else "step")
