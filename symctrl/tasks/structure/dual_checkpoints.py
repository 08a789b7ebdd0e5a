"""What a person writes down in a test of controllability or observability."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

import sympy as sp

from symctrl.algebra import exact
from symctrl.algebra.facts import Facts
from symctrl.algebra.field import factored
from symctrl.algebra.reachable import Reachable
from symctrl.algebra.systems import StateSpace, System
from symctrl.derivation.checkpoint import Checkpoint, Mistake, Need, Seen
from symctrl.tasks.declaration import Results
from symctrl.tasks.linalg import characteristic, properties
from symctrl.tasks.linalg.jordan import jordan_pattern
from symctrl.tasks.responses.varying import is_varying_system
from symctrl.tasks.structure import phrases
from symctrl.tasks.structure.gramian_checks import model_checkpoints
from symctrl.tasks.structure.side import Side
from symctrl.tasks.structure.states import stable_region


def matrix_names(side: Side) -> tuple[str, ...]:
    letter, index = side.noun[0].upper(), side.index
    call = "obsv(A, C)" if side.observing else "ctrb(A, B)"
    return (
        f"M_{index}",
        f"{side.noun} matrix",
        f"Q_{index}",
        f"P_{index}",
        f"{letter}_M",
        call,
        "Ob" if side.observing else "Co",
    )


def matrix_spellings(model: StateSpace, side: Side) -> phrases.Phrases:
    """Books call the matrix by a script C, which people type as they type the output matrix."""
    if side.observing or model.C is None:
        return ()
    rank = rf"(?!\s*=\s*{model.C.rows}\b)"
    return (
        (r"\\math(?:cal|scr)\s*(?:\{C\}|C)|𝒞", " M_c"),
        (r"\bC(?=\s*=\s*(?:\[|\\begin\{[bp]matrix\})\s*B\b)", "M_c"),
        (rf"(?<=rank)(?:\s+C\b|\s*\(C\)){rank}", "(M_c)"),
        *[(r"(?<=det)(?:\s+C\b|\s*\(C\))", "(M_c)")] * (not model.C.is_square),
    )


def entrywise(matrix: Any, right: sp.MatrixBase) -> Iterator[Need]:
    yield properties.sized(matrix, right.shape)
    for i in range(right.rows):
        for j in range(right.cols):
            yield Need(matrix[i, j], right[i, j], f"Look at entry ({i + 1},{j + 1}).")


def checkpoints(side: Side, results: Results, facts: Facts, system: System) -> Iterator[Checkpoint]:
    model = results["model"]
    for given in model_checkpoints(model, system):  # C may stand for the controllability matrix
        yield replace(given, others=(results["matrix"],)) if given.key == "C" and not side.observing else given
    if not is_varying_system(model):
        yield from islice(
            characteristic.checkpoints(model.A, model.time.frequency, facts),
            1 if isinstance(system, StateSpace) else 2,
            4,
        )
    yield from _of_matrix(side, results, model, isinstance(system, StateSpace))
    names = (side.subspace, "subspace", *(["null space", "nullspace"] if side.observing else ["reachable subspace"]))
    if not side.observing and is_varying_system(model):
        equations = sp.ImmutableMatrix(results["annihilator"]).T
    elif side.observing:
        equations = results["matrix"]
    else:
        found = Reachable.of(*side.pair(model), model.time.frequency, facts)
        equations = found.field.to_matrix(found.annihilator).T
    failure = (
        "The observability matrix times each vector must be zero."
        if side.observing
        else "Each vector must be a combination of the columns of the controllability matrix."
    )
    yield properties.basis_checkpoint("subspace", names, results["subspace"], equations, failure)
    yield from _of_verdicts(side, results, model, facts)


def _of_matrix(side: Side, results: Results, model: StateSpace, is_given: bool) -> Iterator[Checkpoint]:
    (A, B), right = side.pair(model), results["matrix"]
    names, constant = matrix_names(side), not is_varying_system(model)

    def built(step: Any) -> sp.ImmutableMatrix:
        blocks = [B]
        while len(blocks) < A.rows:
            blocks.append(step(blocks[-1], len(blocks)))
        return side.turned(sp.ImmutableMatrix.hstack(*blocks))

    def from_blocks(seen: Seen) -> Any:
        def following(before: Any, count: int) -> Any:
            power = "A" if count == 1 else f"A^{count}"
            own = seen.written(f"C{power}" if side.observing else f"{power}B")
            return side.turned(seen["A"]) * before if own is None else side.turned(own)

        return built(following)

    x = model.time.variable
    if constant:
        transposed = "A was transposed" if not side.observing else "A was transposed, or multiplied from the left"
        mistakes = (
            Mistake(
                f"{transposed}: the second block is {'CA' if side.observing else 'AB'}.",
                lambda seen: built(lambda before, _: A.T * before),
            ),
            Mistake(
                "The powers of A were taken entry by entry.",
                lambda seen: built(lambda _, n: A.applyfunc(lambda a: a**n) * B),
            ),
        )
    else:
        sign = 1 if side.observing else -1
        mistakes = (
            Mistake(
                "The matrices change with time, and that was left out.",
                lambda seen: built(lambda before, _: A * before),
            ),
            Mistake(
                "The derivative of the block before was left out.",
                lambda seen: built(lambda before, _: sign * A * before),
            ),
        )
        if not model.discrete:
            flipped = built(lambda before, _: -sign * A * before + before.diff(x))
            mistakes += (Mistake("The term with A has the wrong sign.", lambda seen: flipped),)  # type: ignore[assignment]
    yield Checkpoint(
        "matrix",
        (*names, *(() if constant else (f"{names[0]}({x})",))),
        right,
        rules=(from_blocks,) * constant,
        needs=partial(matrix_needs, side, model, right, is_given),
        mistakes=mistakes,
        borrowed=(
            *"PQMUSNVRW",
            f"W_{side.index}",
            "W_r",
            *(["O"] if side.observing else ["C"]),
            *(() if constant else (f"Q({x})", f"P({x})")),
        ),
        spellings=matrix_spellings(model, side),
        advice="Work out one block at a time.",
    )
    spellings = (*names[:1], *names[2:5], "matrix", "Ob" if side.observing else "Co", f"W_{side.index}")
    if right.is_square:
        value = exact.without_unit_circle(exact.determinant(right))

        def determinant_needs(number: Any, seen: Seen) -> Iterator[Need]:
            own = seen.accepted("matrix")
            if (own is None and not is_given) or (number == 0 and value.free_symbols):
                raise LookupError("another realization, or an equation to be solved")
            yield Need(number, value if own is None else exact.determinant(own), "It is not the matrix's determinant.")

        yield Checkpoint(
            "det",
            tuple(form.format(spelling) for spelling in spellings[:-1] for form in ("det({})", "|{}|")),
            value,
            needs=determinant_needs,
            rules=(lambda seen: exact.determinant(seen["matrix"]),),
            borrowed=("det",),
        )
    rank = sp.Integer(results["rank"])

    def rank_needs(number: Any, seen: Seen) -> Iterator[Need]:
        by_modes = any(seen.written(f"eigenvalues.{n + 1}") is not None for n in range(A.rows))
        if by_modes and seen.written("matrix") is None and number.is_Integer and rank < number <= A.rows:
            raise LookupError("perhaps the rank at one eigenvalue")
        yield Need(number, rank, "It is not the number of independent rows and columns.")

    yield Checkpoint(
        "rank",
        (*(f"rank({spelling})" for spelling in spellings), "rank"),
        rank,
        needs=rank_needs,
        rules=(lambda seen: sp.Integer(exact.rank(seen["matrix"])), lambda seen: _rank_by_determinant(seen, A.rows)),
        advice="Bring the matrix into echelon form, and count the pivots.",
    )


def _rank_by_determinant(seen: Seen, order: int) -> sp.Integer | None:
    value = seen.written("det")
    return None if value is None else sp.Integer(order - int(value == 0))


def matrix_needs(
    side: Side, model: StateSpace, right: sp.ImmutableMatrix, is_given: bool, matrix: Any, seen: Seen
) -> Iterator[Need]:
    """Books also transpose it, reverse its blocks, change their signs, or stop once the rank is known."""
    whole, width = side.turned(right), side.pair(model)[1].cols
    blocks = [whole[:, start : start + width] for start in range(0, whole.cols, width)]
    rivals = [blocks[::-1], *(blocks[:count] for count in range(1, len(blocks)) if count * width >= whole.rows)]
    rivals += [[(-1) ** n * block for n, block in enumerate(blocks)]] * is_varying_system(model)
    forms = [whole, *(sp.ImmutableMatrix.hstack(*rival) for rival in rivals)]
    forms = [*map(side.turned, forms), *([whole] if side.observing else [])]
    fitting = [form for form in forms if form.shape == matrix.shape] or [right]
    nearest = min(fitting, key=lambda form: sum(map(_differ, form, matrix)) if form.shape == matrix.shape else 0)
    differences = sum(map(_differ, nearest, matrix)) if nearest.shape == matrix.shape else len(right)
    if differences and (not is_given or _is_something_else(matrix, model, differences)):
        raise LookupError("the letter may stand for something else")
    yield from entrywise(matrix, nearest)


def _differ(a: sp.Expr, b: sp.Expr) -> bool:
    return bool(abs(a - b) > abs(a) / 100 if a.is_Rational and b.is_Rational else sp.expand(a - b) != 0)


def _is_something_else(matrix: Any, model: StateSpace, differences: int) -> bool:
    """The same letters serve for a Gramian, and for a change of state."""
    if matrix.shape != model.A.shape or is_varying_system(model):
        return False
    inverse = exact.inverted(matrix)
    pairs = [] if inverse is None else [(inverse, matrix), (matrix, inverse)]
    moved = (exact.matrix_product(left, model.A, right) for left, right in pairs)
    return (matrix == matrix.T and differences > 2) or any(jordan_pattern(one) == one for one in moved)


def _of_verdicts(side: Side, results: Results, model: StateSpace, facts: Facts) -> Iterator[Checkpoint]:
    word, order, modes = side.adjective, model.A.rows, results["hidden_modes"]
    if results["output_controllable"] is not None:
        yield verdict_checkpoint("output_controllable", results["output_controllable"])
    if modes is not None:
        roots = characteristic.roots_of(
            exact.determinant(model.time.frequency * sp.eye(order) - model.A), model.time.frequency, facts
        )
        others = tuple(dict.fromkeys(root for root in roots if root not in modes))
        yield Checkpoint("hidden mode", ("hidden mode",), modes or None, "among", phrases=phrases.one_mode(word, True))
        yield Checkpoint(
            f"{word} mode",
            (f"{word} mode",),
            others or None,
            "among",
            others=(roots,) * _is_shared(roots, modes),
            phrases=phrases.one_mode(word, False),
        )
        yield Checkpoint(
            "hidden_modes",
            ("hidden modes", *(f"un{word} {kind}" for kind in ("modes", "mode", "eigenvalues", "eigenvalue"))),
            modes or None,
            "multiset",
            mistakes=(Mistake(f"These are the modes that the {side.signal} does {side.verb}.", lambda seen: others),),
            advice=f"At a hidden mode, λI - A together with {side.letter} loses rank.",
            phrases=phrases.hidden_modes(word),
        )
    yield Checkpoint("remark", ("remark",), None, needs=_unjudged, phrases=phrases.about_a_part(word))
    rules = (lambda seen: bool(seen["rank"] == order), lambda seen: _by_determinant(seen.written("det")))
    yield verdict_checkpoint(word, results[word], rules, "Compare the rank with the number of states.")
    if modes is not None:
        region = stable_region(model.discrete)
        rule = partial(_decay_of_written, model.discrete)
        yield verdict_checkpoint(
            side.weaker, results[side.weaker], (rule,), f"Only the hidden modes count: they must lie {region}."
        )


def _is_shared(roots: tuple[sp.Expr, ...], modes: tuple[sp.Expr, ...]) -> bool:
    """Whether an eigenvalue belongs both to a hidden mode and to another."""
    return any(roots.count(mode) > modes.count(mode) for mode in modes)


def _unjudged(value: Any, seen: Seen) -> Iterator[Need]:
    yield from ()
    raise LookupError("it is about a part of the system")


def _by_determinant(value: sp.Expr | None) -> Any:
    return None if value is None else sp.Ne(value, 0) if value.free_symbols else bool(value != 0)


def _decay_of_written(discrete: bool, seen: Seen) -> bool:
    modes = seen.written("hidden_modes") or seen.written("hidden mode")
    return all(bool(abs(mode) < 1 if discrete else sp.re(mode) < 0) for mode in modes)


def verdict_checkpoint(key: str, value: Any, rules: tuple[Any, ...] = (), advice: str = "") -> Checkpoint:
    is_open = not isinstance(value, bool) and all(isinstance(part, sp.Ne) for part in sp.And.make_args(value))
    return Checkpoint(
        key,
        (key.replace("_", " "),),
        value,
        rules=rules,
        needs=partial(_same_exceptions, value) if is_open and key.endswith(("controllable", "observable")) else None,
        advice=advice,
        spellings=phrases.EXCEPTIONS,
        phrases=phrases.verdict(key),
    )


def _same_exceptions(right: sp.Basic, condition: Any, seen: Seen) -> Iterator[Need]:
    """The other results take the condition for granted, so it cannot be compared under their assumptions."""

    def exceptions(whole: sp.Basic) -> set[sp.Expr]:
        if not all(isinstance(part, sp.Ne) for part in sp.And.make_args(whole)):
            raise LookupError("another kind of condition")
        return {factor for part in sp.And.make_args(whole) for factor in factored(part.lhs - part.rhs)[1]}

    yield Need(int(condition is False), 0, "It does hold for most values of the parameters.")
    ours, theirs = exceptions(right), exceptions(sp.S(condition))
    if theirs - ours or not all(factor.is_polynomial() for factor in ours ^ theirs):
        raise LookupError("perhaps the same values, named in another way")
    yield Need(len(ours - theirs), 0, "It includes values at which the rank drops.")
