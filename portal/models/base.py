"""What every table shares."""

from datetime import UTC, datetime
from typing import Any, get_args

from sqlalchemy import JSON, BigInteger, CheckConstraint, Index, Integer, MetaData, Text, text
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column


def utc_now() -> datetime:
    """Returns now as instants are stored: in UTC with no zone, which SQLite and PostgreSQL keep alike."""
    return datetime.now(UTC).replace(tzinfo=None)


def one_of(column: str, literal: object) -> CheckConstraint:
    choices = ", ".join(f"'{choice}'" for choice in get_args(literal))
    return CheckConstraint(f"{column} IN ({choices})", name=f"known_{column}")


def unique_where(name: str, condition: str, *columns: str) -> Index:
    """Makes an index that is unique among the rows that meet the condition."""
    return Index(name, *columns, unique=True, sqlite_where=text(condition), postgresql_where=text(condition))


def keys_given(*owners: str) -> str:
    """Writes SQL that counts how many of these owners' `_id` columns are filled."""
    return " + ".join(f"CAST({owner}_id IS NOT NULL AS INTEGER)" for owner in owners)


def ends_after_start() -> CheckConstraint:
    """Makes the check that `start` is before `end`. Both are minutes since midnight, as in the engine."""
    return CheckConstraint('0 <= start AND start < "end" AND "end" <= 1440', name="ends_after_start")


class Base(DeclarativeBase):
    """The base of every model. A JSON column notices assignment only: replace its value, never mutate it."""

    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "uq": "uq_%(table_name)s_%(column_0_N_name)s",
            "ix": "ix_%(table_name)s_%(column_0_N_name)s",
            "ck": "ck_%(table_name)s_%(constraint_name)s",
        }
    )
    type_annotation_map = {  # noqa: RUF012
        # PostgreSQL is given SQLite's order and range.
        str: Text().with_variant(Text(collation="C"), "postgresql"),
        int: BigInteger().with_variant(Integer(), "sqlite"),
        list[str]: JSON,
        list[int]: JSON,
        list[dict[str, Any]]: JSON,
        dict[str, Any]: JSON(none_as_null=True),
    }


class Numbered:
    id: Mapped[int] = mapped_column(primary_key=True, sort_order=-2)


class Archivable:
    """A row that is archived, never deleted, once it is in use."""

    archived: Mapped[bool] = mapped_column(default=False, sort_order=1)


class Coded(Numbered, Archivable):
    """A record that the whole faculty knows by one code, which never changes."""

    code: Mapped[str] = mapped_column(unique=True, sort_order=-1)
    name: Mapped[str] = mapped_column(default="", sort_order=-1)

    @property
    def label(self) -> str:
        return self.name or self.code
