"""Counts what a schedule breaks and costs, with no solver."""

from collections.abc import Iterable

from portal.engine.diary import Diary
from portal.engine.index import Index
from portal.engine.problem import Placement, Problem
from portal.engine.rulebook import Rulebook
from portal.engine.rules.essentials import ESSENTIALS, missing_meetings
from portal.engine.rules.rule import Rule
from portal.engine.schedule import Verdict, Violation
from portal.messages import say


def check(problem: Problem, placements: Iterable[Placement]) -> Verdict:
    return judge(Rulebook(Index(problem)), placements)


def essential_faults(diary: Diary, names: Iterable[str] = ESSENTIALS) -> list[Violation]:
    return [Violation(name, *breach, hard=True) for name in names for breach in ESSENTIALS[name](diary)]


def violations_of(rulebook: Rulebook, diary: Diary, rules: Iterable[Rule]) -> list[Violation]:
    return [
        Violation(rule.name, *breach, rulebook.prices[rule].hard, rulebook.weight(rule.name) * breach.units)
        for rule in rules
        for breach in rule.breaches(diary)
    ]


def judge(rulebook: Rulebook, placements: Iterable[Placement]) -> Verdict:
    index = rulebook.index
    diary = Diary(index, placements)
    violations = essential_faults(diary) + violations_of(rulebook, diary, rulebook.prices)
    notes = (
        say("{activity} on {when} has no room.", activity=diary.name(duty), when=duty.when)
        for duty in diary.duties
        if index.rooms and not duty.placement.room
    )
    return Verdict(
        settings=rulebook.settings,
        violations=tuple(violations),
        placed=len(diary.duties),
        total=index.meeting_count,
        missing=tuple(each.id for each in index.problem.activities if +missing_meetings(diary, each)),
        notes=tuple(notes),
    )
