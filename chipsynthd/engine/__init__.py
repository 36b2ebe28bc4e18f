"""MIDI state, routing, the event queues, the mixer and the one entry point."""
