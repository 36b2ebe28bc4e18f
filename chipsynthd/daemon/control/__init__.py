"""The control socket, which docs/control.md describes, and its client."""
