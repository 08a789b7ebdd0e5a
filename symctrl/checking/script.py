"""The statements of all the work, read in the words that one problem's checkpoints declare."""

import re
from collections.abc import Sequence
from dataclasses import replace

from symctrl.checking.labels import label_key
from symctrl.checking.page.blocks import block_names, with_products
from symctrl.checking.page.denials import with_denials, with_equations_as_conditions
from symctrl.checking.page.lines import RawLine
from symctrl.checking.page.notation import as_matrices
from symctrl.checking.page.phrases import with_own_phrases
from symctrl.checking.page.statements import Statement, statements
from symctrl.checking.page.units import with_unit_marks, without_marks
from symctrl.derivation.checkpoint import Checkpoint
from symctrl.reading.reader import Reader

Script = list[tuple[RawLine, list[Statement]]]


def read_script(lines: Sequence[RawLine], checkpoints: Sequence[Checkpoint], reader: Reader) -> Script:
    words = {
        name
        for c in checkpoints
        for name in (c.key, *c.names)
        if re.fullmatch(r"[a-zA-Z][a-z_ ]{2,}", name) and name not in ("lambda", "omega", "Phi", "chi", "Lambda")
    }
    names = {symbol.name for symbol in reader.names.symbols.values()}
    labels = sorted(words, key=len, reverse=True)
    marked = with_unit_marks if any(checkpoint.unit for checkpoint in checkpoints) else str
    blocks = block_names(checkpoints)
    asks_for_model = any("A" in checkpoint.names and checkpoint.needs for checkpoint in checkpoints)
    script: Script = []
    for line in lines:
        text = with_products(
            as_matrices(line.text, _model_names(checkpoints, script)) if asks_for_model else line.text, blocks
        )
        text = with_equations_as_conditions(with_denials(text, labels, names), labels, names)
        text = with_own_phrases(text, checkpoints)
        found = statements(marked(text), labels, names)
        if _is_about_another_input(text, reader.texts) or _is_about_other_poles(line.text, checkpoints):
            found = [replace(statement, qualified=True) for statement in found]
        script.append((line, found))
    reader.survey(without_marks(member) for _, found in script for statement in found for member in statement.members)
    if checkpoints and names:  # ac is a product of the parameters a and c, so acw is not made of a name ac
        product = re.compile(f"(?:{'|'.join(map(re.escape, names))}){{2,}}")
        reader.names.alone -= {
            word for word in reader.names.alone - names if len(word) < 12 and product.fullmatch(word)
        }
    return [(line, found) for line, found in script if found]


def _model_names(checkpoints: Sequence[Checkpoint], above: Script) -> list[str]:
    """Once the work has a name such as A_d for the new matrix, a plain A means the given one."""
    new = {c.key.replace("system", "new A")[-1]: c for c in checkpoints if re.fullmatch("new [A-D]|system", c.key)}
    used = {label_key(statement.members[0]) for _, found in above for statement in found}
    is_named = "A" in new and used & {label_key(name) for name in new["A"].names}
    return [new[letter].names[0] if is_named and letter in new else letter for letter in "ABCD"]


def _is_about_other_poles(text: str, checkpoints: Sequence[Checkpoint]) -> bool:
    """A problem has poles of the open loop and of the closed one, and those at each gain."""
    match = re.search(r"\b(?:(?:open|closed)[- ]loop|plant|desired|observer) (?:pole|eigenvalue)", text, re.I)
    if match is None:
        return bool(re.search(r"\b(?i:for|at|with|when) K\s*=.*\bpoles\b", text))
    phrase = match[0].lower().replace(" loop", "-loop")
    return not any(phrase in name for checkpoint in checkpoints for name in checkpoint.names)


def _is_about_another_input(text: str, givens: Sequence[str]) -> bool:
    """As "for a ramp, the error would be 0.2" is, in a problem with a step."""
    if not (match := re.search(r"\b(?:for|with|to) an? (?:unit[- ])?(step|ramp|parabol|impulse)", text, re.I)):
        return bool(re.search(r"\b(?:would|instead|without)\b", text, re.I))
    asked = re.search("step|ramp|parabol|impulse", " ".join(givens).lower())
    return match[1].lower() != (asked[0] if asked else "step")
