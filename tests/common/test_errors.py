import pytest
from sqlalchemy import delete

from portal.models.database import db
from portal.models.versions import Version
from portal.web.common.guard import allow
from tests import factories


@pytest.mark.adds_routes
def test_a_page_whose_draft_goes_while_it_is_made_is_made_again(app, office):
    draft_id = factories.draft(factories.exam_round(office)).id

    @app.get("/overtaken")
    @allow("anyone")
    def overtaken():
        draft = db.session.get(Version, draft_id)
        with db.engine.begin() as elsewhere:
            elsewhere.execute(delete(Version))
        return str(draft and draft.compromises)

    response = app.test_client().get("/overtaken")
    assert (response.status_code, response.text) == (200, "None")
