"""Generated problems for every task, run on demand by `python -m tests.campaign`.

A module of this package may define `GENERATORS` (for a task, a function from a `random.Random` to givens) and
`ORACLES` (for a task, a function of the givens and the results that asserts agreement with another library, and
returns at once where it cannot judge). A generator may name a `method`; otherwise one is drawn.
"""
