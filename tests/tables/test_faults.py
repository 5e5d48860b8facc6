"""Each slip gives exactly one fault, in the right place."""

import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from portal.engine.check import check
from portal.tables.case import read_case, read_files
from portal.tables.columns import COLUMNS
from portal.tables.faults import BadInputError
from portal.tables.values import yes_or_no
from tests.tables.samples import EXAMS, TIMETABLE, faults, files, read

# The table, its lines divided by "|", the row and column at fault, and part of the cause.
IN_A_TIMETABLE = [
    ("classes", "class,credits,lecturers|K1,1,Anni", 2, "lecturers", "lecturers.csv. Did you mean “Ani”?"),
    ("classes", 'class,credits,lecturers|K1,1,"Ani, Budi"', 2, "lecturers", "Separate the items"),
    ("classes", 'class,credits,groups|K1,1,"1A|1B"', 2, "groups", "line break"),
    ("classes", "class,credits,rooms|K1,1,Lab; Gudang", 2, "rooms", "“Gudang” is not in rooms.csv."),
    ("classes", "class,credits|K1,1||K1,2", 4, "class", "“K1” is already in row 2."),
    ("classes", "class,credits|,1", 2, "class", "must not be blank"),
    ("classes", "class,credits|*,1", 2, "class", "stands for everyone"),
    ("classes", f"class,credits|{'K' * 201},1", 2, "class", "at most 200"),
    ("classes", "class,credits|K1,-1", 2, "credits", "from 0 to 100"),
    ("classes", "class,credits|K1,2.5", 2, "credits", "not a whole number"),
    ("classes", "class,credits|K1,0", 2, "credits", "needs meetings, or credits"),
    ("classes", "class|K1|K2", None, "credits", "needs meetings, or credits"),
    ("classes", "class,meetings|K1,2+0", 2, "meetings", "such as 3 or 2+1"),
    ("classes", "class,credits,size|K1,1,1.000", 2, "size", "not a whole number"),
    ("classes", f"class,credits,size|K1,1,{'9' * 5000}", 2, "size", "from 0 to 100000"),
    ("classes", "class,credits,weeks|K1,1,often", 2, "weeks", "odd, even"),
    ("classes", "class,credits,after|K1,1,K9", 2, "after", "“K9” is not in classes.csv."),
    ("classes", "class,credits,after|K1,1,K1", 2, "after", "after itself"),
    ("classes", "class,credits,after|K0,1,K1|K1,1,K2|K2,1,K1", 3, "after", "circle: K1, K2."),
    ("classes", "class,credits", None, "", "at least one row"),
    ("classes", "class,credits,Credits|K1,1,2", 1, "credits", "twice"),
    ("classes", "class,credits|K1", 2, "", "1 cell, but the header has 2"),
    ("classes", 'class,credits|K1,1|"K2,1|K3,1', 3, "", "quotation mark is not closed"),
    ("lecturers", "lecturer,name,nip|Ani,Ani, M.T.,|Budi,,", 2, "", "4 cells, but the header has 3"),
    ("lecturers", "", None, "", "is empty"),
    ("lecturers", "lecturer,max_in_row|Ani,0", 2, "max_in_row", "from 1 to 100"),
    ("lecturers", "lecturer,chair|Ani,maybe", 2, "chair", "yes, no"),
    ("lecturers", "lecturer,nip|Ani,1.98001E+17", 2, "nip", "has rounded this"),
    ("students", "student,gpa|S1,4.5", 2, "gpa", "from 0 to 4"),
    ("periods", "period,start,end|1,09:00,08:00", 2, "end", "08:00, is not after the start, 09:00"),
    ("periods", "period,start,end|1,08:00,09:00|2,08:30,09:30", 3, "start", "08:00–09:00 in row 2"),
    ("periods", "period,start,end|1,7.3,09:00", 2, "start", "not a time"),
    ("periods", "period,start,end|1,08:00,24:01", 2, "end", "not a time"),
    ("periods", "period,start|1,08:00", 2, "start", "must not be blank"),
    ("settings", "setting,value|erly,1", 2, "setting", "Did you mean “early”?"),
    ("settings", "setting,value|early,hard", 2, "value", "cannot be hard"),
    ("settings", "setting,value|early,1000001", 2, "value", "from 0 to 1000000"),
    ("settings", "setting,value|early,-1", 2, "value", "from 0 to 1000000"),
    ("settings", "setting,value|early,1|Early,2", 3, "setting", "already in row 2"),
    ("settings", "setting,value|preset,best", 2, "value", "recommended, none"),
    ("settings", "setting,value|days,Mon; Selsa", 2, "value", "“Selsa” is not a weekday"),
    ("settings", "setting,value|days,;", 2, "value", "at least one weekday"),
    ("settings", "setting,value|time_zone,Asia/Jakata", 2, "value", "Did you mean “Asia/Jakarta”?"),
    ("settings", "setting,value|first_day,2027-02-01|last_day,2027-01-01", 3, "value", "before first_day"),
    ("availability", "who,level|Buddi,no", 2, "who", "Did you mean “Budi”?"),
    ("availability", "who,level|Ani,6", 2, "level", "not a level"),
    ("availability", "who,from,to,level|Ani,10:00,09:00,no", 2, "to", "not after the start"),
    ("pins", "id,day,start|K9,Mon,08:00", 2, "id", "not in classes.csv"),
    ("pins", "id,day,start|K1,2027-01-11,08:00", 2, "day", "needs a weekday"),
    ("pins", "id,day,start|K1,Mon,08:10", 2, "start", "K1"),
    ("pins", "id,day,start|K1,Mon,08:00||K2,Mon,08:00", 4, "start", "See also row 2."),
    ("schedule", "id,day,start,end,room|K1,Mon,08:00,09:00,Gudang", 2, "room", "not in rooms.csv"),
]
IN_AN_EXAM_ROUND = [
    ("sessions", "date,start,end|01/13/2027,08:00,09:00", 2, "date", "day before the month"),
    ("sessions", "date,start,end|2027-02-30,08:00,09:00", 2, "date", "no date"),
    ("sessions", "date,start,end|0027-02-03,08:00,09:00", 2, "date", "years 1970 to 2199"),
    ("sessions", "date,start,end|2027-01-11,08:00,09:00|2027-01-11,08:00,09:00", 3, "start", "overlaps"),
    ("defenses", "defense,supervisors,examiners|U1,Ani,Budi; Ani", 2, "examiners", "Ani supervises"),
    ("defenses", "defense,examiners,seats|U1,Ani; Budi,1", 2, "examiners", "(2) than there are seats (1)"),
    ("defenses", "defense,excluded|U1,Dewi", 2, "excluded", "not in lecturers.csv"),
    ("defenses", "defense,student|U1,S1; S2", 2, "student", "must be one name"),
    ("defenses", "defense,minutes|U1,0", 2, "minutes", "from 1 to 1440"),
    ("pins", "id,day,start|U1,Mon,08:00", 2, "day", "needs a date"),
    ("pins", "id,day,start,room|U1,2027-01-11,08:00,Aula", 2, "room", "only if there is a rooms table"),
]


