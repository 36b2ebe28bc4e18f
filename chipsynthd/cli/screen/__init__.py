"""The audition screen. It knows the daemon only through the control socket."""
