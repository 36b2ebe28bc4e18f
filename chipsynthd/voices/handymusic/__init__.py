"""Osman Celimli's HandyMusic driver (1.40cx+), matched to register traces of the original."""
