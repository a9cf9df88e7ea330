"""The two networks of the layout model, and their recipe."""
