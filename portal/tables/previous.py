"""A case together with the earlier schedule that its moves are counted from."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from portal.engine.problem import Problem
from portal.messages import Message, Value, say, series
from portal.tables.case import Case, Overrides, read_case
from portal.tables.faults import BadInputError
from portal.tables.result import Result, Source, name_of, read_result

_MOST_NAMED = 10


def read_with_previous(path: Path, overrides: Overrides, source: Source | None) -> Case:
    """Raises `BadInputError` with the faults of both."""
    errors = []
    previous = Result(())
    try:
        case = read_case(path, overrides)
    except BadInputError as error:
        errors.append(error)
    try:
        previous = previous if source is None else read_result(source)
    except BadInputError as error:
        errors.append(error)
    if errors:
        raise BadInputError.of_all(errors)
    problem = replace(case.problem, previous=previous.placements)
    strangers = () if source is None else _strangers(problem, name_of(source))
    return replace(case, problem=problem, notes=(*case.notes, *previous.notes, *strangers))


def _strangers(problem: Problem, place: str) -> Iterator[Message]:
    unknown = sorted({each.id for each in problem.previous} - {each.id for each in problem.activities})
    names: Value = series(unknown[:_MOST_NAMED])
    if (more := len(unknown) - _MOST_NAMED) > 0:
        names = say("{names} and {count} more", names=names, count=more)
    if unknown:
        yield say("{place}: Not in this case, and ignored: {names}.", place=place, names=names)
