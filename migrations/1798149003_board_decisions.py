"""Keeps the board's decisions with their version, and the office's with the candidate."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "1798149003"
down_revision = "1798149002"
branch_labels = ()


_VERSIONS = sa.table(
    "versions", sa.column("id"), sa.column("state"), sa.column("plan_id"), sa.column("decisions", sa.JSON)
)
_EDITS = sa.table("edits", *map(sa.column, ("version_id", "revision", "kind")), sa.column("step", sa.JSON))
_PINS = sa.table(
    "pins", *map(sa.column, ("id", "activity_id", "day", "start", "room_id")), sa.column("examiners", sa.JSON)
)
_NAMED = sa.table(
    "activity_lecturers",
    *map(sa.column, ("id", "activity_id", "lecturer_id", "part")),
    sa.column("was_absent", sa.Boolean),
)
_DEFENSES = sa.table("defenses", sa.column("id"), sa.column("examiners_by_hand", sa.Boolean))
_AUDIT = sa.table("audit_entries", sa.column("action"), sa.column("subject"), sa.column("details", sa.JSON))


def upgrade() -> None:
    number = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
    op.add_column(
        "activity_lecturers", sa.Column("was_absent", sa.Boolean(), nullable=False, server_default=sa.false())
    )
    op.add_column("defenses", sa.Column("revision", number, nullable=False, server_default="0"))
    op.add_column(
        "versions", sa.Column("decisions", sa.JSON(none_as_null=True), nullable=False, server_default="{}")
    )
    for table, column in (
        ("activity_lecturers", "was_absent"),
        ("defenses", "revision"),
        ("versions", "decisions"),
    ):
        with op.batch_alter_table(table, table_kwargs={"sqlite_autoincrement": table == "versions"}) as batch:
            batch.alter_column(column, server_default=None)
    _mark_the_absent()
    drafts = sa.select(_VERSIONS.c.id, _VERSIONS.c.plan_id).where(_VERSIONS.c.state == "draft")
    for draft_id, plan_id in _run(drafts).all():
        _move_into_draft(draft_id, plan_id)


def _run(statement: Any, **values: object) -> Any:
    return op.get_bind().execute(sa.text(statement) if isinstance(statement, str) else statement, values)


def _mark_the_absent() -> None:
    """Marks those who are excluded from an exam because they could not come, as the audit trail tells."""
    entries = sa.select(_AUDIT.c.subject, _AUDIT.c.details).where(_AUDIT.c.action == "absence.replace")
    for subject, details in _run(entries).all():
        _run(
            "UPDATE activity_lecturers SET was_absent = TRUE WHERE activity_id = :exam AND part = 'excluded' "
            "AND lecturer_id IN (SELECT id FROM lecturers WHERE name = :who OR code = :who)",
            exam=int(subject.rpartition("/")[2]),
            who=details.get("leaving", ""),
        )


def _move_into_draft(draft_id: int, plan_id: int) -> None:
    """Takes what a draft's edits did to the plan out of it, as discarding did, and gives it to the draft."""
    steps: dict[str, list[dict[str, Any]]] = {"done": [], "undone": []}
    edits = sa.select(_EDITS.c.kind, _EDITS.c.step).where(_EDITS.c.version_id == draft_id)
    for kind, step in _run(edits.order_by(_EDITS.c.revision)).all():
        if kind == "do":
            steps = {"done": [*steps["done"], step["holds"]], "undone": []}
        elif kind == "undo":
            steps["undone"].append(steps["done"].pop())
        elif kind == "redo":
            steps["done"].append(steps["undone"].pop())
    decisions = {}
    live = _run("SELECT code, id FROM activities WHERE plan_id = :plan AND NOT archived", plan=plan_id)
    for code, key in live.all():
        if not (own := [each[code] for each in steps["done"] if code in each]):
            continue
        planned = holding = _read_pinning(key)
        for before, after in reversed(own):
            planned = before if planned == after else planned
        if planned != holding:
            _write_pinning(key, planned)
            decisions[str(key)] = _subtract(holding, planned)
    _run(sa.update(_VERSIONS).where(_VERSIONS.c.id == draft_id).values(decisions=decisions))


def _subtract(holding: dict[str, Any], planned: dict[str, Any]) -> dict[str, Any]:
    def is_kept(pin: list[Any]) -> bool:
        return any(each[:2] == pin[:2] and pin[2] in ("", each[2]) for each in holding["pins"])

    return {
        "pins": [pin for pin in holding["pins"] if pin not in planned["pins"]],
        "lifted": [pin[:3] for pin in planned["pins"] if not is_kept(pin)],
        "fixed": [who for who in holding["examiners"] if who not in planned["examiners"]],
        "unfixed": [who for who in planned["examiners"] if who not in holding["examiners"]],
        "revision": 0,
    }


def _read_ids(table: str) -> dict[str, int]:
    return dict(_run(sa.select(sa.column("code"), sa.column("id")).select_from(sa.table(table))).all())


def _read_pinning(key: int) -> dict[str, Any]:
    rooms, lecturers = (
        {id_: code for code, id_ in _read_ids(each).items()} for each in ("rooms", "lecturers")
    )
    pins = _run(sa.select(_PINS).where(_PINS.c.activity_id == key).order_by(_PINS.c.id))
    named = sa.select(_NAMED.c.lecturer_id).where(_NAMED.c.activity_id == key, _NAMED.c.part == "examiner")
    return {
        "pins": [[pin.day, pin.start, rooms.get(pin.room_id, ""), pin.examiners] for pin in pins],
        "examiners": [lecturers[each] for each in _run(named.order_by(_NAMED.c.id)).scalars()],
        "by_hand": bool(_run(sa.select(_DEFENSES.c.examiners_by_hand).where(_DEFENSES.c.id == key)).scalar()),
    }


def _write_pinning(key: int, pinning: dict[str, Any]) -> None:
    rooms, lecturers = _read_ids("rooms"), _read_ids("lecturers")
    _run(sa.delete(_PINS).where(_PINS.c.activity_id == key))
    for day, start, room, examiners in pinning["pins"]:
        place = {"day": day, "start": start, "room_id": rooms.get(room)}
        _run(sa.insert(_PINS).values(activity_id=key, examiners=examiners, **place))
    named = sa.select(_NAMED.c.lecturer_id).where(_NAMED.c.activity_id == key, _NAMED.c.part != "examiner")
    barred = set(_run(named).scalars())
    _run(sa.delete(_NAMED).where(_NAMED.c.activity_id == key, _NAMED.c.part == "examiner"))
    for who in (lecturers[code] for code in pinning["examiners"] if code in lecturers):
        if who not in barred:
            _run(
                sa.insert(_NAMED).values(activity_id=key, lecturer_id=who, part="examiner", was_absent=False)
            )
    _run(sa.update(_DEFENSES).where(_DEFENSES.c.id == key).values(examiners_by_hand=pinning["by_hand"]))
