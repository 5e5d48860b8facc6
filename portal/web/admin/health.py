"""For a monitor or a load balancer: can this server do its work?"""

from flask import Blueprint, current_app
from flask.typing import ResponseReturnValue

from portal.services.admin.health import read_health
from portal.web.common.guard import allow

pages = Blueprint("health", __name__)


@pages.get("/health")
@allow("anyone")
def show() -> ResponseReturnValue:
    health = read_health(current_app.config["SETTINGS"])
    return health._asdict(), 200 if health.can_serve else 503
