"""Tables that fill every column, for the tests that nothing is lost on the way."""

SHARED = {
    "lecturers": """
        lecturer,name,nip,expertise,programmes,examines,chair,served,priority,max_per_day,max_days,max_in_row,stay_in_room
        D3,Tri,003,b; a,P1,no,yes,2,3,4,2,2,yes
        D1,Eka,001,,,,,,,,,,
        D2,Dwi,002,a,,,,,,,,,""",
    "rooms": "room,kind,capacity,programmes\nR2,lab,30,P1; P2\nR1,lab,,",
    "students": "student,name,programme,cohort,gpa,groups\nS1,Sari,P1,2087,3.5,1B\nS2,,,,,",
}
EVERY_COLUMN = {
    "timetable": {
        "settings": """
            setting,value
            days,Tue; Mon
            parallel_sections,overlap
            early,2
            isolated,off
            same_room,hard""",
        "periods": "period,start,end\nb,09:00,10:00\na,08:00,09:00",
        "classes": """
            class,course,section,semester,programme,credits,meetings,lecturers,groups,size,room_kind,rooms,weeks,after,min_days
            K2,Algebra,A,1,P1,3,2+1,D3; D1,1B; 1A,20,lab,R1; R2,odd,K1,2
            K1,,,,,1,,,,,,,,,""",
        "availability": """
            who,day,from,to,level
            D1,Mon; Tue,08:00,09:00,3
            1A,,12:00,,no
            R1,Mon,,07:00,no
            K2,Tue,13:00,14:00,no
            S1,Mon,,,no
            *,Fri,,,no""",
        "pins": "id,day,start,room\nK1,Tue,08:00,R1",
    },
    "exams": {
        "sessions": "date,start,end\n2091-01-09,08:00,09:00\n2091-01-08,09:00,10:00\n2091-01-08,08:00,09:00",
        "defenses": """
            defense,student,title,stage,programme,semester,fields,supervisors,examiners,seats,excluded,minutes,rooms,room_kind
            U2,S1,On graphs,final,P1,9,b; a,D1,D3,1,D2,120,R1; R2,lab
            U1,,,,,,,D2,,0,,,,
            U3,S9,,,,,,D2,,1,,,,""",
        "availability": "who,day,from,to,level\nS1,2091-01-09,,,no\nU3,Mon,,,no\nD2,2091-01-08,09:00,,5",
        "pins": "id,day,start\nU1,2091-01-08,08:00",
    },
}
