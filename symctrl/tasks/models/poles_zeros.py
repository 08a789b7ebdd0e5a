"""Poles, zeros and the static gain."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.field import Field, Polynomial, is_rational_in
from symctrl.algebra.matrices import Square
from symctrl.algebra.models.transfer import RatioMatrix, of_state_space, square_of
from symctrl.algebra.models.zeros import Minors, diagonalized, minors_of, system_matrix
from symctrl.algebra.poles import Pole, all_values, locate
from symctrl.algebra.premises import Premises
from symctrl.algebra.rational import Ratio, product, split_factors
from symctrl.algebra.systems import Equations, StateSpace, System, Transfer
from symctrl.algebra.transforms.inversion import laplace_parts
from symctrl.derivation.blocks import Chain, chain, say
from symctrl.derivation.display import Grid, Put, call, equal, grid, listed, name, node, over, times
from symctrl.derivation.step import Step, step
from symctrl.errors import SymctrlError
from symctrl.tasks import givens
from symctrl.tasks.declaration import Result, Results, Task
from symctrl.tasks.figures.pole_zero import pole_zero_map
from symctrl.tasks.linalg import characteristic
from symctrl.tasks.linalg.determinants import determinant_working
from symctrl.tasks.models import poles_zeros_checks, transfer
from symctrl.tasks.showing import MEDIUM, SMALL, in_factors, polynomial, roots_step, stated
from symctrl.tasks.transforms.rational_steps import cancellation_step
from symctrl.tasks.work import Work

_WIDEST = 6  # a larger G has too many minors


def find(work: Work, system: System) -> Results:
    work.time = system.time
    if isinstance(system, StateSpace):
        poles, zeros, G = _of_model(work, system)
    else:
        G = transfer.show_transfer_matrix(work, _without_delay(work, system))
        poles, zeros = _of_function(work, G.entries[0]) if G.is_scalar else _of_matrix(work, G)
    gain = None if G is None else _static_gain(work, G)
    results = {"poles": all_values(poles), "zeros": None if zeros is None else all_values(zeros), "dc_gain": gain}
    if poles or zeros:
        work.show(step, "Mark them in the plane.", pole_zero_map(all_values(poles), all_values(zeros or ()), work.time))
    work.answer(_answer, results)
    return results


def _answer(results: Results) -> Iterator[Chain]:
    for key in ("poles", "zeros"):
        if results[key] is not None:
            yield chain(key, results[key])
    if results["dc_gain"] is not None:
        yield stated(node("dc gain"), results["dc_gain"])


def _without_delay(work: Work, system: Transfer | Equations) -> Transfer | Equations:
    x = system.time.frequency
    if not isinstance(system, Transfer) or system.discrete or len(system.G) > 1 or is_rational_in(system.G[0], x):
        return system
    parts = laplace_parts(system.G[0], work)
    if len(parts) != 1:
        raise SymctrlError("G must be a ratio of polynomials in s, times at most one delay exp(-a s).")
    (part,) = parts
    if part.branch != 1:
        return system
    heading = say(
        "The delay {} is never zero or infinite, and is 1 at {}. Set it aside.", sp.exp(-part.delay * x), equal(x, 0)
    )
    work.show(step, heading, chain(name("G", None, x), times(sp.exp(-part.delay * x), part.rational)))
    return replace(system, G=sp.ImmutableMatrix([part.rational]))


def _roots(
    work: Work, poly: Polynomial, field: Field, what: str, label: str, hints: tuple[Polynomial, ...] = ()
) -> list[Pole]:
    """`what` is "poles" or "zeros", and `label` a sentence that names the polynomial."""
    written = polynomial(poly, field)
    if poly.degree() < 1:
        work.show(step, label, say(f"It is the constant {{}}, so there are no finite {what}.", written))
        return []
    work.nonzero(field.expr(poly.LC))
    factors = split_factors(poly, field, work.facts, hints)
    roots = locate(factors, work)
    work.show(step, label, chain(written, times(field.expr(poly.LC), in_factors(factors))))
    letters = {"poles": "p", "zeros": "n" if work.time.discrete else "z"}
    work.show(roots_step, roots, letters[what], what)
    return roots


def _coprime(work: Premises, ratio: Ratio) -> None:
    """Take for granted that the parameters do not make a zero cancel a pole."""
    for factor in ratio.factors if ratio.field.generators and ratio.top.degree() > 0 else ():
        work.nonzero(ratio.field.expr(factor.norm(factor.at_root(ratio.top))))


def _of_function(work: Work, G: Ratio) -> tuple[list[Pole], list[Pole]]:
    if not G.top:
        raise SymctrlError("G is zero everywhere, so it has no poles or zeros to list.")
    work.show(cancellation_step, G, name("G", None, G.variable))
    lowest = G.cancelled
    if lowest is not G:
        work.notes.append("A common factor of G was cancelled; its roots are listed neither as poles nor as zeros.")
    _coprime(work, lowest)
    top, bottom = (poly.mul_ground(G.lead) for poly in (lowest.top, lowest.bottom))
    poles = _roots(work, bottom, G.field, "poles", "The poles come from the denominator.", lowest.hints)
    return poles, _roots(work, top, G.field, "zeros", "The zeros come from the numerator.")


def _of_matrix(work: Work, G: RatioMatrix) -> tuple[list[Pole], list[Pole]]:
    if max(G.shape) > _WIDEST and min(G.shape) > 2:
        raise SymctrlError(f"G may have up to {_WIDEST} rows and columns here. Give a larger system by its matrices.")
    minors = minors_of(G)
    for minor in (minor for found in minors.by_order for minor in found):
        work.nonzero(G.field.expr(minor.top.LC))
        _coprime(work, minor)
    if G.field.generators and len(minors.tops) > 1:
        diagonalized([list(minors.tops)], G.field, work)  # records what keeps further common factors away
    work.show(_minors_step, minors, G.field)
    poles = _roots(work, minors.poles, G.field, "poles", "The pole polynomial is their least common denominator.")
    tops = list(dict.fromkeys(G.field.to_polynomial(top) for top in minors.tops))
    work.show(step, "Write the largest minors over the pole polynomial. Their numerators are:", chain(listed(tops)))
    return poles, _roots(work, minors.zeros, G.field, "zeros", "The zero polynomial is their greatest common divisor.")


def _minors_step(minors: Minors, field: Field) -> Step:
    lines = []
    for order, found in enumerate(minors.by_order, 1):
        shown = dict.fromkeys(over(polynomial(m.top, field), in_factors(m.factors)) for m in found)
        lines += [f"Of order {order}:", chain(listed(shown))]
    heading = "The poles and zeros of a matrix come from all its nonzero minors, each in lowest terms."
    return step(heading, lines or "All are zero.")


def _of_model(work: Work, model: StateSpace) -> tuple[list[Pole], list[Pole] | None, RatioMatrix | None]:
    A = square_of(model, work.facts).split_further()
    with work.under(say("The poles of a state-space model are the eigenvalues of {}.", name("A"))):
        poles = characteristic.show_eigenvalues(work, A)
    if model.B is None:
        work.notes.append("There is no B, so there are no zeros and no gain to find.")
        return poles, None, None
    model = transfer.completed(work, model)
    G, P, x = of_state_space(A, model), system_matrix(model), A.variable
    top = G.entries[0].top if G.is_scalar else None
    if top is None and P.is_square:
        top = A.field.polynomial(exact.determinant(P), x)
    work.show(_system_matrix_step, model, P, top, A)
    label = "The zeros are the roots of this determinant:"
    if not top:
        diagonal = diagonalized([[A.field.polynomial(e, x) for e in row] for row in P.tolist()], A.field, work)
        top, label = product(diagonal, A.charpoly.ring), "The zeros come from the product of these."
        heading = "It has no nonzero determinant, so make it diagonal by row and column operations that keep its rank."
        shown = listed(polynomial(entry, A.field) for entry in diagonal)
        work.show(step, heading, f"Its usual rank is {len(diagonal)}, and the diagonal holds:", chain(shown))
    zeros = _roots(work, top, A.field, "zeros", label)
    if G.is_scalar and G.entries[0].top and G.entries[0].common_factor.degree() > 0:
        hidden = say("The roots of {} are both poles and zeros.", polynomial(G.entries[0].common_factor, A.field))
        work.show(step, hidden, "These modes are hidden from the input or the output, and cancel in G.")
    return poles, zeros, G


def _system_matrix_step(model: StateSpace, P: sp.ImmutableMatrix, top: Polynomial | None, A: Square) -> Iterator[Step]:
    label = name("P", P if P.rows <= MEDIUM else None, A.variable)
    blocks = grid([node(A.variable) * name("I") - name("A"), -name("B"), name("C"), name("D")], 2)
    written = Grid(grid(P, P.cols).rows, split=model.A.shape) if P.rows <= MEDIUM else None
    yield step("The invariant zeros are where the system matrix loses rank.", chain(label, blocks, written))
    if top is None:
        return
    value = polynomial(top, A.field)

    def evaluate(part: sp.MatrixBase) -> sp.Expr:
        return A.field.to_polynomial(A.field.polynomial(exact.determinant(part), A.variable))

    small = P.rows <= SMALL and all(any(line) for line in (*P.tolist(), *P.T.tolist()))
    working = determinant_working(call("det", label), P, evaluate, value) if small else chain(call("det", label), value)
    yield step("It is square, so take its determinant.", working)


def _static_gain(work: Work, G: RatioMatrix) -> Any:
    lowest, field = G.cancelled, G.field
    x, point = work.time.frequency, sp.Integer(work.time.discrete)
    values, written = [], []
    for entry in lowest.entries:
        top, bottom = (
            sum(poly.values(), field.domain.zero) if point else poly.coeff(1) for poly in (entry.top, entry.bottom)
        )
        work.nonzero(field.expr(bottom or top))
        values.append(field.expr(top / bottom) if bottom else sp.oo)
        written.append(over(*(Put(field.to_polynomial(poly), x, node(point)) for poly in (entry.top, entry.bottom))))
    gain = values[0] if G.is_scalar else sp.ImmutableMatrix(*G.shape, values)
    finite = sp.oo not in values
    work.show(
        lambda: step(
            say("The static gain is the transfer function at {}.", equal(x, point)),
            chain(name("G", None, x), transfer.monic_fractions(lowest)),
            None if finite else "There is a pole at that point, so the gain is infinite.",
            chain(name("G", None, point), written[0] if G.is_scalar and finite else None, gain),
            "A step response settles at this value only if the system is stable." if finite else None,
        )
    )
    return gain


TASK = Task(
    name="poles_zeros",
    title="Poles and zeros",
    summary="The poles, zeros and static gain of a system; of a model, its eigenvalues and invariant zeros.",
    givens=(givens.system(),),
    results=(
        Result("poles", "each as often as it occurs"),
        Result("zeros", "the finite ones, each as often as it occurs; None without B"),
        Result("dc_gain", "G(0), or G(1) in discrete time; oo at a pole; None without B"),
    ),
    methods={"roots": find},
    verify=poles_zeros_checks.verify,
    checkpoints=poles_zeros_checks.checkpoints,
    endings=(("poles",), ("zeros",), ("dc_gain",)),
    example={"G": "(2s+6)/(s^3+3s^2+7s+5)"},
)
