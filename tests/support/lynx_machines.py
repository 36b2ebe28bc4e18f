"""Two Lynxes that are not ours: py65's processor with a model of two timers, and Mednafen."""

import os
import shutil
import subprocess
import time

import numpy as np
from py65.devices.mpu65c02 import MPU

from tests.support.reference import require

CYCLES_A_US = 3.2  # the least that a Lynx manages: five ticks of 16 MHz each
SOUND_REGISTERS = range(0xFD20, 0xFD51)
TIMERS, IRQ_CLEAR, IRQ_PENDING, MEMORY_MAP = 0xFD00, 0xFD80, 0xFD81, 0xFFF9
JOYSTICK, RETURN_ADDRESS = 0xFCB0, 0xFFF0


class Bus(list):
    """RAM with the chips over it. It notes each write to the sound registers, with its time."""

    def __init__(self):
        super().__init__([0xA5] * 0x10000)
        self.under_chips, self.writes, self.expiries = {}, [], {}
        for address in (MEMORY_MAP, JOYSTICK, IRQ_PENDING):
            list.__setitem__(self, address, 0)

    def __setitem__(self, address, value):
        if isinstance(address, int) and 0xFC00 <= address < MEMORY_MAP:
            if self[MEMORY_MAP] == 0x0F:
                self.under_chips[address] = value
                return
            if address in SOUND_REGISTERS:
                self.writes.append((self.now_us(), address, value))
            elif address == IRQ_CLEAR:
                address, value = IRQ_PENDING, self[IRQ_PENDING] & ~value
            elif address < SOUND_REGISTERS[0] and address % 4 == 1:
                self._control_timer(address - 1, value)
        list.__setitem__(self, address, value)

    def _control_timer(self, timer, control):
        self.expiries.pop(timer, None)
        if control & 0x98 == 0x98:
            self.expiries[timer] = self.now_us() + (self[timer + 2] + 1 << (control & 7))

    def run_timers(self):
        for timer, due_us in self.expiries.items():
            if due_us <= self.now_us():
                self.expiries[timer] += self[timer] + 1 << (self[timer + 1] & 7)
                list.__setitem__(self, IRQ_PENDING, self[IRQ_PENDING] | 1 << (timer - TIMERS) // 4)


class Py65Lynx:
    def __init__(self, file, symbols):
        assert file[:2] == b"\x80\x08" and file[6:10] == b"BS93"
        assert int.from_bytes(file[4:6]) == len(file)
        start = int.from_bytes(file[2:4])
        self.bus, self.symbols = Bus(), symbols
        self.bus[start : start + len(file) - 10] = file[10:]
        self.cpu = MPU(self.bus, start)
        self.bus.now_us = lambda: self.cpu.processorCycles / CYCLES_A_US
        self.tick_times_us = []

    def call(self, label):
        """Run one routine, with no interrupts."""
        cpu = self.cpu
        cpu.stPushWord(RETURN_ADDRESS - 1)
        cpu.pc = self.symbols[label]
        while cpu.pc != RETURN_ADDRESS:
            cpu.step()

    def run(self, ticks, skips_picture=False):
        """Run the program as a console would, until it is about to begin one tick more."""
        if skips_picture:
            self.cpu.pc = self.symbols["restart"]
        for _ in range(ticks):
            self._run_to("tick")
            self.tick_times_us.append(self.bus.now_us())
            self._step()
        self._run_to("tick")

    def press_a(self):
        self.bus[JOYSTICK] = 1
        self._run_to("restart")
        self.bus[JOYSTICK] = 0

    def _run_to(self, label):
        while self.cpu.pc != self.symbols[label]:
            self._step()

    def _step(self):
        cpu, bus, symbols = self.cpu, self.bus, self.symbols
        cpu.step()
        if cpu.pc == symbols["idle"] and not (bus[symbols["ticks_due"]] or bus[IRQ_PENDING]):
            next_cycle = min(bus.expiries.values()) * CYCLES_A_US
            cpu.processorCycles = max(cpu.processorCycles, int(next_cycle) + 1)
        bus.run_timers()
        if bus[IRQ_PENDING] and not cpu.p & cpu.INTERRUPT and cpu.pc != symbols["tick"]:
            cpu.irq()

    def screen(self):
        """Red, green and blue from 0 to 15, as the display would show them."""
        bus = self.bus
        assert bus[0xFD92] & 0x0F == 0x0D
        start = bus[0xFD94] | bus[0xFD95] << 8
        data = np.array([bus.under_chips.get(at, bus[at]) for at in range(start, start + 80 * 102)])
        palette = [(bus[0xFDB0 + n] & 15, bus[0xFDA0 + n], bus[0xFDB0 + n] >> 4) for n in range(16)]
        return np.array(palette)[np.stack([data >> 4, data & 15], axis=1).reshape(102, 160)]


def mednafen_sound(program, seconds, rate):
    """Mono. It runs in real time, and needs no boot ROM but a file of that name."""
    games_too = os.pathsep.join([os.environ["PATH"], "/usr/games"])
    mednafen = require(shutil.which("mednafen", path=games_too), "mednafen")
    home, wav = program.parent, program.with_suffix(".wav")
    (home / ".mednafen" / "firmware").mkdir(parents=True, exist_ok=True)
    (home / ".mednafen" / "firmware" / "lynxboot.img").write_bytes(bytes(512))
    flags = ["-video.driver", "softfb", "-sound.driver", "sdl", "-sound.rate", str(rate)]
    environment = {"HOME": str(home), "SDL_VIDEODRIVER": "dummy", "SDL_AUDIODRIVER": "dummy"}
    header_bytes, size, deadline = 44, 4 * round(seconds * rate), time.monotonic() + 60 + seconds
    command = [mednafen, *flags, "-soundrecord", wav, program]
    with subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL) as process:
        try:
            while not (wav.exists() and wav.stat().st_size >= header_bytes + size):
                assert process.poll() is None and time.monotonic() < deadline
                time.sleep(0.05)
        finally:
            process.kill()
    return np.frombuffer(wav.read_bytes(), "<i2", size // 2, header_bytes).reshape(-1, 2).mean(1)
