"""Preprocessors: even paper, black and white, and which way is up."""
