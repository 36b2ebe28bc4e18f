"""Audio back ends, MIDI ports, the control socket and the service life cycle."""
