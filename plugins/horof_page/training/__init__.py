"""Trains the layout model, on pages that it composes itself."""
