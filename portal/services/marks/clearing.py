"""A stage is done, and the student hears of it."""

from datetime import date

from portal.engine.message import Message, say
from portal.models.activities import Defense
from portal.models.results import Result
from portal.services.notices import notify
from portal.services.theses.progress import active_stages


def clear(result: Result, day: date) -> None:
    result.cleared_on, defense = day, result.defense
    if (stage := defense.stage) is None:
        return
    if stage in active_stages()[-1:]:
        tell_student(defense, say("You have finished every stage of your thesis. Congratulations!"))
    else:
        tell_student(defense, say("{stage} is done. You can go on to the next stage.", stage=stage.label))


def tell_student(defense: Defense, news: Message) -> None:
    if defense.student:
        notify(defense.student, news, link=f"/exams/{defense.id}")
