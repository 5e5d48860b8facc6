"""Where the office sets its letterhead, signers, numbers and wording."""

from base64 import b64encode
from dataclasses import asdict
from typing import Any

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext, lazy_gettext
from flask_wtf.file import FileField
from wtforms import BooleanField, SelectChoice, SelectField, StringField, TextAreaField
from wtforms.validators import DataRequired, Length

from portal.documents.pdf.frame import Official
from portal.documents.pdf.wording import USUAL, Wording
from portal.models.letters import PaperKind
from portal.services.common.access import is_office, is_staff
from portal.services.common.faculty import today
from portal.services.outputs.papers import stationery
from portal.services.outputs.papers.numbering import (
    NUMBER_PLACEHOLDERS,
    get_next_serial,
    preview_number,
    read_numbering,
    set_numbering,
)
from portal.services.outputs.papers.printing import preview_paper
from portal.services.outputs.papers.stationery import LOGO_MEGABYTES, PAPER_KINDS
from portal.web.common.addresses import next_address
from portal.web.common.forms import Form, read_attributes, required_text
from portal.web.common.guard import acting_user, allow
from portal.web.common.lists import render_list
from portal.web.common.seen import fingerprint, unless_changed

pages = Blueprint("stationery", __name__, url_prefix="/letters")


def _tidy(text: str | None) -> str:
    return "\n".join(line.strip() for line in (text or "").strip().splitlines())


def _lines(label: str, description: str = "", rows: int = 3, *checks: Any) -> TextAreaField:
    return TextAreaField(
        label, [*checks, Length(max=2000)], [_tidy], description=description, render_kw={"rows": rows}
    )


class LetterheadForm(Form):
    lines = _lines(
        lazy_gettext("Name of the institution"),
        lazy_gettext("Up to four lines, such as ministry, university and faculty. The last is bold."),
        4,
        DataRequired(),
    )
    address = _lines(lazy_gettext("Address and contacts"), lazy_gettext("In small print, under the name."))
    city = required_text(lazy_gettext("City"), lazy_gettext("It stands before a letter's date."))
    size = SelectField(
        lazy_gettext("Paper size"), choices=[SelectChoice("A4", "A4"), SelectChoice("F4", "F4 (folio)")]
    )
    logo = FileField(
        lazy_gettext("Logo"),
        description=lazy_gettext("PNG or JPEG, up to %(size)d MB.", size=LOGO_MEGABYTES),
        render_kw={"accept": "image/png,image/jpeg"},
    )


class NumberingForm(Form):
    pattern = required_text(lazy_gettext("Pattern"))
    upcoming = required_text(
        lazy_gettext("Next running number"),
        lazy_gettext("Go on from the office's own book. Type 007 if numbers are to have three digits."),
        inputmode="numeric",
    )
    yearly = BooleanField(lazy_gettext("Start again at 1 each January"))


class SignerForm(Form):
    name = required_text(lazy_gettext("Name, with titles"))
    nip = StringField("NIP", [Length(max=40)], [_tidy])
    position = required_text(
        lazy_gettext("Official position"), lazy_gettext("Such as Wakil Dekan Bidang Akademik.")
    )

    @property
    def official(self) -> Official:
        return Official(self.data["name"], self.data["nip"], self.data["position"])


class WordingForm(Form):
    title = required_text(lazy_gettext("Heading or subject"))
    opening = _lines(lazy_gettext("Opening words"), lazy_gettext("An empty line starts a paragraph."), 5)
    closing = _lines(lazy_gettext("Closing words"), rows=4)
    footnote = _lines(lazy_gettext("Under the signature"), lazy_gettext("Such as Tembusan, or a note."))

    @property
    def wording(self) -> Wording:
        return Wording(self.data["title"], self.data["opening"], self.data["closing"], self.data["footnote"])


@pages.route("/letterhead", methods=["GET", "POST"])
@allow(is_office)
def letterhead() -> ResponseReturnValue:
    if "remove" in request.form:
        with unless_changed(_fingerprint_logo, lambda: not stationery.read_letterhead().logo_id):
            stationery.remove_logo(acting_user())
        return _saved(".letterhead")
    form = LetterheadForm(stored=_read_letterhead)
    if form.validate_on_submit():
        with form.showing_refusal():
            logo = form.logo.data.read() if form.logo.data else None
            with form.saving():
                typed = {name: form.data[name] for name in ("lines", "address", "city", "size")}
                stationery.set_letterhead(acting_user(), **typed, logo=logo)
            return _saved(".letterhead")
    picture = _inline(preview_paper("invitation"))
    return render_template(
        "outputs/papers/letterhead.html",
        form=form,
        head=stationery.read_letterhead(),
        picture=picture,
        seen=_fingerprint_logo(),
    ), form.status


