"""The core's side of a native song: loading it, passing calls on, and mixing it."""

from chipsynthd.core.expression import RAMP_SECONDS, note_hz
from chipsynthd.core.mixer import ramp_to
from chipsynthd.core.notes import connect, cut_note, stop_note
from chipsynthd.core.views import active_note, note_on_lane, operate, preset_at, setup_at
from chipsynthd.model.core import Core, Request
from chipsynthd.model.events import SongHeader
from chipsynthd.model.rack import POWER_UP, SONG_LEFT, SONG_RIGHT, Call, Owner
from chipsynthd.model.setup import KEYS
from chipsynthd.model.setup_image import DIRECT_PART, NONE
from chipsynthd.native.intrinsics import address_of, copy_record, record_at
from chipsynthd.native.jit import kernel

# A song at its very loudest, which swings by 2, stays under the limiter's threshold.
SONG_GAIN = 0.35

_header_at = record_at(SongHeader)
_HEADER_BYTES = SongHeader.dtype.itemsize


@kernel
def _connect_side(core: Core, lane: int, left: float, right: float) -> None:
    is_heard = note_on_lane(core, core.song_engine, lane).mixing
    strip = connect(core, core.song_engine, lane, DIRECT_PART).strip
    ramp_to(strip, left, right, 0.0, core.now, int(RAMP_SECONDS * core.rate) if is_heard else 0)


@kernel
def connect_song(core: Core) -> None:
    engine = core.song_engine
    if engine == NONE or not core.racks[engine].song.sounding:
        return
    stereo = core.racks[engine].song.stereo
    gain = SONG_GAIN * setup_at(core.setup_address).gains[engine]
    if stereo:
        _connect_side(core, SONG_LEFT, gain, 0.0)
        _connect_side(core, SONG_RIGHT, 0.0, gain)
    else:
        _connect_side(core, SONG_LEFT, gain, gain)


@kernel
def call_song(core: Core, call: int, argument: int) -> None:
    engine = core.song_engine
    if engine == NONE:
        return
    operate(core, engine, core.links[engine].call_song, (call, argument))
    connect_song(core)


@kernel
def silence_song(core: Core) -> None:
    """More than the driver's StopAll, which leaves a pause in force and a sample playing."""
    call_song(core, Call.UNPAUSE.value, 0)
    call_song(core, Call.STOP_ALL.value, 0)
    call_song(core, Call.STOP_SAMPLE.value, 0)


@kernel
def load_song(core: Core, address: int) -> None:
    if core.song_engine != NONE:
        silence_song(core)
        core.racks[core.song_engine].song.sounding = 0
        for lane in range(SONG_LEFT, SONG_RIGHT + 1):
            cut_note(core, note_on_lane(core, core.song_engine, lane))
    header = _header_at(address)
    core.song_engine = header.engine
    rack = core.racks[header.engine]
    rack.song.address, rack.song.size = address + _HEADER_BYTES, header.size
    rack.song.loops = header.loops
    rack.voices[SONG_LEFT].stream.filter_address = address_of(core.filter)
    call_song(core, Call.INIT.value, POWER_UP)


@kernel
def driver_call(core: Core, call: int, argument: int) -> None:
    """A call from outside. The two that stop effects reach live ones as well."""
    if call >= Call.PLAY_GUEST.value:
        return
    call_song(core, call, argument)
    chosen = NONE
    for index in range(core.active_count):
        note = active_note(core, index)
        claim = note.request.claim
        if note.playing and call == Call.STOP_ALL.value:
            stop_note(core, note)
        elif note.playing and claim.owner == Owner.EFFECT.value and claim.priority == argument:  # noqa: SIM102
            if chosen == NONE or note.lane > active_note(core, chosen).lane:
                chosen = index
    if call == Call.STOP_EFFECT.value and chosen != NONE:
        stop_note(core, active_note(core, chosen))


@kernel
def takes_guest(core: Core, request: Request) -> bool:
    """While a song plays, effects for its engine fight it for its own chip."""
    is_effect = request.claim.owner == Owner.EFFECT.value
    song = core.racks[request.engine].song
    return is_effect and request.engine == core.song_engine and song.takes_guests != 0


@kernel
def send_guest(core: Core, request: Request) -> None:
    guest, preset = core.racks[request.engine].song.guest, preset_at(request.preset_address)
    copy_record(guest.claim, request.claim)
    guest.code_address, guest.code_size = request.code_address, preset.code_size
    guest.generation_bit, guest.hz = request.generation_bit, note_hz(request.pitch)
    guest.tick_hz, guest.release_frames = preset.tick_hz, preset.release_frames
    guest.one_shot, guest.tag = request.one_shot, request.claim.part * KEYS + request.claim.key
    call_song(core, Call.PLAY_GUEST.value, 0)


@kernel
def release_guests(core: Core, part: int, key: int) -> None:
    if core.song_engine != NONE and core.racks[core.song_engine].song.generation_bits:
        call_song(core, Call.RELEASE_GUEST.value, part * KEYS + key)


@kernel
def silence_guests(core: Core, part: int) -> None:
    if core.song_engine != NONE and core.racks[core.song_engine].song.generation_bits:
        call_song(core, Call.STOP_GUESTS.value, part)
