"""From a sample to a page: the first three stages, confidence, and words in their places."""
