"""The traces of native songs, one module for each source."""
