"""`symctrl --help`."""

from symctrl.tasks import catalog
from symctrl.tasks.declaration import Task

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


def example_command(task: Task) -> str:
    """Double quotes work in every common shell."""
    first = next(iter(task.keys))
    words = []
    for key, value in task.example.items():
        words += [f"--{key}"] * (key != first) + ([] if value is True else [f'"{value}"'])
    return " ".join(["symctrl", task.name, *words])


def overview() -> str:
    parts = [_OPENING]
    for topic, names in catalog.FAMILIES.values():
        tasks = map(catalog.load, names)
        parts.append("\n".join([f"{topic}:", *(f"  {t.name}: {t.summary}\n      {example_command(t)}" for t in tasks)]))
    return "\n\n".join(parts)
