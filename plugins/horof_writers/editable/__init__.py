"""Writers of running text. Each spells out the parts of a `Structure`."""
