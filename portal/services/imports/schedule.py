"""The times and rooms that the files already give become the plan's draft, clashes and all."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from portal.engine import problem
from portal.engine.schedule import Schedule
from portal.messages import Day, Value, say, series
from portal.models.database import db
from portal.models.plans import Plan, PlanPart, Semester
from portal.models.versions import Version
from portal.services.common.access import may_generate, may_manage
from portal.services.common.errors import RefusedError
from portal.services.drafts.problems import list_movable, read_surrounded_problem
from portal.services.drafts.saving import save_draft
from portal.services.imports.matching import read_stored_activities
from portal.services.imports.run import CHOOSE_YOURS, ImportRun, describe_not_yours
from portal.services.plans.editing import refuse_locked_draft
from portal.services.plans.placements import is_outdated
from portal.services.plans.versions import find_latest_version
from portal.services.teaching.week import format_spans
from portal.tables.assemble import typed_rows


def fit_meetings(run: ImportRun, plan: Semester) -> None:
    """Recounts each meeting's length in the semester's periods, which may differ from the reader's own."""
    lengths: dict[str, list[int]] = defaultdict(list)
    for _, cells in run.rows("schedule"):
        touched = sum(each.start < cells["end"] and cells["start"] < each.end for each in plan.periods)
        lengths[cells["id"]].append(max(1, touched))
    rows = []
    for row in run.tables["classes"]:
        fitted = lengths.get(row.values["class"], [])
        differs = fitted and sorted(fitted) != sorted(row.values.get("meetings", ()))
        rows.append(replace(row, values={**row.values, "meetings": tuple(fitted)}) if differs else row)
    run.rewrite("classes", rows)


def store_schedule(run: ImportRun, plan: Plan) -> Version | None:
    """Saves the files' placements as a new draft, if anything differs. What they do not place stays put."""
    programme = None if may_manage(run.user, plan) else run.to.programme
    part = PlanPart(plan, programme)
    if not may_generate(run.user, part):
        raise RefusedError(CHOOSE_YOURS)
    surrounded = read_surrounded_problem(part, avoid_exams=False)
    earlier, activities = find_latest_version(part), read_stored_activities(plan)
    old, new = _group_by_activity(list_movable(surrounded, earlier)), {}
    for code, places in _group_by_activity(typed_rows(problem.Placement, run.tables["schedule"])).items():
        if programme and activities[code].programme is not programme:
            raise RefusedError(describe_not_yours(code))
        if activity := surrounded.own_activities.get(code):  # or else it is an exam that has been held
            new[code] = [_complete_placement(each, old.get(code, []), activity) for each in places]
            entry = run.changes.entry("schedule", code, activities[code].label, is_new=code not in old)
            entry.differs("time", _describe_placements(old.get(code, [])), _describe_placements(new[code]))
    outdated = earlier and any(is_outdated(each) for each in earlier.placements if each.activity.code in new)
    if not (run.changes.touches("schedule") or (outdated and run.changes.touches("classes", "defenses"))):
        return None
    refuse_locked_draft(part)
    placements = tuple(each for places in (old | new).values() for each in places)
    schedule = surrounded.as_schedule(placements, say("The imported files give it no time."))
    return _save_imported_draft(part, schedule, earlier, set(new))


def _save_imported_draft(
    part: PlanPart, schedule: Schedule, earlier: Version | None, given: set[str]
) -> Version:
    given |= {each.activity.code for each in earlier.placements if each.imported} if earlier else set()
    draft = save_draft(part, schedule)
    draft.ending, draft.total = "imported", max(draft.total, draft.placed)
    for each in draft.placements:
        each.imported = each.activity.code in given
    db.session.flush()
    return draft


def _complete_placement(
    new: problem.Placement, old: list[problem.Placement], activity: problem.Activity
) -> problem.Placement:
    """Fills a blank room or panel with the one that the activity already has at that time."""
    same = next((each for each in old if (each.day, each.start) == (new.day, new.start)), new)
    return replace(
        new, room=new.room or same.room, examiners=new.examiners or same.examiners or activity.examiners
    )


def _group_by_activity(placements: Iterable[problem.Placement]) -> dict[str, list[problem.Placement]]:
    grouped: dict[str, list[problem.Placement]] = {}
    for each in dict.fromkeys(placements):
        grouped.setdefault(each.id, []).append(each)
    return grouped


def _describe_placements(placements: list[problem.Placement]) -> list[Value]:
    return [
        series(
            filter(None, (Day(at.day), format_spans([(at.start, at.end)]), at.room, *sorted(at.examiners)))
        )
        for at in sorted(placements, key=lambda at: (at.day, at.start, at.room))
    ]
