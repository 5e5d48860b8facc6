"""One user at the board of one schedule."""

from dataclasses import dataclass
from functools import cached_property

from portal.engine.message import say
from portal.models.accounts import User
from portal.models.faculty import Programme
from portal.models.plans import Plan
from portal.models.versions import Version
from portal.services.access import may_generate, require
from portal.services.board.history import require_seen
from portal.services.board.snapshot import Snapshot, snapshot_of
from portal.services.errors import RefusedError
from portal.services.schedules.versions import latest_version


@dataclass(frozen=True)
class Editor:
    user: User
    plan: Plan
    programme: Programme | None
    version: Version
    stamp: str  # of the version, as it was when the editor was opened

    @cached_property
    def snapshot(self) -> Snapshot:
        return snapshot_of(self.version, self.programme)


def open_editor(
    user: User, plan: Plan, programme: Programme | None = None, seen: str | None = None
) -> Editor:
    """With `seen`, it refuses if the schedule has changed since."""
    require(may_generate(user, plan, programme))
    if (version := latest_version(plan, programme)) is None:
        raise RefusedError(say("There is nothing to change yet. Generate the schedule first."))
    stamp = version.stamp
    if seen is not None:
        require_seen(version, seen)
    return Editor(user, plan, programme, version, stamp)
