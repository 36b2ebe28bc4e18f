"""HandyMusic presets and songs."""
