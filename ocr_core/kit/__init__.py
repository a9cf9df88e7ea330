"""What plugins may use of the core beyond its main names, by topic."""
