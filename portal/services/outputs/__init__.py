"""What leaves the portal or sums it up: papers, email, calendars, workbooks and lists of what to do.

Entry points:
    calendars: build_calendar, load_feed_owner, make_feed_token, open_feed, revoke_feed
    dashboard: list_concerns, list_unreachable, read_dashboard, read_first_steps, read_last_reminders,
        remind_of_concerns
    hallway: list_hallway_exams
    outbox: count_mail_troubles, count_trays, dismiss_notices, list_tray, remind_of_exams, retry_notices,
        send_notices
    papers.folders: load_paper_folder, summarise_folder
    papers.letters: count_letters_to_reissue, find_void_letters, issue_letters, list_letters,
        list_own_letters, verify_letter
    papers.numbering: get_next_serial, preview_number, read_numbering, set_numbering
    papers.printing: preview_paper, print_folder, print_letter, print_schedule
    papers.stationery: get_placeholders, list_signer_programmes, load_signer_programme, read_letterhead,
        read_signers, read_wordings, remove_logo, remove_signer, set_letterhead, set_signer, set_wording
    todo: count_todo, read_todo, read_workload
    whatsapp: read_exam_day
    workbooks: export_plan, export_version
"""
