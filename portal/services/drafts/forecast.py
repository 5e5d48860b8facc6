"""The forecast: what cannot work in a plan, told before generating. The engine does the counting."""

from collections.abc import Iterable, Iterator

from portal.engine.choices import Choices
from portal.engine.explain.alone import some_of, why_nowhere
from portal.engine.explain.overload import Overloads
from portal.engine.index import Index
from portal.engine.pins import pin_faults
from portal.engine.problem import Activity, Problem
from portal.engine.rulebook import Rulebook
from portal.messages import Message, say
from portal.services.plans.kinds import Trouble


def build_choices(problem: Problem) -> Choices:
    return Choices(Rulebook(Index(problem)).forms)


def list_shortages(choices: Choices, ignored: Iterable[str] = ()) -> list[Trouble]:
    """Lists what cannot work. Pins come first, since a single one that cannot hold stops Generate."""
    problem, skip = choices.index.problem, set(ignored)
    pins: list[Trouble] = [
        (fault.message, say("It is pinned there. Move or remove the pin, or nothing can be generated."))
        for fault in pin_faults(problem)
    ]
    return pins + group_troubles(problem, (each for each in _find_causes(choices) if each[1].id not in skip))


def group_troubles(problem: Problem, troubles: Iterable[tuple[Message, Activity]]) -> list[Trouble]:
    """Merges the troubles that have the same words, and names the activities that each concerns."""
    groups: dict[str, tuple[Message, dict[str, str]]] = {}
    for message, each in troubles:
        groups.setdefault(str(message), (message, {}))[1][each.id] = (
            each.name or problem.student_in(each) or each.id
        )
    return [
        (message, say("Concerns: {who}.", who=some_of(list(names.values()))))
        for message, names in groups.values()
    ]


def _find_causes(choices: Choices) -> Iterator[tuple[Message, Activity]]:
    overloads = Overloads(choices)
    for number, activity in enumerate(choices.index.problem.activities):
        for length in dict.fromkeys(activity.meetings):
            fits = choices.spans[number, length]
            causes = overloads.around(number) if fits else why_nowhere(choices, number, length)
            yield from ((cause, activity) for cause in causes)
