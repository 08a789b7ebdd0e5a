"""Importing this does what would make a worker's first request slow."""

import gc

from symctrl.checking.check import check
from symctrl.tasks import catalog
from symctrl.tasks.solving import solve
from symctrl.web import app  # noqa: F401  (all that a worker is asked to run)

for name in catalog.NAMES:
    catalog.load(name)
solve("expm", A="[0 1; -5 -2]").json()
solve("poles_zeros", G="(s + 1)/(s^2 + 2s + 5)").html()  # with a figure
check("routh", p="s^3 + 3s^2 + 2s + K", answer="0 < K < 6").json()
gc.freeze()  # forked workers then share these objects, and do not search them for garbage
