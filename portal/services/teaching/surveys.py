"""The survey of wishes: opening and closing it, who has answered, and how much each one's wishes count."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date

from sqlalchemy import select

from portal import page_paths
from portal.messages import Day, Message, say
from portal.models.accounts import User
from portal.models.activities import ActivityLecturer, Class
from portal.models.availability import Availability
from portal.models.database import db
from portal.models.faculty import Lecturer
from portal.models.plans import Semester
from portal.models.surveys import Reply, Survey
from portal.services.accounts.directory import find_unreachable
from portal.services.common.access import may_manage
from portal.services.common.audit import audit
from portal.services.common.errors import RefusedError, require
from portal.services.common.faculty import today
from portal.services.common.notices import notify
from portal.services.common.transaction import transaction
from portal.services.plans.editing import refuse_archived
from portal.services.plans.members import has_lecturer, read_plan_lecturers, set_lecturer_terms

PRIORITIES = {
    0: say("Only “cannot” counts"),
    1: say("Like everyone's"),
    2: say("Count double"),
    3: say("Count triple"),
    10: say("Well before others'"),
}

WISHES_NEEDED = say("The office still needs your wishes for “{plan}”, by {day}.")


def find_survey(semester: Semester) -> Survey | None:
    return db.session.scalar(select(Survey).where(Survey.semester_id == semester.id))


def describe_survey_closure(semester: Semester) -> Message | None:
    """Says why the survey takes no answers; None while lecturers may answer."""
    survey = find_survey(semester)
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


def count_taught_periods(semester: Semester) -> Counter[int]:
    """Counts the periods taught, by lecturer's id, in the fuller of an odd and an even week."""
    columns = select(ActivityLecturer.lecturer_id, Class.meetings, Class.credits, Class.weeks)
    query = columns.join_from(Class, ActivityLecturer).where(Class.plan_id == semester.id, ~Class.archived)
    odd, even = Counter[int](), Counter[int]()
    for lecturer_id, meetings, credits, weeks in db.session.execute(query):
        periods = sum(meetings) or credits or 1
        odd[lecturer_id] += periods * (weeks != "even")
        even[lecturer_id] += periods * (weeks != "odd")
    return odd | even


def list_asked_lecturers(semester: Semester) -> list[Lecturer]:
    """Lists all of the faculty or programme who might teach, since classes may have no lecturers yet."""
    return _list_possible_teachers(semester, list(read_plan_lecturers(semester)))


def _is_asked(lecturer: Lecturer, semester: Semester) -> bool:
    """Whether the survey asks this lecturer. Each page of theirs calls this, for the count in the menu."""
    return has_lecturer(semester, lecturer) and bool(_list_possible_teachers(semester, [lecturer]))


def _list_possible_teachers(semester: Semester, lecturers: list[Lecturer]) -> list[Lecturer]:
    if (programme := semester.programme) is None:
        return lecturers
    teaching = count_taught_periods(semester)
    return [
        each
        for each in lecturers
        if teaching[each.id] or not each.programmes or programme.code in each.programmes
    ]


def _read_replies(semester: Semester) -> dict[int, Reply]:
    query = select(Reply).where(Reply.semester_id == semester.id)
    return {reply.lecturer_id: reply for reply in db.session.scalars(query)}


def open_survey(user: User, semester: Semester, deadline: date) -> None:
    """Opens or reopens the survey, or moves its deadline, and tells everyone who is asked."""
    require(may_manage(user, semester))
    if not today() <= deadline <= semester.last_day:
        raise RefusedError(say("Choose a day from today to the end of the semester."), field="deadline")
    with transaction():
        refuse_archived(semester)
        survey = find_survey(semester) or Survey(semester=semester)
        if (survey.deadline, survey.closed_early) == (deadline, False):
            return
        survey.deadline, survey.closed_early = deadline, False
        db.session.add(survey)
        news = say(
            "Tell the office when you would like to teach in “{plan}”. You can answer until {day}.",
            plan=semester.name,
            day=Day(deadline.isoformat()),
        )
        for lecturer in list_asked_lecturers(semester):
            notify(lecturer, news, make_wishes_link(semester, lecturer))
        audit(user, "survey.open", semester, deadline=deadline.isoformat())


def close_survey(user: User, semester: Semester) -> None:
    require(may_manage(user, semester))
    with transaction():
        if (survey := find_survey(semester)) and not describe_survey_closure(semester):
            survey.closed_early = True
            audit(user, "survey.close", semester)


def describe_wishes_needed(survey: Survey) -> Message:
    return replace(
        WISHES_NEEDED, values={"plan": survey.semester.name, "day": Day(survey.deadline.isoformat())}
    )


