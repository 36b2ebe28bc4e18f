"""Python's handle on the core: its memory, its machine code and the images that it reads."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from mmap import mmap

import numpy as np
from numpy.typing import NDArray

from chipsynthd.host.orders import Load, Midi, Order, Post
from chipsynthd.host.state import STATE_BYTES, CoreState
from chipsynthd.host.step_filter import design_filter
from chipsynthd.model.core import ECHO_FRAMES, Stems, bus_names
from chipsynthd.model.engines import ENGINES
from chipsynthd.model.events import AT_ONCE, CONTROL_PORT, GENERATION_BITS, NEVER, EventKind, Queue
from chipsynthd.model.rack import OPERATIONS
from chipsynthd.model.records import address, aligned_zeros
from chipsynthd.model.setup_image import NONE, SetupImage
from chipsynthd.model.stream import FRAME_BYTES, Samples
from chipsynthd.native import loader

CORE = "chipsynthd.core.process"
# The slowest to compile come first, so that the processors finish together.
UNITS = (CORE, *(engine.unit for engine in ENGINES.values()))

LIMITER_RELEASE_SECONDS = 0.2
TONE_GLIDE_SECONDS = 0.004
RESIDUE_SECONDS = 0.002  # the time constant with which a voice that is cut dies away


def _bit(generation: int) -> int:
    return 1 << generation % GENERATION_BITS


@dataclass(frozen=True)
class _Image:
    kind: EventKind
    generation: int
    data: NDArray[np.uint8]

    @property
    def bit(self) -> int:
        return _bit(self.generation)


class CoreHandle:
    """One thread may render, and one thread may write to each queue, all at the same time."""

    def __init__(
        self,
        rate: int,
        setup_image: bytes,
        stems: Stems = Stems.NONE,
        memory: mmap | None = None,
        checked: bool = False,
    ) -> None:
        """`setup_image` is from `pack_setup`. `memory`, if given, is STATE_BYTES of zeros."""
        self.unit, *units = loader.load_all(UNITS, checked)
        self._process = self.unit.function("process", 4)
        self._post = self.unit.function("post", 7)
        self._post_midi = self.unit.function("post_midi", 6)
        self._acquire = self.unit.function("acquire", 1)
        self.rate = rate
        self.state = CoreState(aligned_zeros(STATE_BYTES) if memory is None else memory)
        self.address = address(self.state.core)
        self.buses = len(bus_names(stems))
        self._echo_ring: Samples | None = None
        self._images: list[_Image] = []
        self._generation = 0
        self._set_up(units, stems)
        self.send(Load(EventKind.SETUP, setup_image))

    def _set_up(self, units: list[loader.Unit], stems: Stems) -> None:
        core, mixer = self.state.core, self.state.core.mixer
        core.rate, core.engine_count = self.rate, len(units)
        core.song_engine, core.wake = NONE, NEVER
        design_filter(core.filter, self.rate)
        mixer.stems, mixer.bus_count = stems, self.buses
        mixer.echo_bus = bus_names(stems).index("echo") if stems else 0
        mixer.tone_glide = 1 - math.exp(-1 / (TONE_GLIDE_SECONDS * self.rate))
        mixer.residue_decay = math.exp(-1 / (RESIDUE_SECONDS * self.rate))
        mixer.limiter_decay = math.exp(-1 / (LIMITER_RELEASE_SECONDS * self.rate))
        for index, (engine, unit) in enumerate(zip(ENGINES.values(), units, strict=True)):
            link, rack = core.links[index], core.racks[index]
            link.fill({operation: unit.address(operation) for operation in OPERATIONS})
            link.state_address = address(self.state.engine_state(engine.name))
            link.tone_lanes = engine.tone_lanes
            rack.rate, rack.pool.lanes_per_chip = self.rate, len(engine.lanes)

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

    def post(
        self,
        kind: EventKind,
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
        start = np.frombuffer(data, np.uint8).ctypes.data
        return bool(self._post_midi(self.address, queue, frame, port, start, len(data)))

    def load(self, kind: EventKind, image: bytes) -> bool:
        """Hand over a packed setup, score, song or scene, through the control queue."""
        self.collect()
        data = np.frombuffer(image, np.uint8)
        if kind == EventKind.SETUP and SetupImage.over(data).echo.gain:
            self._prepare_echo()
        self._generation = self._next_generation()
        if not self.post(kind, self._generation, data.ctypes.data):
            return False
        self._images.append(_Image(kind, self._generation, data))
        return True

    def _prepare_echo(self) -> None:
        """Filling the ring brings its pages in now, so the audio thread never waits for one."""
        if self._echo_ring is None:
            self._echo_ring = np.full((ECHO_FRAMES, 2), 0.0, np.float32)
            self.state.core.echo.ring_address = self._echo_ring.ctypes.data

    def _next_generation(self) -> int:
        """One whose bit no setup has yet, if any is left. Those that share one stay together."""
        taken = {each.bit for each in self._images if each.kind == EventKind.SETUP}
        numbers = range(self._generation + 1, self._generation + 1 + GENERATION_BITS)
        return next((number for number in numbers if _bit(number) not in taken), numbers[0])

    def collect(self) -> int:
        """Free the images that the audio thread has let go of. Returns how many are left."""
        in_use = self.state.core.in_use
        newest = {
            EventKind.SETUP: self._acquire(address(in_use.setup)),
            EventKind.SCORE: self._acquire(address(in_use.score)),
            EventKind.SONG: self._acquire(address(in_use.song)),
            EventKind.SCENE: self._acquire(address(in_use.scene)),
        }
        setup_bits = self._acquire(address(in_use.setup_bits))  # no older than `newest`
        self._images = [
            image
            for image in self._images
            if image.generation >= newest[image.kind]
            or (image.kind == EventKind.SETUP and image.bit & setup_bits)
        ]
        return len(self._images)

    def apply_events(self) -> None:
        """Carry out the events that are due. Only the thread that renders may call this."""
        self._process(self.address, 0, 0, 0)

    def render(self, frames: int, block: int | None = None) -> Samples:
        """Stereo float32, shaped (frames, 2), made `block` frames at a time."""
        out = np.empty((frames, 2), np.float32)
        first, block = out.ctypes.data, block or max(frames, 1)
        for start in range(0, frames, block):
            self._process(self.address, first + FRAME_BYTES * start, 0, min(block, frames - start))
        return out

    def render_stems(self, frames: int) -> tuple[Samples, NDArray[np.float32]]:
        """The mix, and the buses shaped (buses, frames, 2)."""
        out = np.empty((frames, 2), np.float32)
        stems = np.empty((self.buses, frames, 2), np.float32)
        self._process(self.address, out.ctypes.data, stems.ctypes.data, frames)
        return out, stems


@cache
def _quantizer() -> Callable[..., int]:
    return loader.load(CORE).function("quantize", 5)


def to_pcm(samples: Samples, bits: int, first_frame: int) -> memoryview:
    """Stereo floats to 16 or 24 bits. The dither follows the frame numbers."""
    samples = np.ascontiguousarray(samples, np.float32)
    out = np.empty(samples.size * bits // 8, np.uint8)
    _quantizer()(samples.ctypes.data, out.ctypes.data, len(samples), bits, first_frame)
    return out.data
