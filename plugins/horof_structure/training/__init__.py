"""Fits the networks of structure on round trips. It needs the `train` extra and LibreOffice."""
