"""The engine's side of a native song: loading it, passing calls on, and mixing it."""

from chipsynthd.engine.expression import RAMP_SECONDS, note_hz
from chipsynthd.engine.mixer import ramp_to
from chipsynthd.engine.notes import connect, cut_note, stop_note
from chipsynthd.engine.views import active_note, bank_at, note_on_lane, operate, preset_at
from chipsynthd.model.events import SONG_HEADER
from chipsynthd.model.layout import Record
from chipsynthd.model.rack import POWER_UP, SONG_LEFT, SONG_RIGHT, Call, Owner
from chipsynthd.model.setup import KEYS
from chipsynthd.model.tables import DIRECT_PART, NONE
from chipsynthd.native.intrinsics import address_of, copy_record, record_at
from chipsynthd.native.jit import kernel

# A song at its very loudest, which swings by 2, stays under the limiter's threshold.
SONG_GAIN = 0.35

_header_at = record_at(SONG_HEADER)
_HEADER_BYTES = SONG_HEADER.itemsize


@kernel
def connect_song(engine: Record) -> None:
    source = engine.song_source
    if source == NONE or not engine.racks[source].song.sounding:
        return
    stereo = engine.racks[source].song.stereo
    gain = SONG_GAIN * bank_at(engine.bank_address).gains[source]
    for side in range(1 + stereo):
        mixing = note_on_lane(engine, source, SONG_LEFT + side).mixing
        strip = connect(engine, source, SONG_LEFT + side, DIRECT_PART).strip
        left, right = gain * (side == 0), gain * (side == stereo)
        ramp_to(strip, left, right, engine.now, int(RAMP_SECONDS * engine.rate) * mixing)


@kernel
def call_song(engine: Record, call: int, argument: int) -> None:
    source = engine.song_source
    if source == NONE:
        return
    operate(engine, source, engine.units[source].call_song, call, argument, 0)
    connect_song(engine)


@kernel
def silence_song(engine: Record) -> None:
    """More than the driver's StopAll, which leaves a pause in force and a sample playing."""
    call_song(engine, Call.UNPAUSE.value, 0)
    call_song(engine, Call.STOP_ALL.value, 0)
    call_song(engine, Call.STOP_SAMPLE.value, 0)


@kernel
def load_song(engine: Record, address: int) -> None:
    if engine.song_source != NONE:
        silence_song(engine)
        engine.racks[engine.song_source].song.sounding = 0
        for lane in range(SONG_LEFT, SONG_RIGHT + 1):
            cut_note(engine, note_on_lane(engine, engine.song_source, lane))
    header = _header_at(address)
    engine.song_source = header.source
    rack = engine.racks[header.source]
    rack.song.address, rack.song.size = address + _HEADER_BYTES, header.size
    rack.song.loops = header.loops
    rack.voices[SONG_LEFT].stream.filter_address = address_of(engine.filter)
    call_song(engine, Call.INIT.value, POWER_UP)


@kernel
def driver_call(engine: Record, call: int, argument: int) -> None:
    """A call from outside. The two that stop effects reach live ones as well."""
    if call >= Call.PLAY_GUEST.value:
        return
    call_song(engine, call, argument)
    chosen = NONE
    for index in range(engine.active_count):
        note = active_note(engine, index)
        claim = note.request.claim
        if note.playing and call == Call.STOP_ALL.value:
            stop_note(engine, note)
        elif note.playing and claim.owner == Owner.EFFECT.value and claim.priority == argument:  # noqa: SIM102
            if chosen == NONE or note.lane > active_note(engine, chosen).lane:
                chosen = index
    if call == Call.STOP_EFFECT.value and chosen != NONE:
        stop_note(engine, active_note(engine, chosen))


@kernel
def takes_guest(engine: Record, request: Record) -> bool:
    """While a song plays, effects for its engine fight it for its own chip."""
    is_effect = request.claim.owner == Owner.EFFECT.value
    song = engine.racks[request.source].song
    return is_effect and request.source == engine.song_source and song.takes_guests != 0


@kernel
def send_guest(engine: Record, request: Record) -> None:
    guest, preset = engine.racks[request.source].song.guest, preset_at(request.preset_address)
    copy_record(guest.claim, request.claim)
    guest.code_address, guest.code_size = request.code_address, preset.code_size
    guest.generation_bit, guest.hz = request.generation_bit, note_hz(request.pitch)
    guest.tick_hz, guest.release_frames = preset.tick_hz, preset.release_frames
    guest.one_shot, guest.tag = request.one_shot, request.claim.part * KEYS + request.claim.key
    call_song(engine, Call.PLAY_GUEST.value, 0)


@kernel
def release_guests(engine: Record, part: int, key: int) -> None:
    if engine.song_source != NONE and engine.racks[engine.song_source].song.generation_bits:
        call_song(engine, Call.RELEASE_GUEST.value, part * KEYS + key)


@kernel
def silence_guests(engine: Record, part: int) -> None:
    if engine.song_source != NONE and engine.racks[engine.song_source].song.generation_bits:
        call_song(engine, Call.STOP_GUESTS.value, part)
