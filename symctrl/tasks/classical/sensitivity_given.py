"""The given of a sensitivity: a transfer function, and the parameter that changes."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symctrl.algebra.models.transfer import functions_of
from symctrl.algebra.symbols import free_symbol, s, z
from symctrl.algebra.systems import Transfer
from symctrl.derivation.blocks import say
from symctrl.derivation.display import name, node
from symctrl.errors import SymctrlError, suggestion
from symctrl.reading.diagrams import read_name
from symctrl.reading.reader import Reader
from symctrl.reading.scope import spelling_key
from symctrl.tasks.models import block_reading


@dataclass(frozen=True)
class Dependence:
    """G as a function of the parameter. A value in `assume` reaches only `nominal`, so G can still be varied."""

    function: sp.Lambda
    parameter: str
    nominal: sp.Expr
    discrete: bool

    @property
    def symbol(self) -> sp.Symbol:
        return sp.Symbol(self.parameter)

    @property
    def G(self) -> sp.Expr:
        return self.function.expr.xreplace({self.function.variables[0]: self.symbol})

    @property
    def variable(self) -> sp.Symbol:
        return z if self.discrete else s

    @property
    def letter(self) -> str:
        """What the steps call the function, which may itself hold a block named G."""
        return free_symbol(("G", "T", "F", "G_cl"), self.G.free_symbols).name

    def at_nominal(self, expr: sp.Expr) -> sp.Expr:
        return expr.xreplace({self.symbol: self.nominal})


def read_dependence(reader: Reader, raw: Mapping[str, Any]) -> Dependence:
    if "parameter" not in raw:
        raise SymctrlError("parameter is missing: sensitivity needs the name of the parameter that changes.")
    wanted = read_name(reader, "parameter", raw["parameter"])
    reader.names.declared.add(wanted)
    system = block_reading.read_block(reader, raw)
    G = functions_of(system)
    if G.shape != (1, 1):
        raise SymctrlError(f"G must be a single function, but it is {G.rows} by {G.cols}. Give one entry at a time.")
    if not isinstance(system, Transfer):
        reader.show(name("G", None, system.time.frequency), node(G[0]))
    parameters = {spelling_key(x.name): x for x in sorted(G.free_symbols - {s, z}, key=str)}
    if spelling_key(wanted) not in parameters:
        names = [x.name for x in parameters.values()]
        hint = suggestion(wanted, names) or (f" Its parameters are {', '.join(names)}." if names else " It has none.")
        raise SymctrlError(f"{wanted} is not a parameter of G.{hint}")
    p, varied = parameters[spelling_key(wanted)], sp.Dummy()
    reader.shown.append(say("The parameter that changes is {}.", p))
    return Dependence(sp.Lambda(varied, G[0].xreplace({p: varied})), p.name, p, system.discrete)
