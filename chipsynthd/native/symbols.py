"""Lists what an object file needs from outside. Units are Mach-O on macOS, and ELF elsewhere."""

import struct
from collections.abc import Iterator

_ELF_64 = b"\x7fELF\x02\x01"
_ELF_HEADER = struct.Struct("<40xQ12xH")  # where the sections are listed, and how many
_ELF_SECTION = struct.Struct("<4xI16xQQI20x")  # type, offset, size, the section with its names
_ELF_SYMBOL = struct.Struct("<I2xH16x")  # name, section
_ELF_SYMBOL_TABLE = 2

_MACH_O_64 = b"\xcf\xfa\xed\xfe"
_MACH_O_HEADER = struct.Struct("<16xI12x")  # how many commands follow
_MACH_O_COMMAND = struct.Struct("<II")  # type, size
_MACH_O_TABLE = struct.Struct("<8xIII")  # where the symbols are, how many, where their names are
_MACH_O_SYMBOL = struct.Struct("<IB11x")  # name, type
_MACH_O_SYMBOL_TABLE = 2
_MACH_O_UNDEFINED_EXTERNAL = 1


def undefined_symbols(code: bytes) -> set[str]:
    """By their names in C."""
    if code.startswith(_ELF_64):
        return set(_undefined_in_elf(code))
    if code.startswith(_MACH_O_64):
        return {name.removeprefix("_") for name in _undefined_in_mach_o(code)}
    raise ValueError("units need a 64-bit, little-endian system")


def _undefined_in_elf(code: bytes) -> Iterator[str]:
    sections = _table(code, _ELF_SECTION, *_ELF_HEADER.unpack_from(code))
    for kind, offset, size, names in sections:
        if kind == _ELF_SYMBOL_TABLE:
            for name, section in _table(code, _ELF_SYMBOL, offset, size // _ELF_SYMBOL.size):
                if name and not section:
                    yield _text(code, sections[names][1] + name)


def _undefined_in_mach_o(code: bytes) -> Iterator[str]:
    at = _MACH_O_HEADER.size
    for _ in range(*_MACH_O_HEADER.unpack_from(code)):
        command, size = _MACH_O_COMMAND.unpack_from(code, at)
        if command == _MACH_O_SYMBOL_TABLE:
            offset, count, names = _MACH_O_TABLE.unpack_from(code, at)
            for name, kind in _table(code, _MACH_O_SYMBOL, offset, count):
                if kind == _MACH_O_UNDEFINED_EXTERNAL:
                    yield _text(code, names + name)
        at += size


def _table(code: bytes, entry: struct.Struct, offset: int, count: int) -> list[tuple[int, ...]]:
    return list(entry.iter_unpack(code[offset : offset + count * entry.size]))


def _text(code: bytes, offset: int) -> str:
    return code[offset : code.index(0, offset)].decode()
