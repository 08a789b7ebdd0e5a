"""`symctrl --help`."""

from symctrl.cli.listing import stored
from symctrl.tasks import catalog

_OPENING = """\
usage: symctrl TASK GIVENS [options]
       symctrl check [TASK GIVENS] (--answer TEXT | --work FILE)
       symctrl sheet SHEET [-o FILE]
       symctrl mark SHEET ANSWERS... [-o FOLDER]
       symctrl table laplace|z [-o FILE]
       symctrl practice TASK [--count N] [--seed S] [--level LEVEL] [-o FILE]
       symctrl serve [--port N] [--no-browser]

Solves linear-systems problems step by step, and checks hand calculations.
symctrl TASK --help lists a task's givens and the output options."""


def overview() -> str:
    parts = [_OPENING]
    for topic, names in catalog.FAMILIES.values():
        tasks = (stored()[name] for name in names)
        parts.append("\n".join([f"{topic}:", *(f"  {t.name}: {t.summary}\n      {t.example}" for t in tasks)]))
    return "\n\n".join(parts)
