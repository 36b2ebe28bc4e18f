"""State and scene files, which are one format: what the channels are set to."""
