"""Recognizer files, and swaps of stages that can't work."""
