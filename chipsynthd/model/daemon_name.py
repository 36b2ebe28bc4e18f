"""The name that a daemon goes by: that of its JACK or MIDI client, and of its control socket."""

DEFAULT_NAME = "chipsynthd"
