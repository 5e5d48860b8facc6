"""Letters that were issued: the register, one as a file, and the page that its QR code opens."""

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from portal.services.common.access import is_staff, may_issue, signed_in
from portal.services.outputs.papers.letters import (
    count_letters_to_reissue,
    find_void_letters,
    list_letters,
    list_own_letters,
    verify_letter,
)
from portal.services.outputs.papers.printing import print_letter
from portal.web.common.files import make_verification_url, send_pdf
from portal.web.common.guard import acting_user, allow
from portal.web.common.lists import render_list, wanted_page

pages = Blueprint("letters", __name__)
pages.add_app_template_global(list_own_letters)
pages.add_app_template_global(count_letters_to_reissue)
pages.add_app_template_global(may_issue)


@pages.get("/letters")
@allow(is_staff)
def index() -> ResponseReturnValue:
    letters = list_letters(acting_user(), request.args.get("search", ""), wanted_page())
    return render_list("outputs/papers/register.html", letters=letters, void=find_void_letters(letters.items))


@pages.get("/office/letters")
@allow(is_staff)
def to_reissue() -> ResponseReturnValue:
    """Renders the plans with void letters. Checking all takes a moment, so the home page asks once shown."""
    return render_template("outputs/papers/_to_reissue.html", counts=count_letters_to_reissue(acting_user()))


@pages.get("/letters/<int:letter_id>.pdf")
@allow(signed_in)
def download(letter_id: int) -> ResponseReturnValue:
    return send_pdf(print_letter(acting_user(), letter_id, make_verification_url))


@pages.get("/verify/<token>")
@allow("anyone")
def check(token: str) -> ResponseReturnValue:
    return render_template("outputs/papers/check.html", verification=verify_letter(token)), {
        "X-Robots-Tag": "noindex"
    }
