"""Opening and closing a survey, whom it asks, and reminding them."""

from collections import Counter
from datetime import date

from sqlalchemy import select

from portal.engine.message import Day, Message, say
from portal.models.accounts import User
from portal.models.activities import ActivityLecturer, Class
from portal.models.database import db
from portal.models.faculty import Lecturer
from portal.models.plans import Semester
from portal.models.surveys import Reply, Survey
from portal.services.access import may_manage, require
from portal.services.audit import audit
from portal.services.errors import RefusedError
from portal.services.faculty import today
from portal.services.notices import notify
from portal.services.schedules.locks import refuse_archived
from portal.services.schedules.members import is_lecturer_of, lecturers_of
from portal.services.transaction import transaction


def survey_of(semester: Semester) -> Survey | None:
    return db.session.scalar(select(Survey).where(Survey.semester_id == semester.id))


def why_closed(semester: Semester) -> Message | None:
    """None while lecturers may answer."""
    survey = survey_of(semester)
    if semester.archived:
        return say("This semester is archived, so its wishes can no longer be changed.")
    if survey is None:
        return say("The office has not opened the survey of wishes yet.")
    if survey.closed_early:
        return say("The office has closed the survey to make the timetable. Ask them about any change.")
    if survey.deadline < today():
        day = Day(survey.deadline.isoformat())
        return say("The last day to answer was {day}. Ask the office about any change.", day=day)
    return None


def teaching_periods(semester: Semester) -> Counter[int]:
    """By lecturer's id, in the fuller of an odd and an even week."""
    columns = select(ActivityLecturer.lecturer_id, Class.meetings, Class.credits, Class.weeks)
    query = columns.join_from(Class, ActivityLecturer).where(Class.plan_id == semester.id, ~Class.archived)
    odd, even = Counter[int](), Counter[int]()
    for lecturer_id, meetings, credits, weeks in db.session.execute(query):
        periods = sum(meetings) or credits or 1
        odd[lecturer_id] += periods * (weeks != "even")
        even[lecturer_id] += periods * (weeks != "odd")
    return odd | even


def asked_in(semester: Semester) -> list[Lecturer]:
    """Classes may not have their lecturers yet, so it asks all who might teach: the faculty or programme."""
    return _who_might_teach(semester, list(lecturers_of(semester)))


def _is_asked(lecturer: Lecturer, semester: Semester) -> bool:
    """Every page of a lecturer's asks this, for the count in the menu."""
    return is_lecturer_of(semester, lecturer) and bool(_who_might_teach(semester, [lecturer]))


def _who_might_teach(semester: Semester, lecturers: list[Lecturer]) -> list[Lecturer]:
    if (programme := semester.programme) is None:
        return lecturers
    teaching = teaching_periods(semester)
    return [
        each
        for each in lecturers
        if teaching[each.id] or not each.programmes or programme.code in each.programmes
    ]


def replies_to(semester: Semester) -> dict[int, Reply]:
    query = select(Reply).where(Reply.semester_id == semester.id)
    return {reply.lecturer_id: reply for reply in db.session.scalars(query)}


def open_survey(user: User, semester: Semester, deadline: date) -> None:
    """Again, it moves the deadline or reopens. All are told of either."""
    require(may_manage(user, semester))
    if not today() <= deadline <= semester.last_day:
        raise RefusedError(say("Choose a day from today to the end of the semester."), field="deadline")
    with transaction():
        refuse_archived(semester)
        survey = survey_of(semester) or Survey(semester=semester)
        if (survey.deadline, survey.closed_early) == (deadline, False):
            return
        survey.deadline, survey.closed_early = deadline, False
        db.session.add(survey)
        news = say(
            "Tell the office when you would like to teach in “{plan}”. You can answer until {day}.",
            plan=semester.name,
            day=Day(deadline.isoformat()),
        )
        for lecturer in asked_in(semester):
            notify(lecturer, news, link_to(semester, lecturer))
        audit(user, "survey.open", semester, deadline=deadline.isoformat())


def close_survey(user: User, semester: Semester) -> None:
    require(may_manage(user, semester))
    with transaction():
        if (survey := survey_of(semester)) and not why_closed(semester):
            survey.closed_early = True
            audit(user, "survey.close", semester)


def remind_the_rest(user: User, semester: Semester) -> int:
    """Each at most once a day. Returns how many."""
    require(may_manage(user, semester))
    with transaction():
        survey, replies, day, count = survey_of(semester), replies_to(semester), today(), 0
        if survey is None or why_closed(semester):
            raise RefusedError(say("The survey is not open, so nobody was reminded."))
        news = say(
            "The office still needs your wishes for “{plan}”, by {day}.",
            plan=semester.name,
            day=Day(survey.deadline.isoformat()),
        )
        for lecturer in asked_in(semester):
            reply = replies.get(lecturer.id) or Reply(semester_id=semester.id, lecturer_id=lecturer.id)
            if not reply.answered_at and reply.reminded_on != day:
                reply.reminded_on, count = day, count + 1
                db.session.add(reply)
                notify(lecturer, news, link_to(semester, lecturer))
        if count:
            audit(user, "survey.remind", semester, count=count)
    return count


def surveys_of(lecturer: Lecturer) -> list[Survey]:
    """Of semesters that are not over, the latest first."""
    query = select(Survey).join(Semester).where(~Semester.archived, Semester.last_day >= today())
    surveys = db.session.scalars(query.order_by(Semester.first_day.desc(), Survey.id)).all()
    return [each for each in surveys if _is_asked(lecturer, each.semester)]


def surveys_waiting_on(lecturer: Lecturer) -> list[Survey]:
    answered = select(Reply.semester_id).where(
        Reply.lecturer_id == lecturer.id, Reply.answered_at.is_not(None)
    )
    still_open = (~Semester.archived, ~Survey.closed_early, Survey.deadline >= today())
    query = select(Survey).join(Semester).where(*still_open, Survey.semester_id.not_in(answered))
    surveys = db.session.scalars(query.order_by(Survey.deadline)).all()
    return [each for each in surveys if _is_asked(lecturer, each.semester)]


def link_to(semester: Semester, lecturer: Lecturer) -> str:
    return f"/wishes/{semester.id}/{lecturer.id}"
