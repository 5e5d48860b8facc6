"""The office's list of accounts, the links that it hands out, roles, and the audit trail."""

import hmac
import secrets

import segno
from flask import Blueprint, current_app, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from portal.services.accounts.directory import PersonKind, list_people, load_entry
from portal.services.accounts.invitations import (
    AccountInvitation,
    add_staff,
    invite_people,
    invite_person,
    list_invitations,
    mail_links,
    open_accounts,
)
from portal.services.accounts.roles import describe_role, set_accounts_closed, set_roles
from portal.services.common.access import is_administrator, is_office, is_staff
from portal.services.common.audit import read_trail
from portal.services.common.errors import require
from portal.settings import LINK_DAYS
from portal.web.accounts.forms import RolesForm, StaffForm
from portal.web.common.addresses import full_address
from portal.web.common.cookies import current_visit
from portal.web.common.guard import acting_user, allow
from portal.web.common.lists import back_to_list, flashing_refusal, render_list, ticked_ids, wanted_page

pages = Blueprint("accounts", __name__, url_prefix="/accounts")
_KIND = "/<any(lecturers, students, staff):kind>"


@pages.get(_KIND)
@allow(is_staff)
def index(kind: PersonKind) -> ResponseReturnValue:
    search, state = request.args.get("search", ""), request.args.get("state", "")
    people = list_people(acting_user(), kind, search, wanted_page(), state)
    return render_list(
        "accounts/index.html",
        kind=kind,
        people=people,
        narrowed=search or state,
        has_links_out=list_people(acting_user(), kind, state="invited").total,
        role_name=describe_role,
    )


@pages.post(f"{_KIND}/<int:person_id>/link")
@allow(is_staff)
def link(kind: PersonKind, person_id: int) -> ResponseReturnValue:
    return _slips(kind, [invite_person(acting_user(), kind, person_id, _seed())])


@pages.post(f"{_KIND}/links")
@allow(is_staff)
def links(kind: PersonKind) -> ResponseReturnValue:
    return _slips(kind, invite_people(acting_user(), kind, seed=_seed()))


@pages.get(f"{_KIND}/slips")
@allow(is_staff)
def slips(kind: PersonKind) -> ResponseReturnValue:
    return _render_slips(kind, list_invitations(acting_user(), kind, _seed()), are_gone=True)


@pages.post(f"{_KIND}/mail")
@allow(is_staff)
def mail(kind: PersonKind) -> ResponseReturnValue:
    return _mail(kind, None)


@pages.post(f"{_KIND}/ticked")
@allow(is_staff)
def ticked(kind: PersonKind) -> ResponseReturnValue:
    action, ids = request.form.get("action"), ticked_ids()
    require(action in ("slips", "mail", "open", "close", "reopen"))
    if not ids:
        flash(gettext("Tick at least one row first."), "refusal")
    elif action == "slips":
        return _slips(kind, invite_people(acting_user(), kind, ids, _seed()))
    elif action == "mail":
        return _mail(kind, ids)
    elif action == "open":
        flash(gettext("Accounts changed: %(count)d.", count=open_accounts(acting_user(), kind, ids)))
    else:
        with flashing_refusal():
            count = set_accounts_closed(acting_user(), kind, ids, action == "close")
            flash(gettext("Accounts changed: %(count)d.", count=count))
    return back_to_list()


@pages.route(f"{_KIND}/<int:person_id>", methods=["GET", "POST"])
@allow(is_administrator)
def roles(kind: PersonKind, person_id: int) -> ResponseReturnValue:
    entry = load_entry(acting_user(), kind, person_id)
    form = RolesForm.of(lambda: load_entry(acting_user(), kind, person_id))
    if form.validate_on_submit():
        with form.showing_refusal():
            with form.saving():
                set_roles(acting_user(), kind, person_id, form.roles)
            flash(gettext("Saved."))
            return redirect(
                url_for(".index", kind=kind) if is_office(acting_user()) else url_for("home.index")
            )
    return render_template("accounts/roles.html", kind=kind, entry=entry, form=form), form.status


@pages.route("/staff/new", methods=["GET", "POST"])
@allow(is_administrator)
def new_staff() -> ResponseReturnValue:
    form = StaffForm()
    if form.validate_on_submit():
        with form.showing_refusal():
            typed = form.data
            return _slips(
                "staff", [add_staff(acting_user(), typed["username"], typed["name"], typed["role"], _seed())]
            )
    return render_template("accounts/new_staff.html", form=form), form.status


@pages.get("/trail")
@allow(is_office)
def trail() -> ResponseReturnValue:
    lines = read_trail(acting_user(), request.args.get("search", ""), wanted_page(), gettext)
    return render_list("accounts/trail.html", kind="trail", lines=lines)


def _mail(kind: PersonKind, ids: list[int] | None) -> ResponseReturnValue:
    with flashing_refusal():
        mailed = mail_links(acting_user(), current_app.config["SETTINGS"], kind, ids)
        flash(gettext("Links on their way by mail: %(count)d.", count=mailed.queued))
        if mailed.without_address:
            flash(
                gettext(
                    "With no e-mail address, so needing a slip: %(count)d.", count=mailed.without_address
                ),
                "refusal",
            )
    return redirect(url_for(".index", kind=kind))


@pages.app_template_global()
def new_batch() -> str:
    """Names the links that one button will make."""
    return secrets.token_hex(16)


def _seed() -> bytes:
    """Returns the secret of the request's batch of links, which no other sign-in can work out."""
    if not (batch := request.values.get("batch")):
        return b""
    key = f"slips {current_app.secret_key!s}".encode()
    return hmac.digest(key, ascii((current_visit().id, batch)).encode(), "sha256")


def _slips(kind: PersonKind, invitations: list[AccountInvitation]) -> ResponseReturnValue:
    """Answers with the slips: if possible on a page of their own, which a reload only reads."""
    if invitations and _seed():
        return redirect(url_for(".slips", kind=kind, batch=request.values["batch"]))
    return _render_slips(kind, invitations)


def _render_slips(kind: PersonKind, invitations: list[AccountInvitation], *, are_gone: bool = False) -> str:
    addresses = [full_address(url_for("activation.password", token=each.token)) for each in invitations]
    # A fixed mask spares trying all eight, which matters for a thousand slips.
    codes = [segno.make_qr(address, mask=2).svg_data_uri(scale=3, border=2) for address in addresses]
    slips = list(zip(invitations, addresses, codes, strict=True))
    return render_template("accounts/slips.html", kind=kind, slips=slips, are_gone=are_gone, days=LINK_DAYS)
