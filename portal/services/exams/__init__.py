"""Exam rounds, and the theses, registrations, panels and marks that they are for.

Entry points:
    archiving: set_thesis_archived
    candidates: take_back_carried
    chairs: list_possible_chairs, read_eligible_chairs
    corrections: list_possible_substitutes, remove_marks, seat_substitute
    logs: approve_logs, load_log_to_change, load_log_to_decide, log_meeting, remove_log, return_log
    marks: compute_total, find_result, find_visible_sheet, give_marks, list_criteria, list_mark_sheets,
        load_exam
    overview: list_managed_programmes, list_registrations, list_supervised, list_theses, list_untitled,
        read_thesis_overview
    panels: change_chair, get_round_exam, is_closed, is_held, list_exam_placements, list_fixed_examiners,
        list_possible_examiners, list_possible_rooms, read_fixed_examiners, set_examiners, set_rooms
    progress: read_thesis_progress
    published: find_registration_placement, read_held_exam_ids
    registrations: approve_registration, correct_registration, has_been_held, load_registration_to_correct,
        load_registration_to_decide, may_withdraw, require_next_stage, return_registration,
        submit_registration, verify_registrations, withdraw_registration
    requirements: keep_documents, list_correction_rounds, list_folders, list_open_rounds, list_requirements
    results: answer_revision, close_exam, describe_why_final, find_aftermath, hand_in_revision, load_revision,
        reopen_exam
    review: list_loads, list_round_exams
    rounds: add_months, build_usual_terms, change_round, find_month_to_open, list_offered_examiners,
        list_offered_rooms, load_round, open_round, read_round_terms, read_session_offers
    substitutes: move_exam, replace_examiner
    theses: find_current_thesis, finish_thesis, list_recordable_stages, list_theses_to_manage,
        load_document_file, load_registration, load_registration_to_change, load_student_to_act_as,
        load_thesis, load_thesis_to_change, load_thesis_to_manage, read_office_queue, record_earlier_passes,
        record_shared_pass
    titles: assign_supervisors, count_supervisor_places, list_possible_fields, list_possible_supervisors,
        list_supervisor_offers, return_title, submit_title
"""
