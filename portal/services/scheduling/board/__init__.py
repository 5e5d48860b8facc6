"""The board, on which a draft is changed by hand."""
