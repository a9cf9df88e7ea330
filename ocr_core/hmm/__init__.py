"""Hidden Markov models that know nothing of scripts or pixels."""
