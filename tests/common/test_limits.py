"""The sizes that docs/administrator/security.md states for a form."""

import pytest

LONG, MANY = {"note": "x" * 500_001}, {f"f{each}": "x" for each in range(1001)}


@pytest.mark.parametrize(
    ("fields", "kind"), [(LONG, None), (LONG, "multipart/form-data"), (MANY, "multipart/form-data")]
)
def test_a_form_that_is_too_large_is_refused_for_what_it_is(app, fields, kind):
    response = app.test_client().post("/login", data=fields, content_type=kind)
    assert (response.status_code, "too much text" in response.text) == (413, True)
