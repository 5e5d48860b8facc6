"""Looking after the portal itself: backups, health, personal data and the demo.

Entry points:
    anonymising: anonymise_person, list_anonymising_blockers
    backups: check_backup, make_dated_name, restore_backup, write_backup
    demo.filling: fill_demo
    health: format_machine_fault, is_database_away, is_disk_full, read_health
    personal_data: account_to_person, export_person, load_person
    snapshots: move_to_postgresql
    startup: clear_up_after_crash, upgrade_records
"""
