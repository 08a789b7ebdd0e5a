"""Practice problems as a problem sheet."""

from symctrl.exercises.catalog import EXERCISES
from symctrl.exercises.making import Practice, name_of, practice
from symctrl.tasks import catalog

_TRIES = 30


def series(task: str, count: int, seed: int, level: str | None) -> list[Practice]:
    """From `seed` upward, passing over repeats while there are others. With no `level`, the levels rise."""
    levels = len(EXERCISES[name_of(task)].levels)
    problems: list[Practice] = []
    for index in range(count):
        for _ in range(_TRIES):
            problem = practice(task, seed, level or 1 + index * min(levels, count) // count)
            seed += 1
            if all(problem.given != earlier.given for earlier in problems):
                break
        problems.append(problem)
    return problems


def sheet_text(problems: list[Practice]) -> str:
    """Values are in quotes, so that any YAML reader takes them for text."""
    lines = ["version: 1", f'title: "Practice: {catalog.load(problems[0].task).title}"', "problems:"]
    for problem in problems:
        lines += [f"  # seed {problem.seed}, level {problem.level}", f"  - task: {problem.task}"]
        lines += [f"    {key}: " + ("true" if value is True else f'"{value}"') for key, value in problem.given.items()]
    return "\n".join(lines) + "\n"
