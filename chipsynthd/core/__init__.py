"""The compiled real-time core: events, notes, routing, the mixer and the one entry point."""
