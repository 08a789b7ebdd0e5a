"""The impulse response."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.linear import components
from symctrl.algebra.matrices import Square, multiply
from symctrl.algebra.models.transfer import of_state_space, square_of
from symctrl.algebra.systems import Equations, StateSpace, System, Transfer
from symctrl.algebra.time import Time
from symctrl.algebra.transforms.signals import NotASignal, normal_form
from symctrl.derivation.blocks import chain, say
from symctrl.derivation.checkpoint import Checkpoint, Mistake
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import Name, Node, equal, name, node, signal_name, total
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.reading.functions import as_matrix
from symctrl.reading.reader import Reader
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.figures import signals as figures
from symctrl.tasks.linalg import characteristic
from symctrl.tasks.models import transfer, transfer_function
from symctrl.tasks.probe import Probe
from symctrl.tasks.responses import nesting, transition, transition_checks, varying_response_checks, varying_weighting
from symctrl.tasks.responses.intervals import entry_of as entry_of
from symctrl.tasks.responses.nesting import scalar_if_single
from symctrl.tasks.responses.transition import Found
from symctrl.tasks.responses.transition_resolvent import by_transform
from symctrl.tasks.responses.varying import is_varying_system
from symctrl.tasks.showing import SMALL, stated
from symctrl.tasks.transforms.inversion import inverse_transform, places, signal_mistakes
from symctrl.tasks.work import Work


def find(work: Work, system: System) -> Results:
    work.time = time = system.time
    if isinstance(system, StateSpace) and system.B is None:
        raise SymctrlError("B is missing: an impulse response needs an input. For the free motion, use expm.")
    if isinstance(system, StateSpace):
        givens.require_free_of(system, time.frequency)
        if is_varying_system(system):
            return varying_weighting.weigh(work, with_outputs(work, system))
    if isinstance(system, StateSpace) and not system.discrete:
        model = with_outputs(work, system)
        h = show_from_states(work, model, *show_transition(work, model))
    else:
        h = show_from_function(work, show_function(work, system), time)
    work.show(sketch_step, h, "h", time)
    work.answer(stated, label(time), scalar_if_single(h))
    return {"h": scalar_if_single(h)}


def label(time: Time, text: str = "h") -> Name:
    return signal_name(text, None, time.variable, time.discrete)


def sketch_step(matrix: sp.MatrixBase, letter: str, time: Time, start: sp.Expr = sp.S.Zero) -> Step | None:
    """The entries of a matrix of signals against time."""

    def mark(i: int, j: int) -> str:
        return "" if len(matrix) == 1 else f"_{i + 1}" + f"{j + 1}" * (matrix.cols > 1)

    signals = [(label(time, letter + mark(*place)), entry) for place, entry in sorted(matrix.todok().items())]
    sketch = figures.sketch_step(signals, time)
    if sketch is None or start == 0:
        return sketch
    return step(sketch.heading, figures.time_response(sketch.blocks[0].caption, signals, time, start))  # type: ignore[union-attr]


def with_outputs(work: Work, model: StateSpace) -> StateSpace:
    if model.C is None:
        work.notes.append("There is no C, so the states were taken as the outputs.")
    return transfer.with_outputs(model)


def show_function(work: Work, system: System) -> sp.ImmutableMatrix:
    """The transfer matrix, delays and all."""
    if isinstance(system, StateSpace):
        with work.under("Find the transfer function."):
            G = transfer_function.from_matrices(work, system)
    elif isinstance(system, Equations):
        G = transfer.show_transfer_matrix(work, system)
    else:
        nesting.require_causal(system.G, system.time, work)
        return system.G
    matrix = sp.ImmutableMatrix(*G.shape, [nesting.in_book_form(entry) for entry in G.entries])
    nesting.require_causal(matrix, system.time, work)
    return matrix


def show_from_function(work: Work, G: sp.ImmutableMatrix, time: Time) -> sp.ImmutableMatrix:
    own = name("G", None, time.frequency)
    work.show(
        step,
        say("A unit impulse has the transform {}, so {} is the inverse transform of {}.", 1, label(time), own),
        chain(own, scalar_if_single(G)),
    )
    return show_inverses(work, G, time, "G", label(time))


def show_inverses(work: Work, F: sp.MatrixBase, time: Time, letter: str, result: Node) -> sp.ImmutableMatrix:
    """The signals of a matrix's entries; the longest is worked in full."""
    x, worked = time.frequency, max(range(len(F)), key=lambda index: sp.count_ops(F[index]))
    place = f"{worked + 1}" if F.cols == 1 else f"({worked // F.cols + 1},{worked % F.cols + 1})"
    if len(F) > 1:
        own, heading = (
            "F",
            say(f"Invert entry {place} of {{}}, calling it {{}}.", name(letter, None, x), name("F", None, x)),
        )
    else:
        own, heading = letter, say("Invert {}.", name(letter, None, x))
    signals = {}
    if F[worked] != 0:
        with work.under(heading):
            signals[F[worked]] = nesting.signal_of(work, F[worked], time, shown=True, letter=own)
    signals |= {entry: nesting.signal_of(work, entry, time) for entry in F if entry not in signals}
    matrix = sp.ImmutableMatrix(*F.shape, [signals[entry] for entry in F])
    if len(F) > 1:
        work.show(step, "The other entries go the same way.", chain(result, matrix))
    elif F[0] == 0:
        work.show(step, "The transform is zero, and so is the signal.", chain(result, 0))
    return matrix


def show_transition(work: Work, model: StateSpace, *others: sp.MatrixBase) -> tuple[Square, Found]:
    A = Square.of(model.A, model.time.frequency, work.facts, [*model.matrices.values(), *others]).split_further()
    with work.under(say("Find the transition matrix {}.", transition.label(model.time))):
        found = by_transform(work, A)
    return A, found


