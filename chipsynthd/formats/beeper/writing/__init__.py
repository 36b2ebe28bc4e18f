"""From an arrangement to the source of a song. Each engine's `writer.py` adds its own rows."""
