"""Versions that were stored with no date get the week in which they were published."""

from datetime import date, datetime

from sqlalchemy import MetaData, create_engine, select

from portal.models.formats import upgrade
from portal.models.versions import Version

_FILLERS = {int: 0, str: "", bool: False, dict: {}, datetime: datetime(2091, 1, 1)}


def test_stored_timetables_hold_from_the_week_of_their_publication(tmp_path):
    engine, tables = create_engine(f"sqlite:///{tmp_path}/old.sqlite3"), MetaData()
    upgrade(engine, "1798114268")
    tables.reflect(engine)

    def add(name, **given):
        table = tables.tables[name]
        rest = {each.name: _FILLERS.get(each.type.python_type, {}) for each in table.c if not each.nullable}
        with engine.begin() as connection:
            connection.execute(table.insert().values(rest | given))

    add("faculty", id=1, time_zone="Asia/Jakarta")
    days = {"first_day": date(2091, 1, 1), "last_day": date(2091, 4, 1), "preset": "recommended"}
    add("plans", id=1, kind="timetable", **days)
    add("plans", id=2, kind="exams", **days)
    # The last evening is Monday the 22nd in Jakarta.
    published = [(1, 1, 2), (1, 2, 4), (1, 3, 11), (1, 4, 21), (2, 1, 11), (2, 2, 21)]
    for key, (plan, number, day) in enumerate(published, 1):
        when = datetime(2091, 1, day, 20)
        add("versions", id=key, plan_id=plan, number=number, state="superseded", published_at=when)
    upgrade(engine)
    with engine.connect() as connection:
        starts = connection.scalars(select(Version.holds_from).order_by(Version.id)).all()
    engine.dispose()
    assert starts == [None, None, date(2091, 1, 8), date(2091, 1, 22), None, None]
