"""The transfer function of a block diagram, by Mason's rule or by eliminating its signals."""

import sympy as sp

from symctrl.algebra.loops.flow_graph import FlowGraph, TooTangled
from symctrl.algebra.models.diagrams import Routes
from symctrl.reading.diagrams import read_diagram
from symctrl.tasks.declaration import Given, Result, Results, Task
from symctrl.tasks.models import block_diagram_checks
from symctrl.tasks.models.block_diagram_elimination import show_elimination
from symctrl.tasks.models.block_diagram_mason import show_mason
from symctrl.tasks.models.diagram_spellings import ratio_label
from symctrl.tasks.showing import stated
from symctrl.tasks.work import Work

_MOST_ROUTES, _MOST_SETS = 12, 38  # paths or loops, and sets of loops, for which Mason's rule is the default


def by_mason(work: Work, graph: FlowGraph) -> Results:
    return _answered(work, graph, show_mason(work, graph))


def by_elimination(work: Work, graph: FlowGraph) -> Results:
    return _answered(work, graph, show_elimination(work, graph))


def _answered(work: Work, graph: FlowGraph, G: sp.Expr) -> Results:
    work.time = graph.time
    work.answer(stated, ratio_label(graph), G)
    return {"G": G}


def _usual_method(graph: FlowGraph) -> str:
    try:
        routes = Routes.of(graph)
    except TooTangled:
        return "elimination"
    is_short = max(len(routes.paths), len(routes.loops)) <= _MOST_ROUTES and len(routes.sets) <= _MOST_SETS
    return "mason" if is_short else "elimination"


TASK = Task(
    name="block_diagram",
    title="Block diagram",
    summary="The transfer function between two signals of a block diagram or a signal-flow graph.",
    givens=(
        Given(
            "graph",
            {
                "equations": 'one for each signal, such as "E = R - H*Y; Y = G*E"',
                "input": "the signal that comes from outside; other inputs are set to zero",
                "output": "the signal that is wanted",
            },
            read_diagram,
        ),
    ),
    results=(Result("G", "the output over the input, in lowest terms"),),
    methods={"mason": by_mason, "elimination": by_elimination},
    choose=_usual_method,
    verify=block_diagram_checks.verify,
    checkpoints=block_diagram_checks.checkpoints,
    example={"equations": "E = R - Y; V = G1*E - H*W; W = G2*V; Y = G3*W", "input": "R", "output": "Y"},
)
