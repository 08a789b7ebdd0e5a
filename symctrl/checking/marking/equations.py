"""A differential or difference equation in the work, judged by its transfer function."""

import re

import sympy as sp

from symctrl.algebra.models.transfer import transfer_matrix
from symctrl.checking.comparing.outcome import Setting, Written
from symctrl.checking.evaluating.evaluation import Evaluation
from symctrl.checking.evaluating.meanings import Reading
from symctrl.checking.labels import Target
from symctrl.checking.ledger import Ledger
from symctrl.checking.page.statements import Statement
from symctrl.checking.subjects import CheckpointSubject, Subject
from symctrl.derivation.blocks import Chain
from symctrl.errors import SymctrlError
from symctrl.reading.equations import read_equations
from symctrl.reading.reader import Reader


def equation_subject(
    statement: Statement, ledger: Ledger, setting: Setting, evaluation: Evaluation
) -> tuple[Subject, Reading] | None:
    """None unless the statement is an equation in y and the task has one to compare it with."""
    checkpoint = next((c for c in ledger.checkpoints.values() if c.compare == "equation"), None)
    text = " = ".join(statement.members)
    if checkpoint is None or len(statement.members) != 2 or not re.search(r"[yẏÿ](?![a-z])", statement.members[0]):
        return None
    reader = Reader({"equation": text})
    reader.names.alone |= set(evaluation.parameters)
    reader.names.symbols |= evaluation.parameters
    system = read_equations(reader, text, setting.time.discrete)
    G = checkpoint.value if isinstance(checkpoint.value, sp.MatrixBase) else sp.ImmutableMatrix([checkpoint.value])
    numbers = [
        [int(name[1:] or 1) - 1 if re.fullmatch(r"[yu]\d*", name) else -1 for name in names]
        for names in (system.outputs, system.inputs)
    ]
    if not all(0 <= number < size for own, size in zip(numbers, G.shape, strict=True) for number in own):
        raise SymctrlError("its signals are not those of the problem.")
    row = [sp.S.Zero] * G.cols
    for column, entry in zip(
        numbers[1], transfer_matrix(system, setting.facts).entries if system.inputs else (), strict=True
    ):
        row[column] = entry.expr.xreplace(evaluation.substitution)
    subject: Subject = Subject(f"equation{numbers[0][0]}", G[numbers[0][0], :], setting, ledger)
    if G.rows == 1:
        subject = CheckpointSubject(Target(checkpoint), setting, ledger, False, True)
    written, shown = Written(sp.ImmutableMatrix([row])), reader.shown[0]
    assert isinstance(shown, Chain)
    return subject, Reading(shown.first, written, written)
