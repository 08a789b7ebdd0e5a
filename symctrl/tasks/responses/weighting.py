"""The impulse response."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from symctrl.algebra.shapes import scalar_if_single
from symctrl.algebra.systems import StateSpace, System
from symctrl.algebra.timevarying.dependence import is_varying_system
from symctrl.errors import SymctrlError
from symctrl.reading.reader import Reader
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.models import transfer
from symctrl.tasks.responses import constant_model, varying_weighting, weighting_checks
from symctrl.tasks.responses.signals import sketch_step
from symctrl.tasks.showing import stated
from symctrl.tasks.transforms.labels import signal_label
from symctrl.tasks.work import Work


def find(work: Work, system: System) -> Results:
    work.time = time = system.time
    if isinstance(system, StateSpace):
        if system.B is None:
            raise SymctrlError("B is missing: an impulse response needs an input. For the free motion, use expm.")
        givens.require_free_of(system, time.frequency)
        if is_varying_system(system):
            return varying_weighting.weigh(work, transfer.completed(work, system))
    if isinstance(system, StateSpace) and not system.discrete:
        model = transfer.completed(work, system)
        h = constant_model.show_from_states(work, model, *constant_model.show_transition(work, model))
    else:
        h = constant_model.show_from_function(work, transfer.show_function(work, system), time)
    work.show(sketch_step, h, "h", time)
    work.answer(stated, signal_label("h", time), scalar_if_single(h))
    return {"h": scalar_if_single(h)}


def _read(reader: Reader, raw: Mapping[str, Any]) -> System:
    """The time of the impulse is one of a time-varying problem's names, so that hand calculations may use it."""
    system: System = _SYSTEM.read(reader, raw)
    if isinstance(system, StateSpace) and is_varying_system(system):
        reader.names.symbol(varying_weighting.impulse_time(system).name)
    return system


_SYSTEM = givens.system(varying=True)

TASK = Task(
    name="weighting",
    title="Impulse response",
    summary="The impulse response, or weighting function, of a system.",
    givens=(replace(_SYSTEM, read=_read),),
    results=(
        Result("h", "in t or k; if time-varying, in t and tau or in k and m; a matrix for several inputs or outputs"),
    ),
    methods={"impulse": find},
    verify=weighting_checks.verify,
    checkpoints=weighting_checks.checkpoints,
    example={"A": "[0 1; -2 -3]", "B": "[0; 1]", "C": "[1 0]"},
)
