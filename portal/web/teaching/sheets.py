"""What the sheet's script and the server say to each other."""

from collections.abc import Sequence
from typing import Any

from flask import request
from werkzeug.exceptions import BadRequest

from portal.messages import Message, say
from portal.models.plans import Semester
from portal.services.bookings.consequences import UnconfirmedError, asking
from portal.services.common.errors import NotAllowedError, RefusedError
from portal.services.teaching.sheets import EditableSheet, EditOutcome, RowEdit, save_sheet
from portal.web.common.guard import acting_user
from portal.web.common.language import in_words

_MOST_ROWS = 5000
_MOST_ASKED = 6


def columns_of(sheet: EditableSheet[Any]) -> list[dict[str, Any]]:
    return [
        {
            "name": each.name,
            "label": in_words(each.label),
            "help": in_words(each.help) if each.help else "",
            "editable": each.store is not None and not sheet.plan.archived,
            "takesNew": each.takes_new,
            "several": each.several,
            "words": {value: in_words(word) for value, word in each.words.items()},
        }
        for each in sheet.columns
    ]


def state_of(sheet: EditableSheet[Any]) -> dict[str, Any]:
    return {
        "rows": [{"id": key, "cells": sheet.cells(record)} for key, record in sheet.records.items()],
        "suggestions": {each.name: each.suggest() for each in sheet.columns if each.suggest},
        "loads": sheet.loads(),
        "warnings": [in_words(each) for each in sheet.list_warnings()],
    }


def save_posted_edits(plan: Semester, kind: type[EditableSheet[Any]]) -> tuple[dict[str, Any], int]:
    """Saves the request's edits. The answer holds the whole sheet, so it brings colleagues' changes too."""
    edits = _edits(request.get_json())
    try:
        outcomes, notes = _save(plan, kind, edits) if edits else ([], [])
    except UnconfirmedError as question:
        return {
            "question": [in_words(each) for each in _shorten(question.consequences)],
            "agreed": question.fingerprint,
        }, 200
    except NotAllowedError:
        raise
    except RefusedError as refusal:
        return {"refusal": in_words(refusal.message)}, 409
    results = {
        each.key: {"id": each.id, "errors": {name: in_words(error) for name, error in each.errors.items()}}
        for each in outcomes
    }
    answer = {"outcomes": results, "notes": [in_words(note) for note in notes]}
    return answer | state_of(kind(acting_user(), plan)), 200


def _save(
    plan: Semester, kind: type[EditableSheet[Any]], edits: list[RowEdit]
) -> tuple[list[EditOutcome], list[Message]]:
    with asking(request.headers.get("X-Agreed")):
        return save_sheet(acting_user(), plan, kind, edits)


def _shorten(consequences: Sequence[Message]) -> Sequence[Message]:
    """Fits consequences into a browser's dialog. The last says who is told."""
    if (rest := len(consequences) - _MOST_ASKED - 1) < 2:
        return consequences
    return [*consequences[:_MOST_ASKED], say("Further changes: {count}.", count=rest), consequences[-1]]


def _edits(body: object) -> list[RowEdit]:
    if not isinstance(body, list) or len(body) > _MOST_ROWS:
        raise BadRequest
    return [_edit(each) for each in body]


def _edit(row: object) -> RowEdit:
    match row:
        case {
            "key": str(key),
            "id": int() | None as record_id,
            "typed": dict(typed),
            "seen": dict(seen),
            **rest,
        }:
            texts = all(isinstance(text, str) for text in (*typed.values(), *seen.values()))
            if texts and key.isascii() and key.isalnum() and len(key) <= 40:
                repeated = again if isinstance(again := rest.get("repeated"), list) else []
                return RowEdit(key, record_id, typed, seen, rest.get("delete") is True, repeated)
    raise BadRequest