@pages.get("/signers")
@allow(is_staff)
def signers() -> ResponseReturnValue:
    programmes = stationery.list_signer_programmes(acting_user())
    return render_list(
        "outputs/papers/signers.html", programmes=programmes, signers=stationery.read_signers()
    )


@pages.route("/signers/faculty", methods=["GET", "POST"])
@pages.route("/signers/<int:programme_id>", methods=["GET", "POST"])
@allow(is_staff)
def signer(programme_id: int | None = None) -> ResponseReturnValue:
    programme = stationery.load_signer_programme(acting_user(), programme_id)

    def read_signer() -> dict[str, Any]:
        return read_attributes(stationery.read_signers().get(programme_id), "name", "nip", "position")

    if "remove" in request.form:
        with unless_changed(lambda: fingerprint(read_signer()), lambda: not read_signer()["name"]):
            stationery.remove_signer(acting_user(), programme)
        return _saved(".signers")
    form = SignerForm(stored=read_signer)
    if form.validate_on_submit():
        with form.showing_refusal():
            with form.saving():
                stationery.set_signer(acting_user(), programme, form.official)
            return _saved(".signers")
    return render_template(
        "outputs/papers/signer.html", form=form, programme=programme, present=read_signer()
    ), form.status


@pages.route("/numbering", methods=["GET", "POST"])
@allow(is_office)
def numbering() -> ResponseReturnValue:
    form = NumberingForm(stored=_read_numbering)
    if form.validate_on_submit():
        with form.showing_refusal():
            with form.saving():
                typed = form.data
                set_numbering(acting_user(), typed["pattern"], typed["upcoming"], yearly=typed["yearly"])
            return _saved(".numbering")
    context = {"form": form, "example": preview_number(), "placeholders": NUMBER_PLACEHOLDERS}
    return render_template("outputs/papers/numbering.html", **context), form.status


@pages.route(f"/wording/<any({', '.join(PAPER_KINDS)}):kind>", methods=["GET", "POST"])
@allow(is_office)
def wording(kind: PaperKind) -> ResponseReturnValue:
    def read_wording() -> Wording:
        return stationery.read_wordings()[kind]

    if "reset" in request.form:
        with unless_changed(lambda: fingerprint(read_wording()), lambda: read_wording() == USUAL[kind]):
            stationery.set_wording(acting_user(), kind, USUAL[kind])
        return _saved(".wording", kind)
    saved, picture = read_wording(), None
    form = WordingForm(stored=lambda: asdict(read_wording()))
    if form.validate_on_submit():
        with form.showing_refusal():
            if "preview" not in request.form:
                with form.saving():
                    stationery.set_wording(acting_user(), kind, form.wording)
                return _saved(".wording", kind)
            picture = preview_paper(kind, form.wording)
    page = render_template(
        "outputs/papers/wording.html",
        form=form,
        kind=kind,
        placeholders=stationery.get_placeholders(kind),
        seen=fingerprint(saved),
        is_own=saved != USUAL[kind],
        is_unsaved=picture is not None,
        picture=_inline(picture or preview_paper(kind)),
    )
    return page, form.status


def _read_letterhead() -> dict[str, str]:
    head = stationery.read_letterhead()
    return {
        "lines": "\n".join(head.lines),
        "address": "\n".join(head.address),
        "city": head.city,
        "size": head.size,
    }


def _fingerprint_logo() -> str:
    return fingerprint("logo", stationery.read_letterhead().logo_id)


def _read_numbering() -> dict[str, object]:
    present = read_numbering()
    upcoming = str(get_next_serial(present, today())).zfill(present.digits)
    return {"pattern": present.pattern, "yearly": present.yearly, "upcoming": upcoming}


def _saved(endpoint: str, kind: str | None = None) -> ResponseReturnValue:
    flash(gettext("Saved."))
    return redirect(next_address(url_for(endpoint, kind=kind)))


def _inline(picture: bytes) -> str:
    return f"data:image/png;base64,{b64encode(picture).decode()}"