def between(A: Square, found: Found, left: sp.MatrixBase, right: sp.MatrixBase) -> sp.ImmutableMatrix:
    """The transition matrix between two constant matrices, multiplied out mode by mode."""
    L, R = A.field.matrix(left), A.field.matrix(right)
    products = {
        factor: [multiply(multiply(factor.lift(L), Z), factor.lift(R)) for Z in matrices]
        for factor, matrices in found.components.items()
    }
    return components.assemble(products, found.modes)


def written_between(A: Square, found: Found, left: sp.MatrixBase, right: sp.MatrixBase) -> Node | None:
    if A.order >= SMALL:
        return None
    return node(left) * components.assemble(found.components, found.modes) * right


def show_from_states(work: Work, model: StateSpace, A: Square, found: Found) -> sp.ImmutableMatrix:
    """In continuous time."""
    _, B, C, D = model.matrices.values()
    impulse = D * sp.DiracDelta(model.time.variable)
    h = between(A, found, C, B) + impulse

    def build() -> Step:
        formula = name("C") * transition.label(model.time) * name("B") + name("D") * sp.DiracDelta(model.time.variable)
        written = written_between(A, found, C, B)
        return step(
            say("An impulse puts the state at {} at once, and passes through {} itself.", name("B"), name("D")),
            chain(label(model.time), formula, written and total([written, impulse if any(D) else 0]), entry_of(h)),
        )

    work.show(build)
    return h


def transformed(signals: Any, time: Time, facts: Facts) -> sp.ImmutableMatrix:
    try:
        return as_matrix(signals).applyfunc(lambda entry: normal_form(entry, time, facts).transform())
    except NotASignal:
        raise ValueError("not a signal") from None


def verify(probe: Probe, results: Results, system: System) -> Iterator[Claim]:
    if isinstance(system, StateSpace) and is_varying_system(system):
        yield from varying_response_checks.verify_weighting(probe, results, transfer.with_outputs(system))
        return
    time = system.time
    holds = probe.same(transformed(results["h"], time, probe.facts), transfer.response_at(system), places(time))
    G = name("G", None, time.frequency)
    source = equal(G, transfer.resolvent_formula(time.frequency)) if isinstance(system, StateSpace) else G
    yield Claim(say("Transforming {} back, term by term, gives {}.", label(time), source), holds)


def function_of(system: System, facts: Facts) -> Any:
    """G, without steps."""
    if isinstance(system, StateSpace):
        model = transfer.with_outputs(system)
        G = of_state_space(square_of(model, facts), model)
        return scalar_if_single(sp.Matrix(*G.shape, [entry.expr for entry in G.entries]))
    return scalar_if_single(system.G if isinstance(system, Transfer) else show_function(Work(facts), system))


def model_checkpoints(model: StateSpace, facts: Facts) -> Iterator[Checkpoint]:
    """The given matrices, the resolvent and the transition matrix."""
    time = model.time
    Phi = transition_checks.transition_matrix(model.A, time, facts)
    if Phi.has(sp.CRootOf, sp.RootSum):
        yield from characteristic.checkpoints(model.A, time.frequency, facts)
        yield Checkpoint("Phi", ("A^k", "Phi[k]") if time.discrete else ("e^(At)", "Phi(t)"), Phi)
    else:
        yield from transition_checks.checkpoints(Phi, model.A, time, facts)
    yield from (Checkpoint(letter, (letter,), matrix) for letter, matrix in model.matrices.items() if letter != "A")


def checkpoints(results: Results, facts: Facts, system: System) -> Iterator[Checkpoint]:
    if isinstance(system, StateSpace) and is_varying_system(system):
        yield from varying_response_checks.weighting_checkpoints(results, facts, transfer.with_outputs(system))
        return
    time, x, h = system.time, system.time.frequency, results["h"]
    own = "[k]" if time.discrete else "(t)"
    rules: list[Any] = [lambda seen: inverse_transform(seen["G"], time, facts)]
    from_resolvent, mistakes = [], []
    if isinstance(system, StateSpace):
        _, B, C, D = transfer.with_outputs(system).matrices.values()
        impulse = D * (sp.KroneckerDelta(time.variable, 0) if time.discrete else sp.DiracDelta(time.variable))
        yield from model_checkpoints(system, facts)
        from_resolvent = [lambda seen: scalar_if_single(C * seen["resolvent"] * B + D)]
        mistakes = [Mistake("The impulse that D passes on is missing.", lambda seen: as_matrix(h) - impulse)]
        if time.discrete:
            mistakes.append(Mistake("This is one step early: it is C A^(k-1) B.", lambda seen: C * seen["Phi"] * B))
        else:
            rules.append(lambda seen: scalar_if_single(C * seen["Phi"] * B + impulse))
    G = function_of(system, facts)
    unit_step = x / (x - 1) if time.discrete else 1 / x
    mistakes.append(Mistake("This is the step response.", lambda seen: inverse_transform(G * unit_step, time, facts)))
    yield Checkpoint("G", (f"G({x})", f"H({x})", "G"), G, rules=tuple(from_resolvent))
    yield Checkpoint(
        "h",
        (f"h{own}", "h"),
        h,
        borrowed=tuple(letter + own for letter in "gwy"),
        rules=tuple(rules),
        mistakes=(*mistakes, *signal_mistakes("h", time)),
        advice="Transform it back: that must give G.",
    )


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
    verify=verify,
    checkpoints=checkpoints,
    example={"A": "[0 1; -2 -3]", "B": "[0; 1]", "C": "[1 0]"},
)
