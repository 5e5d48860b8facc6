"""The form of a scenario."""

from flask_babel import gettext, lazy_gettext
from wtforms import BooleanField, SelectField, SelectMultipleField, StringField
from wtforms.validators import Length

from portal.models.plans import Semester
from portal.services.scenarios.keeping import Terms
from portal.services.schedules.members import lecturers_of, rooms_of
from portal.services.semesters.presets import PRESETS
from portal.web.forms import CreatingForm
from portal.web.language import in_words, write_day


class ScenarioForm(CreatingForm):
    closed_rooms = SelectMultipleField(lazy_gettext("Rooms to do without"))
    closed_days = SelectMultipleField(lazy_gettext("Days to do without"))
    lecturer = SelectField(
        lazy_gettext("Other wishes for a lecturer"),
        default="",
        description=lazy_gettext(
            "You paint them on the next page. The lecturer's own answer stays as it is."
        ),
    )
    preset = SelectField(lazy_gettext("Rules"), default="")
    few_moves = BooleanField(
        lazy_gettext("Move as few classes as possible"),
        description=lazy_gettext("Otherwise the whole week is planned anew, for the best result."),
    )
    name = StringField(lazy_gettext("Name (optional)"), [Length(max=200)])

    def offer(self, plan: Semester) -> None:
        self.closed_rooms.choices = [(room.code, room.label) for room in rooms_of(plan)]
        self.closed_days.choices = [(day, write_day(day)) for day in plan.days]
        lecturers = [(str(each.id), each.label) for each in lecturers_of(plan)]
        self.lecturer.choices = [("", gettext("Nobody")), *lecturers]
        presets = [(key, in_words(preset.title)) for key, preset in PRESETS.items()]
        self.preset.choices = [("", gettext("As they are now")), *presets]

    @property
    def terms(self) -> Terms:
        rooms, days = (list(dict.fromkeys(each.data or ())) for each in (self.closed_rooms, self.closed_days))
        return Terms((self.name.data or "").strip(), rooms, days, self.preset.data, self.few_moves.data)
