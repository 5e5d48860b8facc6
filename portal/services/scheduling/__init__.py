"""What the office does with any plan: generate, edit on the board, ask why, publish and restore.

Entry points:
    board.editor: describe_edit, describe_placement, open_editor
    board.edits: change_examiner, drop_card, list_examiner_options, redo_edit, set_pinned, take_out_card,
        undo_edit
    board.hints: build_hints, count_card_rows, find_swaps, judge_drop
    board.layout: lay_out_board, list_troubled_versions
    details: change_details, get_time_zones, set_archived
    fixes: accept_fix, ask_for_fixes, list_fix_rooms, load_fix_offer, load_fixes, look_for_fixes
    free_times: build_free_times
    generating: generate_draft, request_draft, request_stop
    moving_exams: ask_to_move_exams, find_exam_moves, find_moves_job
    outcome: describe_quality, read_outcome
    publishing: publish
    restoring: discard_draft, restore_version
    why: ask_for_cause, find_cause, find_cause_job, list_carried_from, list_named_people, load_activity,
        read_situation
"""
