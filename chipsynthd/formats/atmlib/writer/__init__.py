"""Writing an arrangement as a song for the real library."""
