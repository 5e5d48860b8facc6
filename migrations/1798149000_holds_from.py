"""Gives each version the date from which it holds.

A timetable that replaced another during its semester gets the Monday of the week in which it was published.
That week and all later ones stay as people were told, and earlier weeks get back the version that they had.
"""

from datetime import UTC, timedelta
from zoneinfo import ZoneInfo

import sqlalchemy as sa
from alembic import op

revision = "1798149000"
down_revision = "1798114268"
branch_labels = ()


def upgrade() -> None:
    with op.batch_alter_table("versions", schema=None) as batch_op:
        batch_op.add_column(sa.Column("holds_from", sa.Date(), nullable=True))

    versions = sa.table(
        "versions",
        *map(sa.column, ("id", "plan_id", "number")),
        sa.column("published_at", sa.DateTime()),
        sa.column("holds_from", sa.Date()),
    )
    plans = sa.table("plans", sa.column("id"), sa.column("kind"), sa.column("first_day", sa.Date()))
    connection = op.get_bind()
    zone = connection.scalar(sa.text("SELECT time_zone FROM faculty"))
    query = sa.select(versions.c.id, versions.c.published_at, plans.c.first_day).where(
        plans.c.id == versions.c.plan_id, plans.c.kind == "timetable", versions.c.number > 1
    )
    for version_id, published_at, first_day in connection.execute(query).all():
        day = published_at.replace(tzinfo=UTC).astimezone(ZoneInfo(zone)).date()
        if (monday := day - timedelta(days=day.weekday())) > first_day:
            connection.execute(versions.update().where(versions.c.id == version_id).values(holds_from=monday))
