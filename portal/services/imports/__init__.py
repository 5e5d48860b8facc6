"""Brings an office's files into the records and plans: a dry run as the preview, and then the real one.

Entry points:
    files: build_blank_workbook
    pending: cancel_import, correct_import, load_import, parse_import, start_import
    preview: confirm_import, preview_import
"""
