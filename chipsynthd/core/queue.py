"""A ring of events with one writer and one reader, neither of which ever waits."""

from chipsynthd.model.events import MIDI_BYTES, NEVER, QUEUE_SIZE, Event, EventKind, EventQueue
from chipsynthd.model.records import Array
from chipsynthd.native.intrinsics import load_acquire, store_release
from chipsynthd.native.jit import kernel


@kernel
def room(queue: EventQueue) -> int:
    return QUEUE_SIZE - (queue.written[0] - load_acquire(queue.read))


@kernel
def push(queue: EventQueue, frame: int, kind: int, port: int, argument: int, value: int) -> bool:
    if room(queue) == 0:
        return False
    event = queue.events[queue.written[0] & (QUEUE_SIZE - 1)]
    event.frame, event.kind, event.port = frame, kind, port
    event.argument, event.value = argument, value
    store_release(queue.written, queue.written[0] + 1)
    return True


@kernel
def push_midi(queue: EventQueue, frame: int, port: int, data: Array[int]) -> bool:
    """Queue all of the bytes, or none if they do not fit."""
    if room(queue) * MIDI_BYTES < len(data):
        return False
    for start in range(0, len(data), MIDI_BYTES):
        count, value = min(MIDI_BYTES, len(data) - start), 0
        for index in range(count):
            value |= (int(data[start + index]) & 0xFF) << 8 * index
        push(queue, frame, EventKind.MIDI.value, port, count, value)
    return True


@kernel
def front(queue: EventQueue) -> Event:
    return queue.events[queue.read[0] & (QUEUE_SIZE - 1)]


@kernel
def next_frame(queue: EventQueue) -> int:
    return NEVER if load_acquire(queue.written) == queue.read[0] else front(queue).frame


@kernel
def pop(queue: EventQueue) -> None:
    store_release(queue.read, queue.read[0] + 1)
