"""How good a version is, in the office's words."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterator
from dataclasses import dataclass
from math import ceil
from statistics import median_low

from portal.engine.explain.reasons import is_undecided
from portal.engine.rules.catalogue import RULES
from portal.messages import Message, as_message, say, series
from portal.models.versions import Version
from portal.services.plans.cache import cache_for_version
from portal.services.plans.kinds import kind_of

# The first three are summed up, and the last repeats the list of those left out.
_UNLISTED = ("early", "campus_days", "fairness", "seniority")
_NOON = 12 * 60


@dataclass(frozen=True)
class VersionOutcome:
    headline: Message
    quality: Message
    compromises: list[tuple[Message, list[Message]]]  # a rule's title, and where it gave way
    summaries: list[Message]  # in place of the rules that no schedule can meet in full


def read_outcome(version: Version) -> VersionOutcome:
    return cache_for_version(version, "outcome", lambda: _build_outcome(version))


def _build_outcome(version: Version) -> VersionOutcome:
    by_rule: dict[str, list[Message]] = defaultdict(list)
    for each in version.compromises:
        by_rule[each["rule"]].append(Message.from_json(each["message"]))
    compromises = [
        (RULES[rule].title, messages) for rule, messages in by_rule.items() if rule not in _UNLISTED
    ]
    summaries = list(_summarize_rules(version, by_rule))
    return VersionOutcome(
        kind_of(version.plan).summarize(version), describe_quality(version), compromises, summaries
    )


def _summarize_rules(version: Version, rules: Container[str]) -> Iterator[Message]:
    seats = [seat for placement in version.placements for seat in placement.seats]
    panels = Counter(seat.lecturer_id for seat in seats if seat.role == "examiner")
    if "fairness" in rules and panels:
        yield say(
            "Examiners taking part: {count}. Most panels for one of them: {most}.",
            count=len(panels),
            most=max(panels.values()),
        )
    days = Counter(who for who, _ in {(seat.lecturer_id, seat.placement.day) for seat in seats})
    if "campus_days" in rules and days:
        yield say(
            "Days on campus for a lecturer: usually {usual}, at most {most}.",
            usual=median_low(days.values()),
            most=max(days.values()),
        )
    if "early" in rules:
        mornings = sum(placement.start < _NOON for placement in version.placements)
        yield say("{count} of {total} start before noon.", count=mornings, total=version.placed)


def _describe_repair(moves: int, proved: bool) -> Message:
    if not moves:
        return say("The repair moved nothing.")
    if proved:
        return say("Moved by the repair: {count}. It is proved that no fewer will do.", count=moves)
    return say(
        "Moved by the repair: {count}. The search ended before it could tell whether fewer would do.",
        count=moves,
    )


def describe_quality(version: Version) -> Message:
    """Says how the version came about, and whether a better one may exist."""
    quality = _describe_ending(version)
    if not any(is_undecided(Message.from_json(each.reason)) for each in version.left_out):
        return quality
    doubt = say("The search ended before it could tell whether more would fit. Repair searches on from here.")
    return as_message(series([quality, doubt], " ")) if version.ending == "repaired" else doubt


def _describe_ending(version: Version) -> Message:
    if version.ending == "repaired":
        return _describe_repair(version.moves or 0, version.fewest_moves)
    if version.ending == "imported":
        return say("It is as the imported files have it.")
    if version.ending == "restored":
        return say("It was restored from an earlier version.")
    if version.optimal and version.placed < version.total:
        return say("No schedule can fit more, and none that fits as many is better.")
    if version.optimal:
        return say("No better schedule exists under these rules.")
    if version.ending == "amended":
        return kind_of(version.plan).activity_taken_out
    if version.ending == "edited":
        return say("It has been changed by hand, so a better one may exist.")
    if version.ending == "joined":
        return say("It was published programme by programme. Generating all at once may find a better one.")
    if version.bound and version.cost > version.bound:
        gap = ceil(100 * (version.cost - version.bound) / version.cost)
        return say("A better schedule may exist, but it is proved to be at most {gap}% better.", gap=gap)
    if version.ending == "stopped":
        return say("The search was stopped early, so generating afresh may find a better one.")
    if version.ending == "stalled":
        return say("The search went on until it stopped finding better ones. A better one may still exist.")
    return say("This is the best that was found in the time allowed. A better one may still exist.")
