"""A 65SC02 assembler for as much of ca65's syntax as our Lynx player uses.

It has labels, `@` labels, `=`, `.byte`, `.word`, `.res`, `.include`, and two segments: `.code`, and
`.zeropage`, which only reserves addresses from 0.
"""
