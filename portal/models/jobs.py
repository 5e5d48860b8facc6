"""A background search. All its state is here, none in a server's memory."""

from datetime import datetime
from typing import Any, Literal

from sqlalchemy import ForeignKey, Text
from sqlalchemy.orm import Mapped, mapped_column, object_session, relationship

from portal.models.accounts import User
from portal.models.base import Base, Numbered, one_of, unique_where, utc_now
from portal.models.faculty import Programme
from portal.models.plans import Plan, PlanPart

JobState = Literal["queued", "running", "done", "failed"]
ACTIVE: tuple[JobState, ...] = ("queued", "running")
GENERATE = "generate"  # the one task that changes a schedule; the others answer a question
FIXES = "fixes"  # the question that follows a Generate which leaves something out


class Job(Numbered, Base):
    __tablename__ = "jobs"
    __table_args__ = (
        one_of("state", JobState),
        unique_where("uq_jobs_one_active", f"state IN {ACTIVE}", "plan_id", "task", "topic"),
        {"sqlite_autoincrement": True},  # a process may outlive its row, and must not find another's
    )

    plan_id: Mapped[int] = mapped_column(ForeignKey("plans.id"), index=True)
    user_id: Mapped[int] = mapped_column(ForeignKey("users.id"))
    task: Mapped[str] = mapped_column(default=GENERATE)
    topic: Mapped[str] = mapped_column(default="")  # tells apart the jobs of one task that may run together
    arguments: Mapped[dict[str, Any]] = mapped_column(default=dict)
    answer: Mapped[dict[str, Any] | None]
    state: Mapped[JobState] = mapped_column(Text, default="queued")
    stop_requested: Mapped[bool] = mapped_column(default=False)
    phase: Mapped[str] = mapped_column(default="preparing")
    placed: Mapped[int] = mapped_column(default=0)
    total: Mapped[int] = mapped_column(default=0)
    cost: Mapped[int | None]
    seconds: Mapped[float] = mapped_column(default=0)
    best: Mapped[list[dict[str, Any]]] = mapped_column(default=list, deferred=True)  # placements so far
    failure: Mapped[dict[str, Any] | None]  # a message
    heartbeat: Mapped[datetime] = mapped_column(default=utc_now)

    plan: Mapped[Plan] = relationship()
    user: Mapped[User] = relationship()

    @property
    def active(self) -> bool:
        return self.state in ACTIVE

    @property
    def part(self) -> PlanPart:
        """The part of its plan that the job is about."""
        session, programme_id = object_session(self), self.arguments.get("programme")
        assert session is not None
        return PlanPart(self.plan, session.get_one(Programme, programme_id) if programme_id else None)

    @property
    def avoids_exams(self) -> bool:
        """Whether a Generate keeps clear of published exams, as it does unless told otherwise."""
        return bool(self.arguments.get("exams", True))
