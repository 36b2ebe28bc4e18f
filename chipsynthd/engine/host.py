"""Python's handle on one engine: its memory, its machine code and the images that it reads."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from chipsynthd.engine.filter import design_filter
from chipsynthd.engine.orders import Load, Midi, Order, Plain, Post, SetControls
from chipsynthd.engine.state import STATE, STATE_BYTES, EngineState
from chipsynthd.model.engine import MAX_BUSES, Stems
from chipsynthd.model.events import AT_ONCE, CONTROL_PORT, GENERATION_BITS, NEVER, Kind, Queue
from chipsynthd.model.layout import Array, Record
from chipsynthd.model.rack import OPERATIONS
from chipsynthd.model.sources import SOURCES
from chipsynthd.model.tables import NONE
from chipsynthd.native import loader

CORE = "chipsynthd.engine.core"
# The slowest to compile come first, so that the cores finish together.
UNITS = (CORE, *(source.unit for source in SOURCES.values()))

LIMITER_RELEASE_SECONDS = 0.2
RESIDUE_SECONDS = 0.002  # the time constant with which a voice that is cut dies away

_IN_USE = {Kind.BANK: "bank", Kind.SCORE: "score", Kind.SONG: "song"}


def _bit(generation: int) -> int:
    return 1 << generation % GENERATION_BITS


@dataclass(frozen=True)
class _Image:
    kind: Kind
    generation: int
    data: Array

    @property
    def bit(self) -> int:
        return _bit(self.generation)


class Engine:
    """One thread may render, and one thread may write to each queue, all at the same time."""

    def __init__(
        self,
        rate: int,
        bank: bytes,
        stems: Stems = Stems.NONE,
        memory: Array = None,
        checked: bool = False,
    ) -> None:
        """`bank` is from `images.pack_setup`. `memory`, if given, is STATE_BYTES of zeros."""
        core, *units = loader.load_all(UNITS, checked)
        self.core = core
        self._process = core.function("process", 4)
        self._post = core.function("post", 7)
        self._post_midi = core.function("post_midi", 6)
        self._acquire = core.function("acquire", 1)
        self.rate = rate
        self.state = EngineState(np.zeros(STATE_BYTES, np.uint8) if memory is None else memory)
        self.address = int(self.state.whole.ctypes.data)
        self.buses = {Stems.NONE: 1, Stems.ENGINES: len(units), Stems.CHANNELS: MAX_BUSES}[stems]
        self._images: list[_Image] = []
        self._generation = 0
        self._set_up(units, stems)
        self.send(Load(Kind.BANK, bank))

    def _set_up(self, units: list[loader.Unit], stems: Stems) -> None:
        engine = self.state.engine
        engine["rate"], engine["source_count"] = self.rate, len(units)
        engine["song_source"], engine["wake"] = NONE, NEVER
        design_filter(engine["filter"], self.rate)
        mixer = engine["mixer"]
        mixer["stems"], mixer["bus_count"] = stems, self.buses
        mixer["residue_decay"] = math.exp(-1 / (RESIDUE_SECONDS * self.rate))
        mixer["limiter_decay"] = math.exp(-1 / (LIMITER_RELEASE_SECONDS * self.rate))
        for index, (source, unit) in enumerate(zip(SOURCES.values(), units, strict=True)):
            row, rack = engine["units"][index], engine["racks"][index]
            for operation in OPERATIONS:
                row[operation] = unit.address(operation)
            row["state_address"] = self.address + dict(STATE.fields or {})[source.name][1]
            row["tone_lanes"] = source.tone_lanes
            rack["rate"], rack["pool"]["lanes_per_chip"] = self.rate, len(source.lanes)

    def send(self, *orders: Order) -> None:
        """Carry out orders at once. Only the thread that renders may call this."""
        for order in orders:
            while not self.take(order):
                self.apply_events()
        self.apply_events()

    def take(self, order: Order) -> bool:
        """Queue an order. False means that the queue is full: try again after the next block."""
        match order:
            case Post(kind, argument, value):
                return self.post(kind, argument, value)
            case Midi(data):
                return self.post_midi(data)
            case Load(kind, image):
                return self.load(kind, image)
            case SetControls(channels, shared):
                for number, values in enumerate(channels):
                    _fill(self.state.engine["parts"][number]["program"], values)
                _fill(self.state.engine["globals"], shared)
                return True

    def post(
        self,
        kind: Kind,
        argument: int = 0,
        value: int = 0,
        frame: int = AT_ONCE,
        port: int = CONTROL_PORT,
        queue: Queue = Queue.CONTROL,
    ) -> bool:
        return bool(self._post(self.address, queue, frame, kind, port, argument, value))

    def post_midi(
        self,
        data: bytes,
        frame: int = AT_ONCE,
        port: int = CONTROL_PORT,
        queue: Queue = Queue.CONTROL,
    ) -> bool:
        address = np.frombuffer(data, np.uint8).ctypes.data
        return bool(self._post_midi(self.address, queue, frame, port, address, len(data)))

    def load(self, kind: Kind, image: bytes) -> bool:
        """Hand over a bank, a score or a song from `images`, through the control queue."""
        self.collect()
        data = np.frombuffer(image, np.uint8)
        self._generation = self._next_generation()
        if not self.post(kind, self._generation, data.ctypes.data):
            return False
        self._images.append(_Image(kind, self._generation, data))
        return True

    def _next_generation(self) -> int:
        """One whose bit no bank has yet, if any is left. Banks that share one are kept together."""
        taken = {each.bit for each in self._images if each.kind == Kind.BANK}
        numbers = range(self._generation + 1, self._generation + 1 + GENERATION_BITS)
        return next((number for number in numbers if _bit(number) not in taken), numbers[0])

    def collect(self) -> int:
        """Free the images that the audio thread has let go of. Returns how many are left."""
        in_use = self.state.engine["in_use"]
        newest = {kind: self._acquire(in_use[name].ctypes.data) for kind, name in _IN_USE.items()}
        bank_bits = self._acquire(in_use["bank_bits"].ctypes.data)  # no older than `newest`
        self._images = [
            image
            for image in self._images
            if image.generation >= newest[image.kind]
            or (image.kind == Kind.BANK and image.bit & bank_bits)
        ]
        return len(self._images)

    def apply_events(self) -> None:
        """Carry out the events that are due. Only the thread that renders may call this."""
        self._process(self.address, 0, 0, 0)

    def render(self, frames: int, block: int | None = None) -> Array:
        """Stereo float32, shaped (frames, 2), made `block` frames at a time."""
        out = np.empty((frames, 2), np.float32)
        address, block = out.ctypes.data, block or max(frames, 1)
        for start in range(0, frames, block):
            self._process(self.address, address + 8 * start, 0, min(block, frames - start))
        return out

    def render_stems(self, frames: int) -> tuple[Array, Array]:
        """The mix, and the buses shaped (buses, frames, 2)."""
        out = np.empty((frames, 2), np.float32)
        stems = np.empty((self.buses, frames, 2), np.float32)
        self._process(self.address, out.ctypes.data, stems.ctypes.data, frames)
        return out, stems


def _fill(record: Record, values: Plain) -> None:
    for name, value in values.items():
        record[name] = value


@cache
def _quantizer() -> Array:
    return loader.load(CORE).function("quantize", 5)


def to_pcm(samples: Array, bits: int, first_frame: int) -> bytes:
    """Stereo floats to 16 or 24 bits. The dither follows the frame numbers."""
    samples = np.ascontiguousarray(samples, np.float32)
    out = np.empty(samples.size * bits // 8, np.uint8)
    _quantizer()(samples.ctypes.data, out.ctypes.data, len(samples), bits, first_frame)
    return out.tobytes()
