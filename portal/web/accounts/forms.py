"""Forms for signing in and for new accounts."""

from collections.abc import Callable
from dataclasses import fields

from flask_babel import lazy_gettext
from wtforms import BooleanField, PasswordField, SelectChoice, SelectField, SelectMultipleField, StringField
from wtforms.validators import EqualTo, InputRequired, Length

from portal.models.base import Coded
from portal.services.accounts.directory import DirectoryEntry
from portal.services.accounts.roles import AccountRoles
from portal.services.records.programmes import read_programme_choices
from portal.settings import MIN_PASSWORD_LENGTH, TIME_ZONES
from portal.web.common.forms import Form, required_text
from portal.web.common.guard import acting_user

_USERNAME = {"autocomplete": "username", "autocapitalize": "none", "spellcheck": "false"}


class LoginForm(Form):
    username = required_text(lazy_gettext("Username"), **_USERNAME)
    password = PasswordField(
        lazy_gettext("Password"), [InputRequired()], render_kw={"autocomplete": "current-password"}
    )


class PasswordForm(Form):
    password = PasswordField(
        lazy_gettext("New password"),
        [InputRequired(), Length(max=200)],
        description=lazy_gettext("At least %(count)d characters.", count=MIN_PASSWORD_LENGTH),
        render_kw={"autocomplete": "new-password"},
    )
    repeat = PasswordField(
        lazy_gettext("The password again"),
        [InputRequired(), EqualTo("password", lazy_gettext("The two passwords differ."))],
        render_kw={"autocomplete": "new-password"},
    )


class SetupForm(PasswordForm):
    faculty = required_text(lazy_gettext("Name of the faculty"))
    time_zone = SelectField(
        lazy_gettext("Time zone"),
        choices=[SelectChoice(zone, name) for zone, name in TIME_ZONES.items()],
    )
    name = required_text(lazy_gettext("Your name"))
    username = required_text(lazy_gettext("Username"), **_USERNAME)


class StaffForm(Form):
    name = required_text(lazy_gettext("Name"))
    username = required_text(lazy_gettext("Username"), autocomplete="off")
    role = SelectField(
        lazy_gettext("Role"),
        choices=[
            SelectChoice("office", lazy_gettext("Office")),
            SelectChoice("administrator", lazy_gettext("Administrator")),
        ],
    )


class CurrentPasswordForm(Form):
    current = PasswordField(
        lazy_gettext("Current password"), [InputRequired()], render_kw={"autocomplete": "current-password"}
    )


class ChangePasswordForm(PasswordForm, CurrentPasswordForm):
    """Asks for the old password and the new."""


class ForgottenForm(Form):
    who = required_text(lazy_gettext("Username or e-mail address"), **_USERNAME)


def _optional_text(label: str, description: str) -> StringField:
    return StringField(label, [Length(max=200)], [lambda text: (text or "").strip()], description=description)


class RolesForm(Form):
    administrator = BooleanField(
        lazy_gettext("Administrator"), description=lazy_gettext("All that the office does, and giving roles.")
    )
    office = BooleanField(lazy_gettext("Office"), description=lazy_gettext("Keeps the whole faculty's work."))
    coordinates = SelectMultipleField(
        lazy_gettext("Programme coordinator"),
        coerce=int,
        description=lazy_gettext("The office's powers, for these programmes only."),
    )
    lecturer = _optional_text(
        lazy_gettext("Lecturer code"), lazy_gettext("Blank if they are not a lecturer.")
    )
    student = _optional_text(lazy_gettext("NIM"), lazy_gettext("Blank if they are not a student."))
    email = _optional_text(
        lazy_gettext("E-mail"),
        lazy_gettext("Password links for an administrator, office member or coordinator go only here."),
    )

    @classmethod
    def of(cls, read_entry: Callable[[], DirectoryEntry]) -> "RolesForm":
        form, account = cls(stored=lambda: _format_roles(read_entry())), read_entry().account
        held = account.roles if account else []
        own = {str(each.programme_id): each.programme.label for each in held if each.programme}
        offered = {**read_programme_choices(acting_user()), **own}
        form.coordinates.choices = [SelectChoice(key, str(label)) for key, label in offered.items()]
        return form

    @property
    def roles(self) -> AccountRoles:
        return AccountRoles(**{field.name: self[field.name].data for field in fields(AccountRoles)})


def _format_roles(entry: DirectoryEntry) -> dict[str, object]:
    account, person = entry.account, entry.person
    held = account.roles if account else []
    people = (account.lecturer, account.student) if account else (person,)
    return (
        {"administrator": False, "office": False, "lecturer": "", "student": ""}
        | {each.role: True for each in held}
        | {type(each).__name__.lower(): each.code for each in people if isinstance(each, Coded)}
        | {"coordinates": [each.programme_id for each in held if each.programme_id], "email": entry.email}
    )
