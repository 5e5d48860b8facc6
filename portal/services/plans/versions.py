"""A plan's versions: finding them, copying one, and keeping its figures true."""

from collections.abc import Collection, Sequence
from typing import Any

from sqlalchemy import select

from portal.engine.schedule import Verdict
from portal.messages import Day, Message, say
from portal.models.activities import Activity
from portal.models.database import db
from portal.models.plans import Plan, PlanPart
from portal.models.versions import LeftOut, Placement, Version
from portal.services.plans.placements import copy_placement

# What is published, and the draft of a whole plan. A programme's draft is left aside.
IS_CURRENT = (Version.state == "published") | ((Version.state == "draft") & Version.programme_id.is_(None))
_FIGURES = ("optimal", "ending", "placed", "total", "cost", "bound", "compromises", "moves", "fewest_moves")


def find_published(plan: Plan) -> Version | None:
    """Finds the version that people see. It is the whole plan's, even if a programme published last."""
    return db.session.scalar(select(Version).filter_by(plan_id=plan.id, state="published"))


def find_draft(part: PlanPart) -> Version | None:
    query = select(Version).filter_by(plan_id=part.plan.id, programme_id=part.programme_id, state="draft")
    return db.session.scalar(query)


def find_latest_version(part: PlanPart) -> Version | None:
    return find_draft(part) or find_published(part.plan)


def reprice_version(version: Version, verdict: Verdict, ending: str) -> None:
    """Sets the cost and compromises after a change that no search made, and drops what was proved."""
    version.cost, version.compromises = verdict.cost, list_compromises(verdict)
    version.optimal, version.bound, version.ending = False, None, ending


def list_compromises(verdict: Verdict) -> list[dict[str, Any]]:
    return [
        {"rule": each.rule, "activities": each.activities, "message": each.message.to_json()}
        for each in verdict.violations
        if each.cost
    ]


def copy_version(published: Version) -> Version:
    """Copies the published version, to be changed and published. Until then it is outside the session."""
    return Version(
        plan_id=published.plan_id,
        **{column: getattr(published, column) for column in _FIGURES},
        decisions=published.decisions,
        placements=[copy_placement(each) for each in published.placements],
        left_out=[LeftOut(activity=each.activity, reason=each.reason) for each in published.left_out],
    )


def drop_exams(version: Version, exams: Collection[Activity]) -> None:
    """Takes exams out of a version, and corrects its counts and compromises."""
    placements = [each for each in version.placements if each.activity not in exams]
    left_out = [each for each in version.left_out if each.activity not in exams]
    if len(placements) < len(version.placements):
        version.optimal, version.bound, version.ending = False, None, "amended"
    codes, keys = {exam.code for exam in exams}, {str(exam.id) for exam in exams}
    version.decisions = {key: each for key, each in version.decisions.items() if key not in keys}
    version.compromises = [each for each in version.compromises if codes.isdisjoint(each["activities"])]
    version.placements, version.left_out = placements, left_out
    version.placed, version.total = len(placements), len(placements) + len(left_out)


def list_others_published(part: PlanPart) -> list[Placement]:
    """Lists what the other programmes have published around one programme's part; none around the whole."""
    published = find_published(part.plan) if part.programme else None
    placements = published.placements if published else []
    return [each for each in placements if each.activity.programme_id != part.programme_id]


def describe_version(version: Version) -> Message:
    if version.number is None:
        return say("Draft")
    if version.state == "superseded":
        return say("Version {number}, since replaced", number=version.number)
    if version.holds_from:
        return say("Version {number}, from {day}", number=version.number, day=Day(str(version.holds_from)))
    return say("Version {number}", number=version.number)


def list_versions(plan: Plan) -> Sequence[Version]:
    """Lists the whole plan's versions: its draft, and then the newest first."""
    query = select(Version).where(Version.plan_id == plan.id, Version.programme_id.is_(None))
    return db.session.scalars(query.order_by(Version.number.desc().nulls_first())).all()
