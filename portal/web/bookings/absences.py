"""A lecturer's "I cannot come", and the office's answer."""

from collections.abc import Callable
from datetime import date
from typing import Any

from flask import Blueprint, flash, g, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext, lazy_gettext
from wtforms import BooleanField

from portal.services.bookings import absences
from portal.services.bookings.absences import Attendance, DutyKey, make_duty_key
from portal.services.bookings.agenda import Duty
from portal.services.bookings.away import load_agenda_lecturer
from portal.services.common import access
from portal.services.common.errors import NotAllowedError, RefusedError, found
from portal.services.common.paging import paginate_list
from portal.services.exams import substitutes
from portal.services.exams.substitutes import AbsenceOffers
from portal.services.teaching.meetings import get_meeting_key
from portal.web.common.forms import Form, required_text
from portal.web.common.guard import acting_user, allow
from portal.web.common.language import in_words
from portal.web.common.lists import render_list, wanted_page
from portal.web.common.seen import fingerprint

pages = Blueprint("absences", __name__, url_prefix="/absences")
_DUTY = "/<int:lecturer_id>/<int:activity_id>/<day>/<int:start>"


def absence_url(lecturer_id: int, duty: Duty, action: str = "show") -> str:
    return url_for(f"absences.{action}", **make_duty_key(lecturer_id, duty)._asdict())


def meeting_url(duty: Duty, action: str = "show") -> str:
    return url_for(f"meetings.{action}", **get_meeting_key(duty)._asdict())


for _each in (absence_url, meeting_url, access.may_excuse):
    pages.add_app_template_global(_each)


class ReasonForm(Form):
    reason = required_text(lazy_gettext("Reason"), lazy_gettext("Only the office reads it."))
    whole_day = BooleanField(lazy_gettext("Away for that whole day"))

    def __init__(self, key: DutyKey, **given: Any) -> None:
        super().__init__(stored=lambda: {"reason": _read_reason(key)}, **given)


class DeclineForm(Form):
    note = required_text(lazy_gettext("Note to the lecturer"))

    def __init__(self, key: DutyKey, **given: Any) -> None:
        def read_fingerprint() -> str | None:
            reason = _read_reason(key)
            return None if reason is None else fingerprint(reason)

        super().__init__(about=read_fingerprint, **given)


def _read_reason(key: DutyKey) -> str | None:
    absence = absences.load_attendance(acting_user(), key)
    return absence.reason if absence and absence.is_away else None


@pages.app_template_global()
def own_attendance(duty: Duty) -> Attendance | None:
    """Finds the attendance for one card of an agenda. None unless it is the visitor's own coming duty."""
    if duty.seat is None:
        return None
    if "whereabouts" not in g:
        g.whereabouts = absences.Whereabouts({duty.seat.lecturer_id})
    whereabouts: absences.Whereabouts = g.whereabouts
    return whereabouts.at(duty.seat.lecturer, duty)


@pages.get("")
@allow(access.is_staff)
def index() -> ResponseReturnValue:
    page = paginate_list(absences.list_absences(acting_user()), wanted_page())
    return render_list("bookings/absences/index.html", page=page)


@pages.get("/<int:lecturer_id>")
@allow(access.is_staff)
def duties(lecturer_id: int) -> ResponseReturnValue:
    lecturer = load_agenda_lecturer(acting_user(), lecturer_id)
    page = paginate_list(absences.list_excusable_duties(acting_user(), lecturer), wanted_page())
    return render_list("bookings/absences/duties.html", lecturer=lecturer, page=page)


@pages.route(_DUTY, methods=["GET", "POST"])
@allow(access.is_lecturer_or_staff)
def show(**address: Any) -> ResponseReturnValue:
    key = _key(address)
    form = ReasonForm(key)
    if form.validate_on_submit():
        with form.showing_refusal():
            with form.saving():
                absences.report_absence(
                    acting_user(), key, form.data["reason"], whole_day=form.data["whole_day"]
                )
            flash(gettext("Saved. The office sees it on its home page."))
            return redirect(url_for(".show", **address))
    return _page(key, form, DeclineForm(key, formdata=None))


@pages.post(f"{_DUTY}/decline")
@allow(access.is_staff)
def decline(**address: Any) -> ResponseReturnValue:
    key = _key(address)
    form = DeclineForm(key)
    if form.validate_on_submit():
        with form.showing_refusal():
            with form.saving():
                absences.decline_absence(acting_user(), key, form.data["note"])
            flash(gettext("Declined. The lecturer has been told."))
            return _home()
    return _page(key, ReasonForm(key, formdata=None), form)


@pages.post(f"{_DUTY}/take-back")
@allow(access.is_lecturer_or_staff)
def take_back(**address: Any) -> ResponseReturnValue:
    done = gettext("Taken back. The duty stands.")
    return _act(address, lambda key: absences.take_back_absence(acting_user(), key), done)


@pages.post(f"{_DUTY}/replace")
@allow(access.is_staff)
def replace(**address: Any) -> ResponseReturnValue:
    chosen = request.form.get("lecturer", 0, int)
    done = gettext("The new panel is published. Its members, the one who left and the student are told.")
    return _act(address, lambda key: substitutes.replace_examiner(acting_user(), key, chosen), done)


@pages.post(f"{_DUTY}/move")
@allow(access.is_staff)
def move(**address: Any) -> ResponseReturnValue:
    to = (request.form.get("day", ""), request.form.get("start", 0, int), request.form.get("room", ""))
    done = gettext("The new time is published. The panel and the student are told.")
    return _act(address, lambda key: substitutes.move_exam(acting_user(), key, *to), done)


def _key(address: dict[str, Any]) -> DutyKey:
    return DutyKey(
        address["lecturer_id"], address["activity_id"], parse_path_date(address["day"]), address["start"]
    )


def _act(address: dict[str, Any], service: Callable[[DutyKey], None], done: str) -> ResponseReturnValue:
    """Calls a service on a duty. A refusal leads back to the page, which then has fresh offers."""
    key = _key(address)
    try:
        service(key)
    except NotAllowedError:
        raise
    except RefusedError as refusal:
        if refusal.message != absences.DUTY_SETTLED:  # the page says that itself
            flash(in_words(refusal.message), "refusal")
        return redirect(url_for(".show", **address))
    flash(done)
    return _home()


def _page(key: DutyKey, form: ReasonForm, decline_form: DeclineForm) -> ResponseReturnValue:
    user = acting_user()
    if (absence := absences.load_attendance(user, key)) is None:
        flash(in_words(absences.DUTY_SETTLED), "refusal")
        return _home()
    activity = absence.duty.placement.activity
    arranges = access.may_rearrange(user, activity)
    page = render_template(
        "bookings/absences/show.html",
        absence=absence,
        arranges=arranges,
        manages_round=access.may_manage(user, activity.plan),
        offers=AbsenceOffers(absence) if arranges and absence.is_away and absence.duty.is_exam else None,
        form=form,
        decline_form=decline_form,
    )
    return page, max(form.status, decline_form.status)


def _home() -> ResponseReturnValue:
    return redirect(url_for("home.index"))


def parse_path_date(text: str) -> date:
    try:
        day = date.fromisoformat(text)
    except ValueError:
        day = None
    return found(day)
