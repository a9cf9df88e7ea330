"""Files: reading what people bring, and writing so that nothing is left half done."""
