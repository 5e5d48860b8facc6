"""`sidang check`: what an existing schedule breaks and costs."""

import argparse
from collections.abc import Iterator
from pathlib import Path

from portal.cli import exits
from portal.cli.case_arguments import add_case_arguments, load_case
from portal.cli.terminal import show, show_notes
from portal.documents.text.report import verdict_report
from portal.engine.check import check
from portal.engine.schedule import Verdict
from portal.messages import say
from portal.tables.case import Case
from portal.tables.faults import BadInputError, Place
from portal.tables.result import Claims, Result, read_result


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_case_arguments(parser)
    parser.add_argument(
        "result",
        type=Path,
        nargs="?",
        metavar="RESULT",
        help="a result (.json) or a schedule table (.csv); by default the case's own schedule table",
    )


def run(args: argparse.Namespace) -> int:
    case, result = _load(args)
    verdict = check(case.problem, result.placements)
    misstatements: list[str] = []
    if claims := result.claims:
        if args.settings and _rules_differ(claims, verdict):
            show_notes(["The result's own cost is not judged, since --set changes its rules."])
        else:
            misstatements += _misstated_cost(claims, verdict, has_previous=bool(args.previous))
        misstatements += _misstated_unplaced(claims, verdict)
    show(*verdict_report(case.problem, verdict, misstatements))
    return exits.UNPLACED_OR_BROKEN if verdict.faults or verdict.missing or misstatements else exits.DONE


def _load(args: argparse.Namespace) -> tuple[Case, Result]:
    if args.result is None:
        case = load_case(args)
        if case.schedule is None:
            cause = say("There is nothing to check. Name a result file, or add schedule.csv to the case.")
            raise BadInputError([Place(str(args.case)).fault(cause)])
        return case, Result(case.schedule)
    try:
        result = read_result(args.result)
    except BadInputError as result_error:
        try:
            load_case(args)  # for its faults, so that one run lists them all
        except BadInputError as case_error:
            raise BadInputError.of_all([case_error, result_error]) from None
        raise
    show_notes(result.notes)
    return load_case(args, result.claims.settings if result.claims else None), result


def _rules_differ(claims: Claims, verdict: Verdict) -> bool:
    stated, in_force = (
        {rule: value for rule, value in settings.items() if isinstance(value, int) and value}
        for settings in (claims.settings, verdict.settings)
    )
    return stated != in_force


def _misstated_cost(claims: Claims, verdict: Verdict, has_previous: bool) -> Iterator[str]:
    if claims.cost is None or claims.cost == verdict.cost:
        return
    hint = ""
    if claims.settings and _rules_differ(claims, verdict):
        hint = " It was made under other rules; give those with --set."
    elif isinstance(verdict.settings.get("moves"), int) and not has_previous:
        hint = " If it counted moves, give the earlier schedule with --from."
    yield f"The result claims cost {claims.cost:,}, but its cost is {verdict.cost:,}.{hint}"


def _misstated_unplaced(claims: Claims, verdict: Verdict) -> Iterator[str]:
    for name in verdict.missing:
        if name not in claims.unplaced:
            yield f"{name} is not fully placed, but the result does not list it under unplaced."
        elif not claims.unplaced[name]:
            yield f"{name} is listed under unplaced with no reason."
    for name in claims.unplaced:
        if name not in verdict.missing:
            yield f"{name} is listed under unplaced, but nothing of that name is left out."
