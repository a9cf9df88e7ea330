"""Training of line networks. Everything here needs the `train` extra."""
