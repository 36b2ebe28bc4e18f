"""BM-1 presets and songs."""
