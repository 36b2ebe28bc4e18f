"""The command line: the commands, the audition screen, and what they share."""
