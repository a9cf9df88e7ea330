"""Has a page's lines read: second looks, other directions, and what is text."""
