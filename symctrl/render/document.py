"""What goes on the page, in which order: the same for every format."""

from dataclasses import dataclass, replace

from symctrl.derivation.blocks import Block, Figure, Prose, chain, say
from symctrl.derivation.derivation import Derivation
from symctrl.derivation.display import joined, listed
from symctrl.derivation.step import Step
from symctrl.derivation.style import Style
from symctrl.derivation.verdict import Line, Verdict

_MARKS = {"correct": "✓", "wrong": "✗", "follows": "↳", "unread": "?"}
_UNVERIFIED = "Warning: this answer FAILED its check. Do not use it."
_CAPITALIZED = set(
    "ackermann baker cayley cramer euler gauss gramian hamilton hamiltonian hurwitz jordan laplace leverrier lyapunov "
    "mason peano sylvester tustin z".split()
)


@dataclass(frozen=True)
class Section:
    heading: str
    blocks: tuple[Block, ...] = ()
    steps: tuple[Step, ...] = ()
    boxed: bool = False


@dataclass(frozen=True)
class Document:
    title: str
    sections: tuple[Section, ...]
    style: Style = Style()


def of_derivation(derivation: Derivation, detail: str, figures: bool = True) -> Document:
    source = derivation._source
    sections = [Section("Problem", (*source.problem(), *(Prose(f"Note: {note}") for note in derivation.notes)))]
    if detail != "answer":
        steps = derivation.steps if detail == "full" else tuple(map(_outlined, derivation.steps))
        steps = steps if figures else _without_figure_steps(steps)
        method = f" (method: {in_words(derivation.method)})" if derivation.method else ""
        sections.append(Section(f"Solution{method}", steps=steps))
    if derivation.assumptions:
        sections.append(Section("Taken for granted", (chain(listed(derivation.assumptions)),)))
    warning = () if derivation.verify() else (say(_UNVERIFIED),)
    sections.append(Section("Answer", (*warning, *source.answer()), boxed=True))
    return Document(source.title, tuple(sections), source.style)


def _without_figure_steps(steps: tuple[Step, ...]) -> tuple[Step, ...]:
    kept = (one for one in steps if one.substeps or {type(block) for block in one.blocks} != {Figure})
    return tuple(replace(one, substeps=_without_figure_steps(one.substeps)) for one in kept)


def in_words(method: str) -> str:
    if method == "pbh":
        return "PBH"
    words = [word.capitalize() if word in _CAPITALIZED else word for word in method.split("_")]
    return ("-" if all(word.istitle() for word in words) else " ").join(words)


def of_verdict(verdict: Verdict, detail: str) -> Document:
    sections = [Section("Problem", verdict._problem)] if verdict._problem else []
    lines: list[Block] = []
    for line in verdict.lines if detail != "answer" else ():
        lines.append(Prose(f"{_MARKS[line.status]} Line {line.number}, {line.status}: {line.text}"))
        lines += [chain(joined(":", "read as", reading)) for reading in line.reading]
        lines += [remarks_on(line)] * bool(line.remarks)
    lines += [Prose(f"Note: {note}") for note in verdict.notes]
    sections += [Section("Your work", tuple(lines))] if lines else []
    sections.append(Section("Verdict", (Prose(verdict.message),), boxed=True))
    return Document("Check of a hand calculation", tuple(sections), verdict._style)


def remarks_on(line: Line) -> Prose:
    """As one paragraph."""
    slots = tuple(slot for remark in line.remarks for slot in remark.slots)
    return Prose(" ".join(remark.text for remark in line.remarks), slots)


def _outlined(step: Step) -> Step:
    """The heading, the last formula and any figure; smaller steps remain as headings, if they are all there is."""
    figures = tuple(block for block in step.blocks if isinstance(block, Figure))
    formulas = tuple(block for block in step.blocks if not isinstance(block, (Prose, Figure)))
    if formulas or not step.substeps:
        return replace(step, blocks=(*formulas[-1:], *figures) if formulas else step.blocks, substeps=())
    return replace(step, blocks=figures, substeps=tuple(replace(sub, blocks=(), substeps=()) for sub in step.substeps))
