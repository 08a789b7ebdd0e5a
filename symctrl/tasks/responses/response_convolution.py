"""The working of a response from the transition matrix, and by convolving the impulse response with the input."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import sympy as sp

from symctrl.algebra.facts import Facts
from symctrl.algebra.field import tidy
from symctrl.algebra.models.transfer import with_outputs
from symctrl.algebra.rational import read_ratio
from symctrl.algebra.shapes import scalar_if_single
from symctrl.algebra.symbols import k, s, t
from symctrl.algebra.systems import StateSpace
from symctrl.algebra.time import CONTINUOUS, DISCRETE, Time, with_closed_steps
from symctrl.algebra.transforms.book_form import collected, in_book_form, parts_by_delay
from symctrl.algebra.transforms.signals import normal_form
from symctrl.derivation.blocks import chain, say, table
from symctrl.derivation.display import Integral, Node, Total, equal, joined, name, node, over, signal_name, times, total
from symctrl.derivation.step import Step, step
from symctrl.tasks.responses import constant_model, exponential
from symctrl.tasks.responses.experiment import Experiment
from symctrl.tasks.responses.response_transform import Transforms
from symctrl.tasks.responses.signals import entry_of, signal_of, signals_of
from symctrl.tasks.transforms.convolution import convolution_working
from symctrl.tasks.transforms.labels import signal_label
from symctrl.tasks.work import Work

_SAMPLES = 4  # that are worked out from the sum itself
_MOST_TERMS = 8  # geometric series that are written out


def by_convolution(work: Work, trial: Experiment, found: Transforms) -> tuple[sp.ImmutableMatrix, sp.ImmutableMatrix]:
    time, system = trial.time, trial.system
    free, forced = (signals_of(work, F, time) for F in (found.free, found.forced))
    if isinstance(system, StateSpace):
        assert trial.x0 is not None
        model = with_outputs(system)
        A, Phi = constant_model.show_transition(work, model, trial.x0)
        if any(trial.x0) or found.U is None:
            work.show(lambda: _free_step(time, constant_model.written_between(A, Phi, model.C, trial.x0), free))
        if found.U is None:
            return free, forced
        if time.discrete:
            h = signals_of(work, found.G, time)
            work.show(_markov_step, time, h)
        else:
            h = constant_model.show_from_states(work, model, A, Phi)
    else:
        h = constant_model.show_from_function(work, found.G, time)
    if found.U is not None:
        _show_convolution(work, trial, found, h, forced)
    return free, forced


def _free_step(time: Time, written: Node | None, free: sp.ImmutableMatrix) -> Step:
    formula = name("C") * exponential.label(time) * name("x_0")
    line = chain(signal_label("y_free", time), formula, written, entry_of(free))
    return step("The free response comes from the initial state alone.", line)


def _show_convolution(
    work: Work, trial: Experiment, found: Transforms, h: sp.MatrixBase, forced: sp.MatrixBase
) -> None:
    """The first path from an input to an output is worked in full."""
    G, U = found.G, found.U
    assert trial.u is not None and U is not None
    time, own = trial.time, signal_label("y_forced", trial.time)
    if time.discrete:
        index = name("j")
        body = signal_name("h", None, node(k) - index, True) * signal_name("u", None, index, True)
        formula: Node = Total(body, equal(index, 0), node(k))
    else:
        tau = sp.Symbol("tau")
        formula = Integral(name("h", None, node(t) - tau) * name("u", None, tau), tau, node(0), node(t))
    paths = [(i, j) for i in range(G.rows) for j in range(G.cols) if G[i, j] != 0 and U[j] != 0]
    with work.under(say("The forced response is the convolution {}.", equal(own, formula))):
        for i, j in paths[:1]:
            if len(G) > 1:
                work.show(
                    step,
                    f"Take the path from input {j + 1} to output {i + 1}.",
                    chain(signal_label("h", time), h[i, j]),
                )
            if time.discrete:
                result = signal_of(work, collected(G[i, j] * U[j], time, work), time)
                work.show(_sum_steps, h[i, j], trial.u[j], result, work.facts)
            else:
                _show_integrals(work, G[i, j], U[j])
        ending = "The other paths go the same way, and each output adds up its own." if len(paths) > 1 else "Together:"
        work.show(step, ending, chain(own, scalar_if_single(forced)))


def _show_integrals(work: Work, G: sp.Expr, U: sp.Expr) -> None:
    """Impulses and delays need no integral; what is left is one for each pair of smooth parts."""
    smooth: list[list[sp.Expr]] = [[], []]
    delayed = kicked = False
    for own, F in zip(smooth, (G, U), strict=True):
        for part in parts_by_delay(F, CONTINUOUS, work):
            ratio = read_ratio(part.rational, s, work.facts)
            whole, rest = divmod(ratio.top, ratio.bottom)
            delayed, kicked = delayed or part.delay != 0, kicked or (bool(whole) and part.branch == 1)
            own += [in_book_form(ratio.with_top(rest))] if rest and part.branch == 1 else []
    if kicked:
        rule = equal(joined("*", sp.DiracDelta(t), name("f")), name("f"))
        work.show(step, "An impulse needs no integral.", say("It passes the other signal on: {}.", rule))
    if delayed:
        work.show(step, "A delay needs no integral.", "Convolve the undelayed signals, and delay the result as much.")
    for own in smooth:  # a multiple of an earlier part needs no integral of its own
        own[:] = [F for n, F in enumerate(own) if all((F / other).has(s) for other in own[:n])]
    for F1, F2 in product(*smooth):
        f1, f2, both = (signal_of(work, F, CONTINUOUS) for F in (F1, F2, F1 * F2))
        work.show(_integral_step, f1, f2, both, work.facts)


def _integral_step(f1: sp.Expr, f2: sp.Expr, result: sp.Expr, facts: Facts) -> Step:
    both = joined("*", name("f_1"), name("f_2"))
    named = result.has(sp.CRootOf, sp.RootSum)
    return step(
        say("Convolve {} from the system with {} from the input.", name("f_1"), name("f_2")),
        chain(name("f_1", None, t), f1),
        chain(name("f_2", None, t), f2),
        ["Each mode integrates as an exponential does.", chain(both, result)]
        if named
        else convolution_working(both, f1, f2, result, facts),
    )


def _sum_steps(h: sp.Expr, u: sp.Expr, result: sp.Expr, facts: Facts) -> Iterator[Step]:
    u = with_closed_steps(u)
    if not result.has(sp.CRootOf, sp.RootSum, sp.atan):
        values = [[tidy(signal.subs(k, n)) for n in range(_SAMPLES)] for signal in (h, u, result)]
        rows = [
            [n, values[0][n], values[1][n], total(times(values[0][n - j], values[1][j]) for j in range(n + 1)), y]
            for n, y in enumerate(values[2])
        ]
        header = [k, signal_label("h", DISCRETE), signal_label("u", DISCRETE), "sum", signal_label("y", DISCRETE)]
        yield step("The first samples come straight from the sum.", table(rows, header, stub=True))
    p, q, j = name("p"), name("q"), name("j")
    series = Total(p ** (node(k) - j) * q**j, equal(j, 0), node(k))
    heading = say(
        "For a formula, each mode meets each term of the input in a geometric series: {}, or {} where {}.",
        equal(series, over(p ** (k + 1) - q ** (k + 1), p - q)),
        node(k + 1) * p**k,
        equal(p, q),
    )
    yield step(heading, _geometric(h, u, result, facts))


def _geometric(h: sp.Expr, u: sp.Expr, result: sp.Expr, facts: Facts) -> Iterator[Any]:
    both = joined("*", name("h"), name("u"))
    if result.has(sp.CRootOf, sp.RootSum, sp.sin, sp.cos):
        yield ["Conjugate modes add up to waves.", chain(both, result)]
        return
    first, second = (normal_form(signal, DISCRETE, facts) for signal in (h, u))
    modes, terms = (signal.pieces.get(sp.S.Zero, {}) for signal in (first, second))
    if any(power for power, _ in (*modes, *terms)):
        yield [say("A factor {} comes from differentiating that series.", k), chain(both, result)]
        return
    parts: list[Node] = []
    for (_, p), a in modes.items():
        for (_, q), b in terms.items():
            if tidy(p - q) == 0:
                parts.append(times(a * b, k + 1, p**k))
            else:
                parts.append(times(a * b, over(node(p ** (k + 1)) - q ** (k + 1), node(p) - q)))
    regular = sp.Add(*(a * p**k for (_, p), a in modes.items()))
    for impulses, other in ((first.impulses, u), (second.impulses, regular)):
        for (start, _), weight in impulses.items():
            parts.append(times(weight, other.xreplace({k: k - start}), sp.Heaviside(k - start, 1) if start else 1))
    if first.impulses or second.impulses:
        yield "An impulse passes the other signal on, as late as it comes itself."
    yield chain(both, total(parts) if len(parts) <= _MOST_TERMS else None, result)


def _markov_step(time: Time, h: sp.ImmutableMatrix) -> Step:
    later = name("C") * name("A") ** (time.variable - 1) * name("B")
    first = equal(signal_name("h", None, 0, True), name("D"))
    heading = say(
        "The impulse response has {}, and then {}. In one formula:", first, equal(signal_label("h", time), later)
    )
    return step(heading, chain(signal_label("h", time), scalar_if_single(h)))
