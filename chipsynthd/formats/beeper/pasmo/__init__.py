"""A Z80 assembler for Pasmo's syntax, which beeper songs are written in.

The rules come from Pasmo 0.5.3's manual and from running it with `--alocal`; the tests compare the
two. Left out: `.shift`, the 8080 and 8086 modes, and every output format but plain bytes.
"""
