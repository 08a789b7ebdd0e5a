"""Whether the outputs tell the state."""

from symctrl.tasks.structure.controllability_twins import declared
from symctrl.tasks.structure.side import OBSERVE

TASK = declared(
    OBSERVE,
    summary="Whether the outputs tell the state, and which modes they cannot see.",
    example={"A": "[0 1; -2 -3]", "C": "[2 1]"},
)
