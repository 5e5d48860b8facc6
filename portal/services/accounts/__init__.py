"""Who can sign in: accounts, their roles, passwords and one-time links.

Entry points:
    campus: connect_campus, sign_in_from_campus
    directory: list_people, load_entry
    invitations: add_staff, invite_people, invite_person, list_invitations, mail_links, mail_reset,
        open_accounts, throttle_reset
    links: activate_account, change_password, load_link
    roles: describe_role, make_recovery_link, make_setup_link, needs_setup, set_accounts_closed, set_roles,
        set_up_portal
    sign_in: choose_language, confirm_password, end_all_visits, end_visit, find_visitor, make_browser_mark,
        sign_in
"""
