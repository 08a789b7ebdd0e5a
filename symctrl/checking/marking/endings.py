"""Whether the work reaches an answer, and what it leaves out."""

from collections.abc import Sequence

from symctrl.checking.comparing.outcome import Written
from symctrl.checking.desk import Desk
from symctrl.checking.labels import Target
from symctrl.checking.marks import Mark
from symctrl.derivation.blocks import Prose


def is_finished(desk: Desk, endings: Sequence[Sequence[str]]) -> bool:
    entries = desk.ledger.entries
    if not desk.results:
        return desk.notes.has_compared and not desk.notes.ansatzes
    done = [key for key, entry in entries.items() if entry.explicit]
    if desk.results[0] not in done and _has_result_under_own_name(desk):
        done.append(desk.results[0])
    if desk.is_answer and not any(key in done for ending in endings if len(ending) > 1 for key in ending):
        endings = [*endings, *((key,) for key in desk.results)]
    return any(all(key in done for key in ending) for ending in endings)


def _has_result_under_own_name(desk: Desk) -> bool:
    """c(t) is the output, if it is a function with its value."""
    checkpoint = desk.ledger.checkpoints.get(desk.results[0])
    if checkpoint is None or checkpoint.needs or checkpoint.form:
        return False
    functions = (desk.ledger.entries.get(desk.ledger.own_key(name)) for name, x in desk.notes.own_names.items() if x)
    subject = desk.subject_for(Target(checkpoint))
    return any(entry and entry.explicit and subject.test(subject.fitted(entry.written)).same for entry in functions)


def omissions(desk: Desk) -> Mark:
    """Finished work that leaves out D means D = 0."""
    mark = Mark()
    for checkpoint in desk.ledger.checkpoints.values():
        if checkpoint.implied is not None and checkpoint.key not in desk.ledger.entries:
            outcome = desk.subject_for(Target(checkpoint)).test(Written(checkpoint.implied))
            if outcome.same is False:
                mark.merge(Mark("wrong", remarks=[Prose(f"{checkpoint.names[0]} is missing, and it is not zero.")]))
    return mark
