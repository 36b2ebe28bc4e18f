"""Files to checked data and back, in plain Python."""
