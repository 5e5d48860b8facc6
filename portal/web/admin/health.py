"""For a monitor or a load balancer: can this server do its work?"""

from flask import Blueprint, current_app
from flask.typing import ResponseReturnValue

from portal.services.admin.health import health_of
from portal.web.common.guard import allow

pages = Blueprint("health", __name__)


@pages.get("/health")
@allow("anyone")
def show() -> ResponseReturnValue:
    health = health_of(current_app.config["SETTINGS"])
    return health._asdict(), 200 if health.can_serve else 503
