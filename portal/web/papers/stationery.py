"""Where the office sets its letterhead, signers, numbers and wording."""

from base64 import b64encode

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from portal.documents.pdf.wording import USUAL
from portal.models.letters import PaperKind
from portal.services.access import is_office, is_staff
from portal.services.faculty import today
from portal.services.papers import numbering as numbers
from portal.services.papers import signers as signing
from portal.services.papers.kinds import KINDS
from portal.services.papers.letterhead import current_letterhead, remove_logo, set_letterhead
from portal.services.papers.previews import preview
from portal.services.papers.wordings import placeholders_of, set_wording, wordings
from portal.web.addresses import next_address
from portal.web.exports.rendering import render_list
from portal.web.guard import acting_user, allow
from portal.web.papers.forms import LetterheadForm, NumberingForm, SignerForm, WordingForm

pages = Blueprint("stationery", __name__, url_prefix="/letters")


@pages.route("/letterhead", methods=["GET", "POST"])
@allow(is_office)
def letterhead() -> ResponseReturnValue:
    if "remove" in request.form:
        remove_logo(acting_user())
        return _saved(".letterhead")
    head = current_letterhead()
    form = LetterheadForm(
        lines="\n".join(head.lines), address="\n".join(head.address), city=head.city, size=head.size
    )
    if form.validate_on_submit():
        with form.showing_refusal():
            typed = {name: form.data[name] for name in ("lines", "address", "city", "size")}
            set_letterhead(acting_user(), **typed, logo=form.logo.data.read() if form.logo.data else None)
            return _saved(".letterhead")
    picture = _inline(preview("invitation"))
    return render_template("papers/letterhead.html", form=form, head=head, picture=picture), form.status


@pages.get("/signers")
@allow(is_staff)
def signers() -> ResponseReturnValue:
    programmes = signing.programmes_of(acting_user())
    return render_list("papers/signers.html", programmes=programmes, signers=signing.signers())


@pages.route("/signers/faculty", methods=["GET", "POST"])
@pages.route("/signers/<int:programme_id>", methods=["GET", "POST"])
@allow(is_staff)
def signer(programme_id: int | None = None) -> ResponseReturnValue:
    programme = signing.programme_for(acting_user(), programme_id)
    if "remove" in request.form:
        signing.remove_signer(acting_user(), programme)
        return _saved(".signers")
    present = signing.signers().get(programme_id)
    form = SignerForm(obj=present)
    if form.validate_on_submit():
        signing.set_signer(acting_user(), programme, form.official)
        return _saved(".signers")
    return render_template("papers/signer.html", form=form, programme=programme, present=present), form.status


@pages.route("/numbering", methods=["GET", "POST"])
@allow(is_office)
def numbering() -> ResponseReturnValue:
    present = numbers.current_numbering()
    form = NumberingForm(
        obj=present, upcoming=str(numbers.next_serial(present, today())).zfill(present.digits)
    )
    if form.validate_on_submit():
        with form.showing_refusal():
            typed = form.data
            numbers.set_numbering(acting_user(), typed["pattern"], typed["upcoming"], yearly=typed["yearly"])
            return _saved(".numbering")
    context = {"form": form, "example": numbers.next_number(), "placeholders": numbers.PLACEHOLDERS}
    return render_template("papers/numbering.html", **context), form.status


@pages.route(f"/wording/<any({', '.join(KINDS)}):kind>", methods=["GET", "POST"])
@allow(is_office)
def wording(kind: PaperKind) -> ResponseReturnValue:
    if "reset" in request.form:
        set_wording(acting_user(), kind, USUAL[kind])
        return _saved(".wording", kind)
    saved, picture = wordings()[kind], None
    form = WordingForm(obj=saved)
    if form.validate_on_submit():
        with form.showing_refusal():
            if "preview" not in request.form:
                set_wording(acting_user(), kind, form.wording)
                return _saved(".wording", kind)
            picture = preview(kind, form.wording)
    page = render_template(
        "papers/wording.html",
        form=form,
        kind=kind,
        placeholders=placeholders_of(kind),
        is_own=saved != USUAL[kind],
        is_unsaved=picture is not None,
        picture=_inline(picture or preview(kind)),
    )
    return page, form.status


def _saved(endpoint: str, kind: str | None = None) -> ResponseReturnValue:
    flash(gettext("Saved."))
    return redirect(next_address(url_for(endpoint, kind=kind)))


def _inline(picture: bytes) -> str:
    return f"data:image/png;base64,{b64encode(picture).decode()}"
