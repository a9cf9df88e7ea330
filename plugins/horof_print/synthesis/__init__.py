"""Training lines made from fonts and text."""
