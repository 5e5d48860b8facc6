"""The register of stages, in the order that students go through them, with their criteria and documents."""

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from typing import Any

from sqlalchemy import Select, select
from sqlalchemy.orm import contains_eager, selectinload

from portal.messages import Value, say, series
from portal.models.accounts import User
from portal.models.activities import Defense
from portal.models.database import any_row
from portal.models.registrations import ENDED, Registration
from portal.models.results import Result
from portal.models.stages import Criterion, RequiredDocument, Stage
from portal.services.common.errors import RefusedError
from portal.services.common.faculty import list_active_stages, make_default_criteria
from portal.services.exams.marks import is_of_current_thesis
from portal.services.exams.stage_changes import keeping_progress
from portal.services.records.fields import (
    CODE,
    NAME,
    Choices,
    Field,
    Typed,
    make_flag_field,
    make_number_field,
)
from portal.services.records.register import RecordFilter, Register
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
        make_number_field(
            "position", say("Order"), (1, 100), blank=0, help=say("1 is first. The others move up or down.")
        ),
        make_number_field("seats", say("Examiners"), (0, 20), required=True, section=say("The exam")),
        make_number_field("minutes", say("Minutes"), (1, 1440), help=say("Leave it blank for one session.")),
        make_flag_field("keeps_examiners", say("Keep the examiners of the previous stage")),
        make_number_field(
            "least_meetings",
            say("Least supervision meetings since the previous stage"),
            (0, 100),
            blank=0,
            section=say("To register"),
        ),
        make_number_field(
            "least_days_since_last", say("Least days since the previous stage"), (0, 1000), blank=0
        ),
        make_number_field("least_credits", say("Least credits"), (0, 1000), blank=0),
        Field("least_gpa", say("Least GPA"), gpa, control="decimal", blank=0),
        make_flag_field("needs_approval", say("The supervisors must approve")),
    )

    def query(self) -> Select[Any]:
        return select(Stage).order_by(Stage.position, Stage.id).options(selectinload(Stage.documents))

    def cells(self, record: Stage) -> Sequence[Value]:
        length = say("{count} minutes", count=record.minutes) if record.minutes else say("One session")
        documents = series(document.name for document in record.documents if not document.archived)
        return record.label, "" if record.archived else record.position, record.seats, length, documents

    def new(self) -> Stage:
        stage: Stage = super().new()
        stage.position = len(list_active_stages()) + 1
        return stage

    def watch(self, records: Sequence[Stage], typed: Mapping[str, Typed]) -> AbstractContextManager[None]:
        return keeping_progress()

    def settle(self, user: User, record: Stage) -> None:
        if not record.criteria:
            record.criteria = make_default_criteria()
        if not record.archived:
            order = [stage for stage in list_active_stages() if stage is not record]
            order.insert(record.position - 1 if record.position else len(order), record)
            _renumber(order)

    def release(self, user: User, record: Stage) -> None:
        under_way = Registration.stage_id == record.id, Registration.state.not_in(ENDED)
        if any_row(Registration, *under_way):
            raise RefusedError(say("Students are still registered for {stage}.", stage=record.label))
        unsigned = Result.revision_due.is_not(None), Result.cleared_on.is_(None), is_of_current_thesis()
        if any_row(Result, Result.defense.has(Defense.stage_id == record.id), *unsigned):
            raise RefusedError(say("The revision for {stage} must be signed off first.", stage=record.label))
        if not (others := [stage for stage in list_active_stages() if stage is not record]):
            raise RefusedError(say("A thesis needs at least one stage."))
        _renumber(others)


def _renumber(order: list[Stage]) -> None:
    for position, stage in enumerate(order, 1):
        stage.position = position


def _read_stage_choices(_user: User, _current: object = None) -> Choices:
    return {str(stage.id): stage.label for stage in list_active_stages()}


def _make_stage_filter(model: Any) -> RecordFilter:
    return RecordFilter(
        "stage", say("Stage"), say("All stages"), _read_stage_choices, lambda key: model.stage_id == int(key)
    )


_STAGE = Field("stage_id", say("Stage"), int, control="one", required=True, choices=_read_stage_choices)


class _StageParts(Register):
    """The base of the registers whose records belong to a stage, and are kept as they were once used."""

    searched = ("name",)
    unique = ("stage_id", "name")
    fixed = ("stage_id",)
    kept_once_used = True

    def query(self) -> Select[Any]:
        query = select(self.model).join(self.model.stage).where(~Stage.archived)
        stage = contains_eager(self.model.stage).selectinload(Stage.criteria)
        return query.options(stage).order_by(Stage.position, Stage.id, self.model.id)


class Criteria(_StageParts):
    model = Criterion
    title = say("Criteria")
    add_label = say("Add a criterion")
    advice = say(
        "Each panel member marks these from 0 to 100. Exams already marked keep the criteria they had."
    )
    headings = (say("Name"), say("Stage"), say("Share of the mark"))
    fields = (
        _STAGE,
        NAME,
        make_number_field(
            "weight",
            say("Share of the mark"),
            (1, 100),
            required=True,
            help=say("In percent. If a stage's shares do not add up to 100, they count in proportion."),
        ),
    )
    filters = (_make_stage_filter(Criterion),)

    def cells(self, record: Criterion) -> Sequence[Value]:
        total = sum(each.weight for each in record.stage.criteria if not each.archived)
        if total == 100 or record.archived:
            return record.name, record.stage.label, f"{record.weight}%"
        return record.name, record.stage.label, say("{share} of {total}", share=record.weight, total=total)

    def release(self, user: User, record: Criterion) -> None:
        if all(each.archived or each is record for each in record.stage.criteria):
            raise RefusedError(say("{stage} needs at least one criterion.", stage=record.stage.label))


class Documents(_StageParts):
    model = RequiredDocument
    title = say("Documents")
    add_label = say("Add a document")
    advice = say("What a student uploads to register for a stage. Earlier registrations keep what they had.")
    headings = (say("Name"), say("Stage"))
    fields = (_STAGE, NAME)
    filters = (_make_stage_filter(RequiredDocument),)

    def cells(self, record: RequiredDocument) -> Sequence[Value]:
        return record.name, record.stage.label
