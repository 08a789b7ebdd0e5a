"""One piece of work and the problem that it answers, before anything is marked."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import sympy as sp

from symctrl.checking.comparing.outcome import Setting
from symctrl.checking.page.statements import Statement
from symctrl.derivation.checkpoint import Checkpoint
from symctrl.reading.reader import Reader


@dataclass(frozen=True)
class Paper:
    """Where the problem has cases, there is a paper for each. Free-standing algebra needs the first three fields."""

    statements: Sequence[Statement]
    setting: Setting
    reader: Reader
    checkpoints: Sequence[Checkpoint] = ()
    # The keys of the checkpoints that are results of the task.
    results: Sequence[str] = ()
    # Statements that are judged whatever words stand beside them.
    literal: Collection[Statement] = ()
    # Whether it was handed in as a final answer, and not as worked lines.
    is_answer: bool = False
    givens: Mapping[str, Any] = field(default_factory=dict)
    # The values that the assumptions and the case give to parameters.
    substitution: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)
    # Those of the problem's other cases.
    other_cases: Sequence[Mapping[sp.Symbol, sp.Expr]] = ()
    # These vanish where the answer changes with the parameters.
    boundaries: Sequence[sp.Expr] = ()
    # A remark for each label that the work uses as another book does.
    conventions: Mapping[str, str] = field(default_factory=dict)
