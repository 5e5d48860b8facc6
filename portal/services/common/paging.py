"""Splits a long list into pages, and searches it by the words that a user typed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Any, Generic, TypeVar

from sqlalchemy import ColumnElement, Select, SQLColumnExpression, and_, func, or_, select, true

from portal.models.database import db

T = TypeVar("T")
U = TypeVar("U")
_MOST_WORDS = 10


class Pages(IntEnum):
    ALL = 0  # as a page's number: the whole list at once. It is told by identity, so no typed number is it.


@dataclass(frozen=True)
class Page(Generic[T]):
    items: Sequence[T]
    number: int
    last: int
    total: int
    ids: Sequence[int] = ()  # on all pages, where rows can be ticked

    def showing(self, items: Sequence[U]) -> "Page[U]":
        """Returns the same page, with something else for each of its items."""
        return Page(items, self.number, self.last, self.total, self.ids)


def paginate(query: Select[Any], number: int, size: int = 50) -> Page[Any]:
    """Reads one page of the query's rows. A number out of range gives the nearest page."""
    total = db.session.scalars(select(func.count()).select_from(query.order_by(None).subquery())).one()
    number, last, size = _clamp_page(number, total, size)
    return Page(db.session.scalars(query.limit(size).offset((number - 1) * size)).all(), number, last, total)


def paginate_tickable(query: Select[Any], number: int, size: int = 50) -> Page[Any]:
    """Reads one page with the ids of the whole list, so that one tick can take every page."""
    ids = db.session.scalars(select(query.order_by(None).subquery().c.id)).all()
    page = paginate_list(ids, number, size)
    rows = db.session.scalars(query.limit(len(page.items)).offset((page.number - 1) * size)).all()
    return replace(page, items=rows, ids=ids)


def paginate_list(items: Sequence[T], number: int, size: int = 50) -> Page[T]:
    """Cuts one page out of a list that no single query can give."""
    number, last, size = _clamp_page(number, len(items), size)
    return Page(items[(number - 1) * size : number * size], number, last, len(items))


def _clamp_page(number: int, total: int, size: int) -> tuple[int, int, int]:
    """Returns the number of the nearest page that exists, that of the last page, and the page size."""
    if number is Pages.ALL:
        return 1, 1, total
    last = max(1, -(-total // size))
    return min(max(number, 1), last), last, size


def match_words(search: str, *columns: SQLColumnExpression[str]) -> ColumnElement[bool]:
    """Matches the rows that have each typed word in some column, in any case. A blank search matches all."""
    words = search.replace("\0", " ").split()[:_MOST_WORDS]
    return and_(
        true(), *(or_(*(column.icontains(word, autoescape=True) for column in columns)) for word in words)
    )
