"""Finds the lines, rules and pictures of a page with the line network."""
