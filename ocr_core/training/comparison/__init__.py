"""Measures recognizers on labelled data, and tells which is better.

trials.py       one recognizer's reading of every example
bootstrap.py    how sure a difference in errors is
confusions.py   what is commonly read in place of what
lines.py        the lines on which recognizers differ
summary.py      the table, and the same as JSON
report.py       the HTML report; pictures.py has its pictures
"""
