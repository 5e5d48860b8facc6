"""A reason for everything that is left out: the plainest true one."""

from portal.engine.choices import Choices
from portal.engine.diary import Diary
from portal.engine.explain.alone import why_nowhere
from portal.engine.explain.obstacles import Obstacles
from portal.engine.explain.overload import Overloads
from portal.engine.problem import Placement
from portal.engine.rulebook import Rulebook
from portal.engine.rules.essentials import missing_meetings
from portal.engine.schedule import Unplaced
from portal.messages import Message, as_message, say, series

_UNDECIDED = say("The search ended before it could tell whether more would fit.")


def explain(
    rulebook: Rulebook, choices: Choices, placements: tuple[Placement, ...], proved: bool
) -> tuple[Unplaced, ...]:
    """`proved` says that no schedule places more."""
    diary = Diary(rulebook.index, placements)
    overloads, obstacles = Overloads(choices), Obstacles(rulebook, choices, diary)
    unplaced = []
    for number, activity in enumerate(rulebook.index.problem.activities):
        sentences: list[Message] = []
        for length in +missing_meetings(diary, activity):
            if not choices.spans[number, length]:
                found = why_nowhere(choices, number, length)
            elif not (found := overloads.around(number)):
                found = obstacles.against(number, length)
                if not proved:
                    found.append(_UNDECIDED)
            sentences += [sentence for sentence in found if sentence not in sentences]
        if sentences:
            unplaced.append(Unplaced(activity.id, as_message(series(sentences, " "))))
    return tuple(unplaced)


def is_undecided(reason: Message) -> bool:
    """It tells only what is in the way now, since the search ended before it had a proof."""
    return str(_UNDECIDED) in str(reason)
