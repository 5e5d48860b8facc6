"""Every change happens inside `with transaction():`, whole or not at all."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from sqlalchemy import update

from portal.models.database import db
from portal.models.faculty import Faculty
from portal.models.fingerprints import ONLY_A_LOCK


@contextmanager
def transaction() -> Iterator[None]:
    """Commits the block's changes whole or not at all. An inner transaction joins the outer one.

    Writers take turns, so what is checked inside still holds at the commit. Keep slow work outside.
    """
    session = db.session
    if session.info.get("writing"):
        yield
        return
    session.info["writing"] = True
    try:
        # An update is a lock on SQLite and on PostgreSQL alike.
        session.execute(update(Faculty).values(writes=Faculty.writes + 1), execution_options=ONLY_A_LOCK)
        session.expire_all()
        yield
        session.commit()
    except BaseException:
        session.rollback()
        raise
    finally:
        session.info["writing"] = False


class _DryRunEndedError(Exception):
    """Ends a dry run, so that its transaction is rolled back."""


@contextmanager
def dry_run() -> Iterator[None]:
    """Opens a transaction that is always undone, to see what changes would lead to. Nobody else sees them."""
    assert not db.session.info.get("writing"), "it would undo the outer one too"
    with suppress(_DryRunEndedError), transaction():
        yield
        raise _DryRunEndedError
