"""The check that e^(At) and A^k share."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from symctrl.algebra.time import Time
from symctrl.derivation.blocks import say
from symctrl.derivation.derivation import Claim
from symctrl.derivation.display import Name, equal, name, node, signal_name
from symctrl.tasks.declaration import Results
from symctrl.tasks.probe import Probe


def verify(time: Time, probe: Probe, results: Results, A: sp.ImmutableMatrix) -> Iterator[Claim]:
    x, Phi = time.variable, results["Phi"]

    def at(argument: Any) -> Name:
        return signal_name("Phi", None, argument, time.discrete)

    yield Claim(say("{}.", equal(at(0), name("I"))), probe.same(Phi, sp.eye(A.rows), [{x: 0}]))
    # A switch that the answer should not have would act only at its own time.
    switches = [d for entry in Phi for d in entry.atoms(sp.KroneckerDelta, sp.Heaviside, sp.DiracDelta)]
    instants = {abs(number) for switch in switches for number in switch.atoms(sp.Integer)}
    if time.discrete:
        places = [{x: index} for index in sorted({0, 1, 2, 7, *instants})]
        holds = probe.same(lambda p: p.moved(x, p.values[x] + 1)(Phi), lambda p: p(A) * p(Phi), places)
        yield Claim(say("{}.", equal(at(x + 1), name("A") * at(x))), holds)
    else:
        places = [{x: sp.Rational(1, 10007)}, {x: sp.Rational(137, 101)}]
        holds = not switches and probe.same(lambda p: p.derivative(Phi, x), lambda p: p(A) * p(Phi), places)
        yield Claim(say("{}.", equal(Name("Phi", None, (node(x),), 1), name("A") * at(x))), holds)
