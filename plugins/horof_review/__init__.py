"""`horof review`: a local page to see, correct and compare results."""
