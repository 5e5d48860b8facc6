"""Download a person's data, or anonymise them."""

from flask import Blueprint, flash, redirect, render_template, send_file, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext
from werkzeug.utils import secure_filename

from portal.services.accounts.directory import PersonKind
from portal.services.admin.anonymising import anonymise_person, list_anonymising_blockers
from portal.services.admin.personal_data import Person, account_to_person, export_person, load_person
from portal.services.common.access import is_administrator, is_office, signed_in
from portal.web.accounts.forms import CurrentPasswordForm
from portal.web.common.guard import acting_user, allow
from portal.web.common.language import in_words

pages = Blueprint("privacy", __name__)
_PERSON = "/accounts/<any(lecturers, students, staff):kind>/<int:person_id>"


@pages.post("/my-data")
@allow(signed_in)
def own() -> ResponseReturnValue:
    return _download(account_to_person(acting_user()))


@pages.get(f"{_PERSON}/data")
@allow(is_office)
def show(kind: PersonKind, person_id: int) -> ResponseReturnValue:
    return _page(load_person(acting_user(), kind, person_id), CurrentPasswordForm())


@pages.post(f"{_PERSON}/export")
@allow(is_office)
def export(kind: PersonKind, person_id: int) -> ResponseReturnValue:
    return _download(load_person(acting_user(), kind, person_id))


@pages.post(f"{_PERSON}/data")
@allow(is_administrator)
def forget(kind: PersonKind, person_id: int) -> ResponseReturnValue:
    person, form = load_person(acting_user(), kind, person_id), CurrentPasswordForm()
    if form.validate_on_submit():
        with form.showing_refusal():
            anonymise_person(acting_user(), person, form.data["current"])
            flash(gettext("This person is anonymised."))
            return redirect(url_for(".show", kind=kind, person_id=person_id))
    return _page(person, form)


def _page(person: Person, form: CurrentPasswordForm) -> ResponseReturnValue:
    obstacles = list(list_anonymising_blockers(person))
    return render_template(
        "admin/personal_data.html", person=person, form=form, obstacles=obstacles
    ), form.status


def _download(person: Person) -> ResponseReturnValue:
    name = f"sidang-{secure_filename(person.code)[:60]}.zip"
    file = export_person(acting_user(), person, in_words)
    return send_file(file, "application/zip", as_attachment=True, download_name=name)
