"""What a stage is marked on, and the documents that it asks for."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import Select, select
from sqlalchemy.orm import contains_eager

from portal.engine.message import Value, say
from portal.models.accounts import User
from portal.models.stages import Criterion, RequiredDocument, Stage
from portal.services.errors import RefusedError
from portal.services.records.common_fields import NAME
from portal.services.records.fields import Choices, Field, whole
from portal.services.records.register import Filter, Register
from portal.services.theses.progress import active_stages


def _stages(_user: User, _current: object = None) -> Choices:
    return {str(stage.id): stage.label for stage in active_stages()}


def _of_stage(model: Any) -> Filter:
    return Filter("stage", say("Stage"), say("All stages"), _stages, lambda key: model.stage_id == int(key))


_STAGE = Field("stage_id", say("Stage"), int, control="one", required=True, choices=_stages)


class _StageParts(Register):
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
        whole(
            "weight",
            say("Share of the mark"),
            (1, 100),
            required=True,
            help=say("In percent. If a stage's shares do not add up to 100, they count in proportion."),
        ),
    )
    filters = (_of_stage(Criterion),)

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
    filters = (_of_stage(RequiredDocument),)

    def cells(self, record: RequiredDocument) -> Sequence[Value]:
        return record.name, record.stage.label
