"""Synthetic pages with exact answers. Lengths are in ems of the body type."""
