"""The compiled reader of ALSA's sequencer, fed by a pretended kernel. A rig has the real one."""

import ctypes
import errno
import sys

import pytest

from chipsynthd.audio import libasound, system
from chipsynthd.audio.records import CALLBACKS, OWN_PORT, CallbackState, QueueTime, SequencerEvent
from chipsynthd.model.events import MAX_PORTS, EventKind
from chipsynthd.model.records import address
from chipsynthd.native import loader

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="ALSA is Linux's")

RATE, CLOCK_SECONDS, QUEUE_SECONDS = 48_000, 5000, 100
US, KEYS, PADS, SAME_CLIENT = (128, 0), (20, 0), (24, 0), (20, 1)
NOTE_ON, CLIENT_EXIT, PORT_EXIT, UNSUBSCRIBED = 6, 61, 64, 67
GONE = "gone"


def event(kind, source, data, seconds=QUEUE_SECONDS):
    made = SequencerEvent.of(kind=kind)
    made.source.client, made.source.port = source
    made.time.seconds, made.time.nanoseconds = divmod(round(seconds * 1e9), 10**9)
    ctypes.memmove(address(made.subject), bytes(data), len(data))
    return made


def note(source, key, seconds=QUEUE_SECONDS):
    return event(NOTE_ON, source, [0, key, 100], seconds)


def news(kind, subject, receiver=(0, 0), source=(0, 1)):
    return event(kind, source, [*subject, *receiver])


def read(*script):
    """What reaches the queue, as (port, key or GONE, stamp). A number is an error of the kernel."""
    state, waiting = CallbackState(), iter([*script, errno.EIO])
    sequencer, queue_time = state.sequencer, QueueTime.of(seconds=QUEUE_SECONDS)

    def next_event(*_):
        if isinstance(step := next(waiting), int):
            return -step
        sequencer.event[0] = address(step)
        return 1

    def clock(_, place):
        (ctypes.c_int64 * 2).from_address(place)[:] = CLOCK_SECONDS, 0
        return 0

    function = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_int64, ctypes.c_int64)
    kept = [function(each) for each in (next_event, lambda *_: 0, clock)]
    sequencer.snd_seq_event_input, sequencer.snd_seq_get_queue_status, state.system.clock = map(
        system.function_address, kept
    )
    decode = libasound.library().snd_midi_event_decode
    sequencer.snd_midi_event_decode = system.function_address(decode)
    sequencer.input.client, sequencer.input.port = US
    sequencer.queue_time, state.rate = address(queue_time), RATE
    with libasound.decoder() as sequencer.decoder:
        assert loader.load(CALLBACKS).function("read_sequencer", 1)(address(state)) == errno.EIO
    return [
        (each.port, GONE if each.kind == EventKind.PORT_GONE else each.value >> 8 & 127, each.frame)
        for each in state.arrivals.events[: state.arrivals.written[0]]
    ]


def let_go_by(*happenings):
    """Which of three senders are released before one more note comes."""
    senders = KEYS, SAME_CLIENT, PADS
    queued = read(*(note(each, 60) for each in senders), *happenings, note((30, 0), 99))
    names = {port: sender for sender, (port, _, _) in zip(senders, queued, strict=False)}
    last = [key for _, key, _ in queued].index(99)
    assert len(names) == 3
    return {names[port] for port, key, _ in queued[:last] if key == GONE}


@pytest.mark.parametrize(
    ("happening", "senders"),
    [
        (news(PORT_EXIT, KEYS), {KEYS}),
        (news(CLIENT_EXIT, KEYS), {KEYS, SAME_CLIENT}),
        (news(UNSUBSCRIBED, PADS, US), {PADS}),
        (news(UNSUBSCRIBED, PADS, (129, 0)), set()),
        (news(PORT_EXIT, KEYS, source=PADS), set()),
        (errno.EINTR, set()),
        (errno.ENOSPC, {KEYS, SAME_CLIENT, PADS}),
    ],
)
def test_only_the_senders_concerned_are_let_go(happening, senders):
    assert let_go_by(happening) == senders


def test_ten_thousand_events_keep_their_order_and_the_kernels_stamps():
    ages = range(10_000, 0, -1)
    queued = read(*(note(KEYS, age % 128, QUEUE_SECONDS - age / 1000) for age in ages))
    assert [key for _, key, _ in queued] == [*(age % 128 for age in ages), GONE]
    wanted = [CLOCK_SECONDS * RATE - age * 48 for age in ages]
    assert [stamp for _, _, stamp in queued[:-1]] == pytest.approx(wanted, abs=1)


def test_senders_that_come_and_go_never_use_up_the_ports():
    senders = [(128 + number % 100, number // 100) for number in range(1, 300)]
    steps = [step for each in senders for step in (note(each, 60), news(PORT_EXIT, each))]
    assert {port for port, _, _ in read(*steps)} == {MAX_PORTS - 1}


def test_more_senders_than_ports_all_play():
    queued = read(*(note((20, number), number) for number in range(100)))
    assert [key for _, key, _ in queued[:100]] == list(range(100))
    assert {port for port, _, _ in queued} == set(range(OWN_PORT, MAX_PORTS))
