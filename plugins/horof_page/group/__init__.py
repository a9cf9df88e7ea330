"""Groups what was found into lines, blocks, tables and stories, and puts them in order."""