def list_unreachable_lecturers(semester: Semester) -> list[Lecturer]:
    """Lists those who have not answered, and whom no reminder can reach."""
    answered = {lecturer_id for lecturer_id, reply in _read_replies(semester).items() if reply.answered_at}
    silent = [each for each in list_asked_lecturers(semester) if each.id not in answered]
    unreachable = find_unreachable(silent)
    return [each for each in silent if each in unreachable]


def remind_lecturers(user: User, semester: Semester) -> int:
    """Reminds those who have not answered and can be reached, once a day at most. Returns how many."""
    require(may_manage(user, semester))
    with transaction():
        survey, replies, day, count = find_survey(semester), _read_replies(semester), today(), 0
        if survey is None or describe_survey_closure(semester):
            raise RefusedError(say("The survey is not open, so nobody was reminded."))
        news, asked = describe_wishes_needed(survey), list_asked_lecturers(semester)
        unreachable = find_unreachable(asked)
        for lecturer in (each for each in asked if each not in unreachable):
            reply = replies.get(lecturer.id) or Reply(semester_id=semester.id, lecturer_id=lecturer.id)
            if not reply.answered_at and reply.reminded_on != day:
                reply.reminded_on, count = day, count + 1
                db.session.add(reply)
                notify(lecturer, news, make_wishes_link(semester, lecturer))
        if count:
            audit(user, "survey.remind", semester, count=count)
    return count


def list_surveys(lecturer: Lecturer) -> list[Survey]:
    """Lists the surveys that ask a lecturer, of semesters that are not over, the latest first."""
    query = select(Survey).join(Semester).where(~Semester.archived, Semester.last_day >= today())
    surveys = db.session.scalars(query.order_by(Semester.first_day.desc(), Survey.id)).all()
    return [each for each in surveys if _is_asked(lecturer, each.semester)]


def list_waiting_surveys(lecturer: Lecturer) -> list[Survey]:
    answered = select(Reply.semester_id).where(
        Reply.lecturer_id == lecturer.id, Reply.answered_at.is_not(None)
    )
    still_open = (~Semester.archived, ~Survey.closed_early, Survey.deadline >= today())
    query = select(Survey).join(Semester).where(*still_open, Survey.semester_id.not_in(answered))
    surveys = db.session.scalars(query.order_by(Survey.deadline)).all()
    return [each for each in surveys if _is_asked(lecturer, each.semester)]


def make_wishes_link(semester: Semester, lecturer: Lecturer) -> str:
    return page_paths.WISHES.format(semester.id, lecturer.id)


@dataclass(frozen=True)
class Respondent:
    lecturer: Lecturer
    reply: Reply | None
    has_rows: bool  # with no answer, they were uploaded or copied
    has_account: bool
    periods: int
    priority: int

    @property
    def answered(self) -> bool:
        return self.reply is not None and self.reply.answered_at is not None

    @property
    def priorities(self) -> dict[int, Message]:
        """The priorities to choose from, with their own, since an import may have given any number."""
        own = {self.priority: say("Count {times} times", times=self.priority)}
        return dict(sorted((own | PRIORITIES).items()))


def list_respondents(semester: Semester) -> list[Respondent]:
    """Lists everyone whom the survey asks, with their reply. Those who teach come first."""
    terms, replies, periods = (
        read_plan_lecturers(semester),
        _read_replies(semester),
        count_taught_periods(semester),
    )
    painted = set(
        db.session.scalars(select(Availability.lecturer_id).filter_by(plan_id=semester.id).distinct())
    )
    usable = (User.lecturer_id.is_not(None), ~User.archived, User.password_hash.is_not(None))
    accounts = set(db.session.scalars(select(User.lecturer_id).where(*usable)))
    return [
        Respondent(
            each,
            replies.get(each.id),
            each.id in painted,
            each.id in accounts,
            periods[each.id],
            terms[each].priority,
        )
        for each in sorted(
            list_asked_lecturers(semester), key=lambda each: (not periods[each.id], each.label.casefold())
        )
    ]


def set_priorities(user: User, semester: Semester, priorities: Mapping[int, int]) -> None:
    """Sets how much each lecturer's wishes count, by their id, for this semester only."""
    require(may_manage(user, semester))
    with transaction():
        refuse_archived(semester)
        for lecturer, terms in read_plan_lecturers(semester).items():
            priority = priorities.get(lecturer.id, terms.priority)
            if priority == terms.priority:
                continue
            if priority not in PRIORITIES:
                raise RefusedError(say("Choose a priority from the list."))
            set_lecturer_terms(semester, lecturer, priority=priority)
            audit(user, "wishes.priority", semester, lecturer=lecturer.label, priority=priority)
