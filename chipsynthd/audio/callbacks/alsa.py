"""The thread that reads ALSA's sequencer. Each sender gets one of the core's ports to itself."""

from chipsynthd.audio.callbacks.clock import clock_seconds, clock_stamp, signed_32
from chipsynthd.audio.callbacks.views import state_at
from chipsynthd.audio.records import (
    ADDRESSES,
    OWN_PORT,
    PORTS_PER_CLIENT,
    SYSTEM_CLIENT,
    Address,
    CallbackState,
    QueueTime,
    Sequencer,
    SequencerEvent,
)
from chipsynthd.core.queue import push, push_midi, room
from chipsynthd.model.events import MAX_PORTS, MIDI_BYTES, EventKind
from chipsynthd.native.intrinsics import address_of, call, load_acquire, record_at, widen
from chipsynthd.native.jit import export, kernel

_CLIENT_EXIT, _PORT_START, _PORT_EXIT, _PORT_UNSUBSCRIBED = 61, 63, 64, 67
_EINTR, _EAGAIN, _ENOSPC = 4, 11, 28  # as on Linux, wherever this is compiled
_WAIT_SECONDS = 0.001

_event_at = record_at(SequencerEvent)
_time_at = record_at(QueueTime)


@kernel
def _number(address: Address) -> int:
    return widen(address.client) * PORTS_PER_CLIENT + widen(address.port)


@kernel
def _in_seconds(time: QueueTime) -> float:
    return time.seconds + time.nanoseconds * 1e-9


@kernel
def _stamp(state: CallbackState, event: SequencerEvent) -> int:
    """The kernel's stamp, on the system's clock. The clocks are compared once for each batch."""
    sequencer, seconds = state.sequencer, _in_seconds(event.time)
    if seconds >= sequencer.queue_seconds:
        status = (sequencer.handle, sequencer.queue, sequencer.queue_status)
        call(sequencer.snd_seq_get_queue_status, status)
        now = clock_seconds(state, state.midi_time)
        sequencer.queue_seconds = _in_seconds(_time_at(sequencer.queue_time))
        sequencer.clock_ahead_seconds = now - sequencer.queue_seconds
    return int((seconds + sequencer.clock_ahead_seconds) * state.rate)


@kernel
def _await_room(state: CallbackState, events: int) -> None:
    while room(state.arrivals) < events and not load_acquire(state.sequencer.closing):
        call(state.system.sleep, (int(_WAIT_SECONDS * state.system.sleep_hz),))


@kernel
def _core_port(sequencer: Sequencer, sender: int) -> int:
    """When all are taken, further senders share OWN_PORT."""
    if not sequencer.core_ports[sender]:
        port = MAX_PORTS - 1
        while port > OWN_PORT and sequencer.ports_taken >> port & 1:
            port -= 1
        sequencer.core_ports[sender] = port
        sequencer.ports_taken |= 1 << port
    return widen(sequencer.core_ports[sender])


@kernel
def _let_go(state: CallbackState, first: int, count: int) -> None:
    """Of the keys and pedals of the senders at so many addresses."""
    sequencer = state.sequencer
    for sender in range(first, first + count):
        port = widen(sequencer.core_ports[sender])
        if port:
            _await_room(state, 1)
            push(state.arrivals, clock_stamp(state), EventKind.PORT_GONE.value, port, 0, 0)
            sequencer.core_ports[sender] = 0
            sequencer.ports_taken &= ~(1 << port)


@kernel
def _follow_announcement(state: CallbackState, event: SequencerEvent) -> None:
    sequencer, subject = state.sequencer, _number(event.subject)
    if event.kind == _PORT_START:
        sequencer.births[subject] += 1
    elif event.kind == _CLIENT_EXIT:
        _let_go(state, widen(event.subject.client) * PORTS_PER_CLIENT, PORTS_PER_CLIENT)
    elif event.kind == _PORT_EXIT or (
        event.kind == _PORT_UNSUBSCRIBED and _number(event.receiver) == _number(sequencer.input)
    ):
        _let_go(state, subject, 1)


@kernel
def _pass_on(state: CallbackState, event: SequencerEvent) -> None:
    sequencer = state.sequencer
    message = sequencer.message
    decoding = (sequencer.decoder, address_of(message), len(message), address_of(event))
    size = call(sequencer.snd_midi_event_decode, decoding)
    if size > 0:  # some kinds of event have no MIDI message
        stamp, port = _stamp(state, event), _core_port(sequencer, _number(event.source))
        _await_room(state, (size + MIDI_BYTES - 1) // MIDI_BYTES)
        push_midi(state.arrivals, stamp, port, message[:size])


@export
def read_sequencer(address: int) -> int:
    """Until `closing` is set and an event wakes it, or until an error, whose number it returns."""
    state = state_at(address)
    sequencer, error = state.sequencer, 0
    while not error and not load_acquire(sequencer.closing):
        reading = (sequencer.handle, address_of(sequencer.event))
        result = signed_32(call(sequencer.snd_seq_event_input, reading))
        if result >= 0:
            event = _event_at(sequencer.event[0])
            if event.source.client == SYSTEM_CLIENT:
                _follow_announcement(state, event)
            else:
                _pass_on(state, event)
        elif result == -_ENOSPC:  # the kernel has dropped all that it held, anyone's
            sequencer.overflows += 1
            _let_go(state, 0, ADDRESSES)
        elif result != -_EINTR and result != -_EAGAIN:
            error = -result
    _let_go(state, 0, ADDRESSES)
    return error
