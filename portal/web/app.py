"""Puts the portal together."""

from flask import Flask
from flask_bootstrap import Bootstrap5

from portal.jobs.launcher import Launcher
from portal.models.database import db, open_database
from portal.models.dialects import starting_alone
from portal.services.admin.startup import clear_up_after_crash, upgrade_records
from portal.services.common.faculty import claim_database
from portal.services.plan_kinds import register_plan_kinds
from portal.settings import Settings
from portal.web.accounts import activation, campus, directory, passwords, sign_in
from portal.web.admin import health, personal_data
from portal.web.bookings import absences, agenda, away
from portal.web.common import (
    asking,
    cookies,
    errors,
    guard,
    help,
    home,
    language,
    proxy,
    security,
    templating,
)
from portal.web.drafts import jobs
from portal.web.exams import (
    documents,
    logs,
    marks,
    panels,
    registering,
    registrations,
    revisions,
    rounds,
    theses,
    titles,
)
from portal.web.imports import uploading
from portal.web.outputs import (
    calendars,
    dashboard,
    hallway,
    letters,
    outbox,
    papers,
    stationery,
    todo,
    whatsapp,
    workbooks,
)
from portal.web.plans import closed_times, rules
from portal.web.records import registers
from portal.web.scheduling import actions, board, board_edits, programmes, schedules, versions, why
from portal.web.teaching import (
    classes,
    finder,
    groups,
    meetings,
    member_sheets,
    scenarios,
    sections,
    semesters,
    surveys,
    timetables,
    week,
    wishes,
)

_PAGES = (
    *(home, language, sign_in, activation, directory, uploading, schedules, actions, agenda),
    *(passwords, campus, personal_data, registers, jobs, programmes, scenarios, workbooks),
    *(theses, titles, logs, registering, registrations, documents),
    *(surveys, wishes, timetables, finder, sections),
    *(marks, revisions, todo, away, dashboard),
    *(semesters, week, classes, groups, member_sheets, closed_times, rules),
    *(board, board_edits),
    *(rounds, panels),
    *(absences, meetings),
    *(papers, letters, stationery),
    *(calendars, outbox, whatsapp, hallway),
    *(versions, why, health, help),
)


def create_app(settings: Settings, *, demo: bool = False) -> Flask:
    """Builds the app and migrates its database, or raises `RefusedError` if `demo` does not match that."""
    register_plan_kinds()
    app = open_database(Flask("portal.web"), settings)
    with app.app_context(), starting_alone(db.engine, settings.data):
        upgrade_records(settings.data)
        claim_database(demo=demo)
        settings.secret_key()
        app.extensions["launcher"] = _launcher(app, settings)
        clear_up_after_crash(settings.data)
    app.config.update(SETTINGS=settings, BOOTSTRAP_SERVE_LOCAL=True)
    Bootstrap5(app)
    for part in (security, cookies, language, guard, errors, asking, proxy, templating):
        part.init_app(app)
    for module in _PAGES:
        app.register_blueprint(module.pages)
    return app


def _launcher(app: Flask, settings: Settings) -> Launcher:
    if not settings.database_url:
        return Launcher(app, settings)
    from portal.jobs.queue import QueueLauncher, prepare_queue  # needs the `postgresql` extra

    prepare_queue()
    return QueueLauncher(app, settings)