@pytest.mark.parametrize(
    ("base", "table", "lines", "row", "column", "cause"),
    [
        pytest.param(base, *slip, id=f"{slip[0]}-{slip[3]}-{number}")
        for base, slips in ((TIMETABLE, IN_A_TIMETABLE), (EXAMS, IN_AN_EXAM_ROUND))
        for number, slip in enumerate(slips)
    ],
)
def test_one_slip_is_one_fault(base, table, lines, row, column, cause):
    with pytest.raises(BadInputError) as caught:
        read(base, **{table: lines.replace("|", "\n")})
    (fault,) = caught.value.faults
    assert (fault.file, fault.row, fault.column) == (f"{table}.csv", row, column)
    assert cause in str(fault.cause)


def test_all_faults_come_at_once_with_the_rows_that_a_spreadsheet_shows():
    assert faults(
        TIMETABLE,
        classes='\nclass,course,credits,lecturers\nK1,"Two\nlines",x,Zul\n,,,\nK1,,1,Ani\n',
        periods=None,
        rooms="room,capacity\nAula,-5\n",
    ) == [
        "classes.csv, row 3, column credits: “x” is not a whole number from 0 to 100.",
        "classes.csv, row 3, column lecturers: “Zul” is not in lecturers.csv.",
        "classes.csv, row 5, column class: “K1” is already in row 3.",
        "periods.csv: This table is required, but is missing.",
        "rooms.csv, row 2, column capacity: “-5” is not a whole number from 0 to 100000.",
    ]


def test_names_are_not_looked_up_in_a_table_that_could_not_be_read():
    assert faults(
        TIMETABLE,
        classes=b"PK\x03\x04",
        pins="id,day,start\nK1,Mon,08:00\n",
        availability="who,level\n1A,no\n",
    ) == [
        "classes.csv: This is not a workbook, or it is damaged or has a password. "
        "Save it again as .xlsx or CSV UTF-8."
    ]


def test_a_name_that_fits_two_things():
    assert faults(TIMETABLE, rooms="room\n1A\n", availability="who,level\n1A,no\n") == [
        "availability.csv, row 2, column who: “1A” names more than one thing: a group, a room. Rename one."
    ]


def test_a_case_has_one_kind():
    assert faults(TIMETABLE | EXAMS) == [
        "defenses.csv: A case has classes or defenses, not both. Make it two cases."
    ]
    assert faults({}) == ["A case needs classes.csv and periods.csv, or defenses.csv and sessions.csv."]


def test_two_files_named_after_one_table():
    with pytest.raises(BadInputError, match="holds this table too"):
        read_files(files(TIMETABLE) | {"Rooms.CSV": b"room\nAula\n"})


def test_a_case_must_exist(tmp_path):
    with pytest.raises(BadInputError, match="no such file or folder"):
        read_case(tmp_path / "case")


def test_the_error_can_cross_between_processes():
    with pytest.raises(BadInputError) as caught:
        read({})
    assert pickle.loads(pickle.dumps(caught.value)).faults == caught.value.faults


CELLS = st.sampled_from(
    ["", "", "", "0", "1", "2+1", "no", "*", ";", '"', "Ani", "K1", "U1", "Lab", "Mon", "2027-01-11", "08:00"]
) | st.text(max_size=3)


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.sampled_from([TIMETABLE, EXAMS]), st.sampled_from(sorted(COLUMNS)), st.data())
def test_any_table_is_refused_or_gives_a_problem_that_the_engine_takes(base, table, data):
    header = [name for name, column in COLUMNS[table].items() if column.required or data.draw(st.booleans())]
    rows = data.draw(st.lists(st.lists(CELLS, min_size=len(header), max_size=len(header)), max_size=2))
    try:
        case = read(base, **{table: "\n".join(",".join(row) for row in (header, *rows))})
    except BadInputError as error:
        assert error.faults and all(map(str, error.faults))
    else:
        assert check(case.problem, ()).missing == tuple(each.id for each in case.problem.activities)


def test_yes_and_no_may_be_indonesian():
    assert [yes_or_no(cell) for cell in ("Ya", "TIDAK", "yes", "no")] == [True, False, True, False]
