"""The statements of all the work, read in the words that one problem's checkpoints declare."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from symctrl.checking.asked import Asked
from symctrl.checking.labels import label_key, mentions
from symctrl.checking.page.arguments import with_plain_names
from symctrl.checking.page.asides import is_about_other_poles, is_aside
from symctrl.checking.page.blocks import block_names, with_products
from symctrl.checking.page.case_headings import in_vague_cases, with_plain_cases
from symctrl.checking.page.denials import with_denials, with_equations_as_conditions, with_plain_negations
from symctrl.checking.page.headings import words_beside
from symctrl.checking.page.lines import RawLine
from symctrl.checking.page.parts import with_parts, without_limits
from symctrl.checking.page.phrases import in_symbols, with_own_phrases
from symctrl.checking.page.spellings import without_text_commands
from symctrl.checking.page.state_equations import as_matrices
from symctrl.checking.page.statements import Statement, statements
from symctrl.checking.page.units import with_unit_marks, without_marks
from symctrl.checking.page.vocabulary import unfamiliar_words
from symctrl.derivation.checkpoint import Checkpoint
from symctrl.reading.reader import Reader

Script = list[tuple[RawLine, list[Statement]]]

_GREEK_NAMES = {"lambda", "omega", "Phi", "chi", "Lambda"}
_LONGEST_PRODUCT = 11  # the search can take exponential time in a word's length


def read_script(lines: Sequence[RawLine], checkpoints: Sequence[Checkpoint], reader: Reader, asked: Asked) -> Script:
    parameters = {symbol.name for symbol in reader.names.symbols.values()}
    lines = with_plain_cases(with_plain_names(lines, checkpoints), parameters)
    script = _with_their_words(*_statements(lines, checkpoints, parameters), checkpoints, parameters, asked)
    reader.survey(without_marks(member) for statement in statements_of(script) for member in statement.members)
    if checkpoints and parameters:
        reader.names.alone -= _products(reader.names.alone - parameters, parameters)
    return script


def _statements(
    lines: Sequence[RawLine], checkpoints: Sequence[Checkpoint], parameters: Collection[str]
) -> tuple[Script, list[str]]:
    """And the text of each line, without the phrases that have become statements."""
    labels, blocks = _names_in_words(checkpoints), block_names(checkpoints)
    has_units = any(checkpoint.unit for checkpoint in checkpoints)
    asks_for_model = any("A" in checkpoint.names and checkpoint.needs for checkpoint in checkpoints)
    script: Script = []
    texts: list[str] = []
    for line, is_vague in zip(lines, in_vague_cases(lines, bool(parameters)), strict=True):
        text = with_plain_negations(without_limits(line.text), labels)
        text = as_matrices(text, _model_names(checkpoints, script)) if asks_for_model else text
        text = with_denials(with_products(text, blocks), labels, parameters)
        text = with_own_phrases(with_equations_as_conditions(text, labels, parameters), checkpoints)
        text = with_unit_marks(text) if has_units else text
        found = statements(text, labels, parameters)
        if line.title:
            script.append((replace(line, text=f"{line.title}:"), []))
            texts.append(f"{line.title}:")
        texts.append(in_symbols(without_text_commands(text), labels) if found else line.text)
        script.append((line, [replace(one, qualified=True) for one in found] if is_vague else found))
    return script, texts


def _with_their_words(
    script: Script, texts: Sequence[str], checkpoints: Sequence[Checkpoint], parameters: Collection[str], asked: Asked
) -> Script:
    """Each statement with what the words on its line and above it say of it. Lines of words alone are left out."""
    typed = [(line.text, found) for line, found in script]
    turned = [(text, found) for text, (_, found) in zip(texts, script, strict=True)]
    keys = list(map(label_key, parameters))

    def described(statement: Statement, as_typed: str, words: str) -> Statement:
        is_apart = is_aside(statement, words, checkpoints, asked.inputs) or is_about_other_poles(as_typed, checkpoints)
        is_demand = statement.kind != "chain" and any(mentions(statement.members[-1], name) for name in keys)
        unfamiliar = unfamiliar_words(words, asked.words, parameters, is_demand)
        return replace(statement, qualified=statement.qualified or is_apart, unfamiliar=unfamiliar)

    lines = zip(script, with_parts(typed), words_beside(typed), words_beside(turned), strict=True)
    return [(line, list(map(described, found, *words))) for (line, _), found, *words in lines if found]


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
