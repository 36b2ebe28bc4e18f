"""A Spectrum that is not ours: SkoolKit's simulator."""

from array import array
from contextlib import redirect_stdout
from io import StringIO

import numpy as np
from skoolkit import ROM48, CSimulator, read_bin_file, simutils, tap2sna
from skoolkit.simutils import PC, SP, T
from skoolkit.snapshot import Snapshot

from chipsynthd.formats.beeper.player import START
from chipsynthd.model.beeper import CLOCK_HZ

RETURN = 0x7000
_NO_KEY, _ONE_KEY = 0xBF, 0xBE
_KEY_PORT_BITS = 0x201  # the half row from A to G
_PREFIX_OF_OUT_C = 0xED
_SCREEN, _FONT = 0x4000, 0x3D00


class Spectrum:
    """It has no contention, and notes each write to the speaker."""

    def __init__(self, simulator):
        self.cpu, self.memory, self.registers = simulator, simulator.memory, simulator.registers
        self.is_key_down = False
        self.border = 0  # SkoolKit asks for it
        self._writes = array("q")
        simulator.set_tracer(self)

    @classmethod
    def calling(cls, program):
        """With no ROM, and with rubbish in every register."""
        memory = bytearray(0x10000)
        memory[START : START + len(program)] = program
        spectrum = cls(simutils.from_memory(CSimulator, memory))
        for register in (*range(SP), *range(simutils.xA, simutils.xL + 1)):
            spectrum.registers[register] = 0x51 + 7 * register & 0xFF
        spectrum.call()
        return spectrum

    @classmethod
    def loading(cls, tape):
        """After `LOAD ""`, as BASIC calls the player."""
        snapshot = str(tape.with_suffix(".z80"))
        with redirect_stdout(StringIO()):
            tap2sna.main(["--start", str(START), str(tape), snapshot])
        return cls(simutils.from_snapshot(CSimulator, Snapshot.get(snapshot)))

    def call(self):
        self.registers[PC], self.registers[SP] = START, RETURN - 2
        self.memory[RETURN - 1], self.memory[RETURN - 2] = divmod(RETURN, 256)
        del self._writes[:]

    def read_port(self, registers, port):
        return _ONE_KEY if self.is_key_down and not port & _KEY_PORT_BITS else _NO_KEY

    def write_port(self, registers, port, value, offset=0):
        self._writes.extend((registers[T], registers[PC], port, value))

    def run(self, t_states, stop=RETURN):
        """Whether the call returned in that time."""
        end = self.registers[T] + t_states
        self.cpu.trace(self.registers[PC], stop, 0, end, True, None, None, None, None, None)
        return self.registers[PC] == stop

    def writes(self):
        """When each write ended, and the speaker's bit."""
        starts, places, ports, values = np.array(self._writes).reshape(-1, 4).T
        assert (ports & 0xFF == 0xFE).all()
        is_long = np.array(list(self.memory))[places] == _PREFIX_OF_OUT_C
        return starts + 11 + is_long, values >> 4 & 1

    def writing_instructions(self):
        return {bytes(self.memory[place : place + 2]) for place in set(self._writes[1::4])}

    def sound(self, rate):
        """The speaker's mean over each sample, from its first write."""
        times, bits = self.writes()
        area = np.concatenate([[0], np.cumsum(bits[:-1] * np.diff(times))])
        return np.diff(np.interp(np.arange(times[0], times[-1], CLOCK_HZ / rate), times, area))

    def screen(self):
        """Its rows of text, read back with the ROM's font."""
        font = bytes(read_bin_file(ROM48)[_FONT:])
        letters = {font[8 * n : 8 * n + 8]: chr(32 + n) for n in range(96)}

        def letter(row, column):
            top = _SCREEN + (row // 8 << 11) + (row % 8 << 5) + column
            return letters[bytes(self.memory[top + 256 * line] for line in range(8))]

        return ["".join(letter(row, column) for column in range(32)) for row in range(24)]
