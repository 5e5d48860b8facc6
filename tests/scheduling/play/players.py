"""A small faculty whose office, lecturers and students act at random, through the services."""

from datetime import date, datetime, timedelta
from random import Random
from zoneinfo import ZoneInfo

from sqlalchemy import select

from portal.models.database import db
from portal.models.faculty import Lecturer, Room, Student
from portal.models.registrations import Registration
from portal.models.stages import Stage
from portal.services.bookings.absences import make_duty_key, report_absence
from portal.services.bookings.agenda import list_duties
from portal.services.bookings.away import mark_away
from portal.services.bookings.in_force import list_possible_starts
from portal.services.common.faculty import now, today
from portal.services.exams.progress import read_thesis_progress
from portal.services.exams.registrations import (
    submit_registration,
    verify_registrations,
    withdraw_registration,
)
from portal.services.exams.substitutes import replace_examiner
from portal.services.plans.members import list_plan_groups
from portal.services.plans.standing import read_standing
from portal.services.plans.versions import find_draft, list_versions
from portal.services.records.editing import act_on_records, add_record, change_record
from portal.services.scheduling.board.editor import open_editor
from portal.services.scheduling.board.edits import drop_card, set_pinned
from portal.services.scheduling.board.hints import DropTarget
from portal.services.scheduling.details import set_archived
from portal.services.scheduling.generating import request_draft
from portal.services.scheduling.publishing import publish
from portal.services.scheduling.restoring import discard_draft, restore_version
from portal.services.teaching import meetings
from portal.services.teaching.class_sheet import ClassSheet
from portal.services.teaching.classes import list_classes
from portal.services.teaching.groups import regroup_students
from portal.services.teaching.sheets import RowEdit, save_sheet
from tests import factories
from tests.drafts.running import run
from tests.exams.marks_factories import closed
from tests.exams.thesis_factories import supervised_thesis

START = datetime(2090, 12, 28, 7, tzinfo=ZoneInfo("Asia/Jakarta"))  # the Thursday before the semester
LECTURERS = ("D1", "D2", "D3", "D4")
STUDENTS = ("S1", "S2", "S3", "S4")
SEMESTER = {
    "settings": "setting,value\ndays,Mon;Wed;Fri\nfirst_day,2091-01-01\nlast_day,2091-02-23",
    "periods": "period,start,end\n1,08:00,09:00\n2,09:00,10:00\n3,13:00,14:00",
    "rooms": "room\nR1\nR2",
    "lecturers": "\n".join(("lecturer", *LECTURERS)),
    "students": "student,groups\nS1,1A\nS2,1A\nS3,1B\nS4,1B",
    "classes": """
        class,course,credits,meetings,lecturers,groups,weeks
        K1,Algebra,2,1+1,D1,1A,every
        K2,Biology,1,1,D2,1B,every
        K3,Chemistry,1,1,D3,1A,odd
        K4,Drawing,1,1,D1,1B,every
    """,
}


