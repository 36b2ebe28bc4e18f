"""SASS, the language of HandyMusic's scripts."""
