"""The faculty's records and settings. Each register says what differs, and `editing` serves them all.

Entry points:
    editing: act_on_records, add_record, change_record, list_changeable_fields, list_records, load_record,
        load_register
    fields: format_record
    programmes: read_programme_choices
    settings: change_settings
"""
