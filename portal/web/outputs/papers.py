"""The papers of a plan or an exam: issuing them and printing them."""

from flask import Blueprint, flash, redirect, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext, ngettext

from portal.services.common.access import is_staff
from portal.services.outputs.papers.folders import load_paper_folder, summarise_folder
from portal.services.outputs.papers.letters import issue_letters
from portal.services.outputs.papers.numbering import preview_number
from portal.services.outputs.papers.printing import print_folder, print_schedule
from portal.services.outputs.papers.stationery import PAPER_KINDS
from portal.web.common.files import make_verification_url, send_pdf
from portal.web.common.guard import acting_user, allow
from portal.web.common.lists import flashing_refusal, render_list

pages = Blueprint("papers", __name__)
pages.record_once(lambda state: state.app.jinja_env.globals.update(PAPER_KINDS=PAPER_KINDS))


@pages.get("/schedules/<int:plan_id>/papers")
@pages.get("/exams/<int:defense_id>/papers")
@allow(is_staff)
def show(**whose: int) -> ResponseReturnValue:
    folder = load_paper_folder(acting_user(), **whose)
    return render_list(
        "outputs/papers/folder.html",
        folder=folder,
        whose=whose,
        overview=summarise_folder(folder),
        next_number=preview_number(folder.items[0].contents.kind) if folder.items else "",
    )


@pages.post("/schedules/<int:plan_id>/papers")
@pages.post("/exams/<int:defense_id>/papers")
@allow(is_staff)
def give_numbers(plan_id: int | None = None, defense_id: int | None = None) -> ResponseReturnValue:
    kind, restyle, filed = (
        request.form.get("kind") or None,
        "restyle" in request.form,
        "filed" in request.form,
    )
    with flashing_refusal():
        if count := len(
            issue_letters(acting_user(), plan_id, defense_id, kind, restyle=restyle, filed=filed)
        ):
            flash(ngettext("%(num)d letter is issued.", "%(num)d letters are issued.", count))
        else:
            flash(gettext("These papers already have their numbers."))
    return redirect(url_for(".show", plan_id=plan_id, defense_id=defense_id))


@pages.get("/schedules/<int:plan_id>/papers.pdf")
@pages.get("/exams/<int:defense_id>/papers.pdf")
@allow(is_staff)
def download(**whose: int) -> ResponseReturnValue:
    kind, part = request.args.get("kind"), request.args.get("part", 1, int)
    return send_pdf(
        print_folder(load_paper_folder(acting_user(), **whose), kind, part, make_verification_url)
    )


@pages.get("/schedules/<int:plan_id>/versions/<int:version_id>/schedule.pdf")
@allow(is_staff)
def schedule(plan_id: int, version_id: int) -> ResponseReturnValue:
    return send_pdf(print_schedule(acting_user(), plan_id, version_id, request.args))
