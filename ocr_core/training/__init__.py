"""Training and measuring: data sets, recipes' runs, error rates and comparisons."""
