"""What is published, on real dates: who is booked when, clashes, agendas and time away.

Entry points:
    absences: decline_absence, list_absences, list_excusable_duties, load_attendance, make_duty_key,
        report_absence, take_back_absence
    agenda: read_agenda, read_agenda_week
    away: build_away_month, list_kept_lecturers, list_times_away, load_agenda_lecturer, mark_away, undo_away
    consequences: asking, collecting_consequences
    in_force: describe_start, find_coming_end, find_in_force_today, find_usual_start, is_ahead,
        list_possible_starts
    published: list_versions_around
"""
