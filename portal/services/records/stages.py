"""The register of stages, in the order that students go through them."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Select, select
from sqlalchemy.orm import selectinload

from portal.engine.message import Value, say, series
from portal.models.accounts import User
from portal.models.database import any_row
from portal.models.registrations import ENDED, Registration
from portal.models.stages import Stage
from portal.services.errors import RefusedError
from portal.services.records.common_fields import CODE, NAME
from portal.services.records.defaults import default_criteria
from portal.services.records.fields import Field, flag, whole
from portal.services.records.register import Register
from portal.services.theses.progress import active_stages
from portal.tables.values import gpa


class Stages(Register):
    model = Stage
    title = say("Stages")
    add_label = say("Add a stage")
    advice = say("A student passes these one after another. Changes hold for new registrations.")
    headings = (say("Name"), say("Order"), say("Examiners"), say("Length"), say("Documents"))
    fields = (
        CODE,
        NAME,
        whole(
            "position", say("Order"), (1, 100), blank=0, help=say("1 is first. The others move up or down.")
        ),
        whole("seats", say("Examiners"), (0, 20), required=True, section=say("The exam")),
        whole("minutes", say("Minutes"), (1, 1440), help=say("Leave it blank for one session.")),
        flag("keeps_examiners", say("Keep the examiners of the previous stage")),
        whole(
            "least_meetings",
            say("Least supervision meetings since the previous stage"),
            (0, 100),
            blank=0,
            section=say("To register"),
        ),
        whole("least_days_since_last", say("Least days since the previous stage"), (0, 1000), blank=0),
        whole("least_credits", say("Least credits"), (0, 1000), blank=0),
        Field("least_gpa", say("Least GPA"), gpa, control="decimal", blank=0),
        flag("needs_approval", say("The supervisors must approve")),
    )

    def query(self) -> Select[Any]:
        return select(Stage).order_by(Stage.position, Stage.id).options(selectinload(Stage.documents))

    def cells(self, record: Stage) -> Sequence[Value]:
        length = say("{count} minutes", count=record.minutes) if record.minutes else say("One session")
        documents = series(document.name for document in record.documents if not document.archived)
        return record.label, "" if record.archived else record.position, record.seats, length, documents

    def new(self) -> Stage:
        stage: Stage = super().new()
        stage.position = len(active_stages()) + 1
        return stage

    def settle(self, user: User, record: Stage) -> None:
        if not record.criteria:
            record.criteria = default_criteria()
        if not record.archived:
            order = [stage for stage in active_stages() if stage is not record]
            order.insert(record.position - 1 if record.position else len(order), record)
            _number(order)

    def release(self, user: User, record: Stage) -> None:
        under_way = Registration.stage_id == record.id, Registration.state.not_in(ENDED)
        if any_row(Registration, *under_way):
            raise RefusedError(say("Students are still registered for {stage}.", stage=record.label))
        if not (others := [stage for stage in active_stages() if stage is not record]):
            raise RefusedError(say("A thesis needs at least one stage."))
        _number(others)


def _number(order: list[Stage]) -> None:
    for position, stage in enumerate(order, 1):
        stage.position = position
