"""What a class or a defense must satisfy, apart from naming things that exist."""

from collections.abc import Iterable

from portal.messages import say, series
from portal.tables.faults import Findings
from portal.tables.records import Record, Table
from portal.tables.rows import DefenseRow


def check_classes(classes: Table, findings: Findings) -> None:
    lengthless = [
        record
        for record in classes
        if record.is_blank("meetings") and "credits" not in record.broken and not record.values.get("credits")
    ]
    cause = say("A class needs meetings, or credits of at least 1.")
    if len(lengthless) == len(classes.records) > 1:  # the column is at fault, not each row
        findings.fault(classes.place, cause, "credits")
    else:
        for record in lengthless:
            findings.fault(record.place, cause, "credits")
    _check_order(classes, findings)


def check_defenses(defenses: Iterable[Record], findings: Findings) -> None:
    for record in defenses:
        examiners = record.items("examiners")
        for name in examiners:
            if name in record.items("supervisors"):
                cause = say("{name} supervises this student, so cannot be an examiner too.", name=name)
                findings.fault(record.place, cause, "examiners")
        seats = record.values.get("seats", DefenseRow.seats)
        if len(examiners) > seats and "seats" not in record.broken:
            cause = say(
                "More examiners are fixed ({count}) than there are seats ({seats}).",
                count=len(examiners),
                seats=seats,
            )
            findings.fault(record.place, cause, "examiners")


def _check_order(classes: Table, findings: Findings) -> None:
    unvisited = {record.values["class"]: record for record in classes if record.has("class", "after")}
    for name in list(unvisited):
        chain: dict[str, Record] = {}
        while name in unvisited:
            chain[name] = unvisited.pop(name)
            name = chain[name].values["after"]
        if name in chain:
            circle = list(chain)[list(chain).index(name) :]
            if len(circle) == 1:
                cause = say("A class cannot come after itself.")
            else:
                cause = say(
                    "These classes come after one another in a circle: {names}.", names=series(circle)
                )
            findings.fault(chain[name].place, cause, "after")
