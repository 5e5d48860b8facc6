"""In Indonesian, no form is answered in English, whether it is taken or refused."""

from dataclasses import replace

import pytest

from tests.english import english_in

pytestmark = pytest.mark.sqlite_only


def test_no_answer_to_a_form_is_in_english(app, walker, asks):
    app.config["SETTINGS"] = replace(app.config["SETTINGS"], language="id")
    fullest = {ask.endpoint: ask for ask in reversed(asks) if ask.method == "POST"}.values()
    spoilt = [replace(ask, fields=dict.fromkeys(ask.fields, "-1")) for ask in fullest if ask.fields]
    found, statuses = {}, set()
    for ask in (*fullest, *spoilt):
        with walker.undone():
            response = walker.send(ask, follow=True)
        statuses.add(response.status_code)
        if response.mimetype == "text/html":
            found |= dict.fromkeys(english_in(response.text), str(ask))
    assert found == {}
    assert {200, 409, 422} <= statuses, "the walk has lost its way"
