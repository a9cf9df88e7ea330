"""Trains the layout model of horof_page, on pages that it composes itself."""
