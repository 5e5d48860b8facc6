"""What a plan is, whatever its kind: its members, tables, rules and versions. `kinds` is the interface.

Entry points:
    closed_times: close_time, list_closed_times, list_plan_days, read_closable, reopen_time
    editing: list_broken_pins
    grid: assign_colours, build_grid_view, get_colour_label
    kinds: kind_of
    members: map_student_groups, read_plan_lecturers, read_plan_rooms
    pinning: list_board_pins, list_lifted_pins
    rules: apply_preset, change_rules, find_preset, get_presets, list_rules
    standing: find_latest_job, list_drafted_programmes, list_own_programmes, list_parts, list_plan_programmes,
        list_plans, load_part, load_plan, load_version, load_visible_version, read_standing,
        read_user_standing
    tables: read_pins
    versions: describe_version, find_draft, find_published, list_versions
"""
