"""What the public routes do, in a worker. Each returns the command line's JSON."""

from symctrl.checking.check import check
from symctrl.derivation.verdict import Verdict
from symctrl.tasks.solving import solve
from symctrl.web.query import Keys, Query, task_of

PROBLEM: Keys = {"task": (str,), "given": (dict,)}
ATTEMPT: Keys = {**PROBLEM, "answer": (str, list, dict, int, float, bool), "work": (str, list), "hint": (bool,)}


def solved(query: Query) -> str:
    return solve(task_of(query), **query["given"]).json()


def checked(query: Query) -> str:
    return verdict_on(query).json()


def verdict_on(query: Query) -> Verdict:
    attempt = {key: query[key] for key in ("answer", "work", "hint") if key in query}
    return check(query.get("task"), **attempt, **query["given"])
