"""What a person can do to a page or a book. Each change is a function from a draft to a draft."""