class Players:
    """Each `do_…` is one action, which may be refused. It returns who acted, unless that is the office."""

    def __init__(self, office, clock, seed):
        self.office, self.clock, self.random = office, clock, Random(seed)
        self.semester = factories.semester(office, **SEMESTER)
        factories.published(office, self.semester, first=True)
        self.rounds = [
            factories.open_round(f"Round {number}", date(2091, 1, 8) + timedelta(weeks=2 * number), days=5)
            for number in range(3)
        ]
        for stage in db.session.scalars(select(Stage)):
            stage.seats, stage.needs_approval, stage.documents = 1, False, []
            stage.least_meetings = stage.least_credits = stage.least_days_since_last = stage.least_gpa = 0
        self.theses = {
            who: supervised_thesis(who, [supervisor])
            for who, supervisor in zip(STUDENTS, LECTURERS, strict=True)
        }
        self.users = {code: factories.user(code.lower(), lecturer=code) for code in LECTURERS}
        self.users |= {code: factories.user(code.lower(), student=code) for code in STUDENTS}

    def choose_action(self):
        """Leans towards what an office would do next, so that every play gets as far as exams and marks."""
        likely = ["do_wait", "do_register", "do_edit"]
        if any(map(find_draft, (each.whole for each in (self.semester, *self.rounds)))):
            likely += ["do_publish", "do_publish", "do_generate"]
        if any(read_standing(each.whole).activities for each in self.rounds):
            likely += ["do_generate", "do_mark_and_close"]
        if any(each.archived for each in (self.semester, *self.rounds)):
            likely += ["do_archive"] * 2
        if any(
            db.session.scalar(select(model).filter_by(archived=True)) for model in (Student, Lecturer, Room)
        ):
            likely += ["do_archive_record"] * 2
        return self.random.choice([*(name for name in dir(self) if name.startswith("do_")), *likely * 3])

    def pick(self, options):
        if not (options := list(options)):
            raise NothingToDoError
        return self.random.choice(options)

    def pick_plan(self):
        coming = [each for each in self.rounds if each.last_day >= today()]
        return self.pick([self.semester, *coming[:1]])

    def pick_duty(self, wanted):
        """A lecturer's code, and one of their duties."""
        duties = ((code, list_duties(self.users[code].lecturer_id, None)) for code in LECTURERS)
        return self.pick((code, duty) for code, own in duties for duty in own if wanted(duty))

    def pick_meeting(self, wanted=lambda duty: True):
        code, duty = self.pick_duty(
            lambda d: not d.is_exam and abs((d.day - today()).days) < 12 and wanted(d)
        )
        return code, meetings.get_meeting_key(duty)

    def do_wait(self):
        self.clock.shift(timedelta(hours=self.pick([3, 26, 75, 98])))

    def do_generate(self):
        run(request_draft(self.office, self.pick_plan().whole, repair=self.random.random() < 0.7))

    def do_edit(self):
        editor = open_editor(self.office, self.pick_plan().whole)
        slot, rooms = self.pick(editor.snapshot.draft.index.slots), editor.snapshot.rooms
        drop_card(
            editor, self.pick(editor.snapshot.cards), DropTarget(slot.day, slot.start, self.pick(rooms))
        )

    def do_pin(self):
        editor = open_editor(self.office, self.pick_plan().whole)
        set_pinned(editor, self.pick(editor.snapshot.cards), self.pick([True, False]))

    def do_change_lecturer(self):
        lesson = self.pick(list_classes(self.semester))
        seen = {"lecturers": ClassSheet(self.office, self.semester).cells(lesson)["lecturers"]}
        edit = RowEdit("row", lesson.id, {"lecturers": self.pick(LECTURERS)}, seen)
        save_sheet(self.office, self.semester, ClassSheet, [edit])

    def pick_draft(self):
        return self.pick(filter(None, (find_draft(each.whole) for each in (self.semester, *self.rounds))))

    def do_publish(self):
        draft = self.pick_draft()
        publish(
            self.office,
            draft.part,
            draft.id,
            holds_from=self.pick([None, *list_possible_starts(draft.part)[:3]]),
        )

    def do_discard(self):
        draft = self.pick_draft()
        discard_draft(self.office, draft.part, draft.id)

    def do_restore_version(self):
        plan = self.pick_plan()
        draft = find_draft(plan.whole)
        version = self.pick(each for each in list_versions(plan) if each.number)
        restore_version(self.office, version, draft.fingerprint if draft else "")

    def do_archive(self):
        """Or restores what is archived, so that little stays so for long."""
        archived = [each for each in (self.semester, *self.rounds) if each.archived]
        set_archived(self.office, archived[0] if archived else self.pick_plan(), not archived)

    def do_archive_record(self):
        models = (Student, Lecturer, Room)
        records = [each for model in models for each in db.session.scalars(select(model).order_by(model.id))]
        record = next((each for each in records if each.archived), self.pick(records))
        act_on_records(
            self.office, record.__tablename__, "restore" if record.archived else "archive", [record.id]
        )

    def do_rename_room(self):
        room = factories.by_code(Room, self.pick(["R1", "R2"]))
        change_record(self.office, "rooms", room.id, {"name": f"Hall {self.random.randrange(100)}"})

    def do_reorder_stages(self):
        stage = self.pick(db.session.scalars(select(Stage).order_by(Stage.id)))
        change_record(self.office, "stages", stage.id, {"position": str(self.pick([1, 2, 3, 4]))})

    def do_add_holiday(self):
        day = today() + timedelta(days=self.random.randint(1, 10))
        add_record(self.office, "holidays", {"day": day.isoformat(), "name": "Dies Natalis"})

    def do_move_meeting(self):
        code, key = self.pick_meeting()
        day = today() + timedelta(days=self.random.randint(0, 12))
        meeting = meetings.load_meeting(self.users[code], key)
        opening = self.pick(meetings.find_openings(meeting, [day])[day])
        meetings.move_meeting(self.users[code], key, day, opening.start, self.pick(opening.rooms).id)
        return code

    def do_cancel_meeting(self):
        code, key = self.pick_meeting()
        meetings.cancel_meeting(self.users[code], key)
        return code

    def do_undo_meeting_change(self):
        code, key = self.pick_meeting(lambda duty: duty.change)
        meetings.undo_meeting_change(self.users[code], key)
        return code

    def do_register(self):
        code, thesis = self.pick(self.theses.items())
        stage = self.pick(filter(None, [read_thesis_progress(thesis).stage]))
        plan = self.pick([each for each in self.rounds if each.deadline >= today()][:1])
        registration = submit_registration(self.users[code], thesis.id, stage.id, plan.id)
        verify_registrations(self.office, [registration.id])

    def do_withdraw(self):
        verified = select(Registration).filter_by(state="verified").order_by(Registration.id)
        withdraw_registration(self.office, self.pick(db.session.scalars(verified)).id)

    def do_replace_examiner(self):
        code, duty = self.pick_duty(lambda duty: duty.role == "examiner" and duty.starts_at > now())
        key = make_duty_key(self.users[code].lecturer_id, duty)
        report_absence(self.users[code], key, "A conference")
        replace_examiner(self.office, key, self.users[self.pick(LECTURERS)].lecturer_id)

    def do_mark_and_close(self):
        _, duty = self.pick_duty(lambda duty: duty.is_exam and duty.starts_at <= now())
        closed(self.office, duty.placement.activity)

    def do_regroup(self):
        """Nobody gets a second group, since a timetable keeps apart only the classes of each one."""
        student, groups = factories.by_code(Student, self.pick(STUDENTS)), list_plan_groups(self.semester)
        own = [each for each in groups if student in each.students]
        way = "leave" if own else "join"
        regroup_students(self.office, self.semester, [student], [self.pick(own or groups).id], way)

    def do_mark_away(self):
        code, day = self.pick(LECTURERS), today() + timedelta(days=self.random.randint(1, 12))
        mark_away(self.users[code], self.users[code].lecturer, (day, day))
        return code


class NothingToDoError(Exception):
    """The chosen action has nothing to act on."""
