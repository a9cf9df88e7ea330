"""Model files, and what they hold: networks, language models and vocabularies."""
