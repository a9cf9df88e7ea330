"""Trains the line network on running handwriting, in any script.

Real words are few, so `scribe` makes many lines of them: whole, cut up and spliced into other
words (`splicing`), and beside fonts that are redrawn with a pen (`pen`).
"""
