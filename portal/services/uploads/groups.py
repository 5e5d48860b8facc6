"""Student groups, and who is in them."""

from sqlalchemy import select

from portal.engine.message import say, series
from portal.models.database import db
from portal.models.groups import Group
from portal.models.plans import Plan, Semester
from portal.services.diary.bookings import groups_of
from portal.services.schedules.members import groups_by_student
from portal.services.uploads.import_run import ImportRun


class Groups(dict[str, Group]):
    """A semester's own, to which asking for a new code adds; or those of the semester around a round."""

    def __init__(self, run: ImportRun, plan: Plan) -> None:
        self.run, self.plan = run, plan
        around = (
            ~Semester.archived,
            Semester.first_day <= plan.last_day,
            Semester.last_day >= plan.first_day,
        )
        query = select(Group).join(Group.semester).where(*around).order_by(Group.id)
        groups = groups_of(plan) if isinstance(plan, Semester) else db.session.scalars(query)
        super().__init__((group.code, group) for group in groups)

    def __missing__(self, code: str) -> Group:
        self[code] = Group(semester=self.plan, code=code)
        db.session.add(self[code])
        self.run.changes.entry("groups", code, code, is_new=True)
        return self[code]


def store_memberships(run: ImportRun, groups: Groups) -> None:
    """In a semester a filled cell names all of a student's groups. A round only ever adds to them."""
    rows = [cells for _, cells in run.rows("students") if "groups" in cells]
    current = groups_by_student(groups.values()) if rows else {}
    unknown: set[str] = set()
    for cells in rows:
        student = run.registry.students[cells["id"]]
        old, new = set(current.get(student, ())), set(cells["groups"])
        if not isinstance(groups.plan, Semester):
            unknown |= new - groups.keys()
            new = old | (new & groups.keys())
        if run.changes.entry("students", student.code, student.label).differs(
            "groups", sorted(old), sorted(new)
        ):
            for code in (each for each in cells["groups"] if each in new - old):
                groups[code].students.append(student)
            for code in old - new:
                groups[code].students.remove(student)
    if unknown:
        run.findings.notes.append(
            say(
                "No semester at this time has the groups {groups}, so their classes cannot be avoided.",
                groups=series(sorted(unknown)),
            )
        )
