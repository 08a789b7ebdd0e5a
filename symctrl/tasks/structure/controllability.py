"""Whether the inputs can move the state anywhere."""

from symctrl.tasks.structure.controllability_twins import declared
from symctrl.tasks.structure.side import CONTROL

TASK = declared(
    CONTROL,
    summary="Whether the inputs can move the state anywhere, and which modes they cannot reach.",
    example={"A": "[-1 1; 2 -2]", "B": "[1; -2]"},
)
