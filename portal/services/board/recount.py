"""Brings what a draft says of itself in step with its placements."""

from portal.engine.choices import Choices
from portal.engine.explain.reasons import explain
from portal.models.versions import LeftOut, Version
from portal.services.board.holds import activities_named
from portal.services.schedules.problems import setting_of
from portal.services.schedules.versions import (
    read_placements,
    reprice,
)


def recount(draft: Version, settled: set[str]) -> None:
    """`settled` are the codes of exams already held, which the rules no longer count."""
    setting = setting_of(draft.plan, draft.programme)
    everything = read_placements(draft).values()
    placements = [each for each in everything if each.id not in settled]
    verdict, reasons = setting.judge(placements), {}
    if verdict.missing:
        rulebook = setting.rulebook
        # No search has ended here, so the reasons must not speak of one.
        unplaced = explain(rulebook, Choices(rulebook.forms), setting.whole(placements), proved=True)
        reasons = {each.id: each.reason.to_json() for each in unplaced}
    earlier = {each.activity: each for each in draft.left_out}
    missing = activities_named(draft.plan, reasons).values()
    draft.left_out = [earlier.get(each) or LeftOut(activity=each, reason={}) for each in missing]
    for each in draft.left_out:
        each.reason = reasons[each.activity.code]
    draft.placed = len(everything)
    draft.total = max(draft.placed, verdict.total + len(settled))
    reprice(draft, verdict, "edited")
