"""Semesters: their classes, groups, lecturers' wishes, single meetings and scenarios.

Entry points:
    classes: list_offered_courses, open_sections, pin_class, unpin_class
    finder: find_free_rooms, find_free_times, list_finder_groups, list_timetables,
        read_finder_rooms, require_students
    groups: add_groups, delete_group, find_named_students, list_group_uses, read_cohorts, regroup_students,
        select_wanted_students
    lapses: list_lapses
    make_ups: list_duty_troubles, list_meeting_troubles
    meetings: can_undo, cancel_meeting, find_openings, get_meeting_key, list_clashing_meetings,
        list_day_meetings, load_meeting, move_meeting, undo_meeting_change
    questions: find_fewest_rooms, price_wishes
    review: rate_wishes, summarize_wishes
    scenarios: add_scenario, adopt_scenario, ask_about_semester, ask_for_schedule, change_scenario,
        compare_scenarios, list_scenarios, load_scenario, preview_scenario, read_scenario_week,
        remove_scenario, require_plan_lecturer, solve_scenario, try_wishes
    sections: choose_section, read_sections
    semesters: copy_semester, find_unplanned_start, list_managed_semesters, load_semester,
        load_shared_semester, make_semester_name, make_usual_week, start_semester
    sheets: save_sheet
    surveys: close_survey, describe_survey_closure, find_survey, list_asked_lecturers, list_respondents,
        list_surveys, list_unreachable_lecturers, open_survey, remind_lecturers, set_priorities
    timetables: list_week_sheets, read_room_use
    week: change_week, format_periods, format_spans, lay_out_periods, list_breaks, parse_periods, parse_span,
        parse_spans, read_teaching_week
    wishes: describe_wishes_lock, load_respondent, read_wishes, save_wishes
"""
