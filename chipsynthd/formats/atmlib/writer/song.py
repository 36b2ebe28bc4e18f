"""ATMlib's `SongWriter`."""

from collections import Counter
from collections.abc import Sequence
from functools import cache, partial

from chipsynthd.arrange.machine import Arrangement, Machine, Role
from chipsynthd.arrange.performance import Note
from chipsynthd.arrange.thrift import LADDER, Thrift
from chipsynthd.formats.atmlib.song import check_song
from chipsynthd.formats.atmlib.writer.channel import Channel, Timed
from chipsynthd.formats.atmlib.writer.general_midi import KIT, PROGRAMS
from chipsynthd.formats.atmlib.writer.losses import losses_of
from chipsynthd.formats.atmlib.writer.source import song_source
from chipsynthd.formats.atmlib.writer.stroke import SILENCE
from chipsynthd.formats.atmlib.writer.timing import TEMPOS, Timing
from chipsynthd.formats.atmlib.writer.tracks import Line, Tracks, size_of
from chipsynthd.formats.atmlib.writer.voicing import TAIL_SECONDS, Placed, Voicing
from chipsynthd.formats.writers import Order, Product, SongWriter, Sounded, Written
from chipsynthd.model import atmlib as atm
from chipsynthd.model.errors import ChipsynthError
from chipsynthd.model.setup import Preset, Song

FLASH_BYTES = 28_672  # all that the boot loader leaves, which the game needs too
USUAL_BYTES = 3_500

_MODEST_BYTES = 1_150
_LANES_OF_ROLE = {
    Role.BASS: (atm.TRIANGLE, atm.SQUARE, atm.PULSE),
    Role.MELODY: (atm.PULSE, atm.SQUARE, atm.TRIANGLE),
    Role.HARMONY: (atm.SQUARE, atm.PULSE, atm.TRIANGLE),
    Role.DRUMS: (atm.SQUARE, atm.PULSE, atm.TRIANGLE),
}


def lanes_for(note: Note, preset: Preset, role: Role) -> Sequence[int]:
    assert preset.sound
    own = preset.sound.lanes.bit_length() - 1
    return _LANES_OF_ROLE[role] if note.is_stand_in and own != atm.NOISE else (own,)


def write(arrangement: Arrangement, thrift: Thrift, order: Order, packs: bool = True) -> Written:
    timing = Timing.of(arrangement, order.tick_hz, thrift.even_bars)
    voicing = Voicing(arrangement, timing, thrift)
    timed = [_timed(voicing, lane, timing) for lane in voicing.lanes]
    leader = next((lane for lane, commands in enumerate(timed) if commands), 0)
    timed[leader].insert(0, (0, [bytes((atm.SET_TEMPO, timing.tempo))]))
    ends = [_end(voicing, lane, timing) for lane in voicing.lanes]
    ends[leader] = max(ends[leader], timing.end)
    lines = [_line(timed[lane], lane, timing.loop, ends[lane]) for lane in range(atm.CHANNELS)]
    tracks = Tracks(lines, packs)
    cents = cache(voicing.cents)
    sounded = [
        Sounded(
            placed.note, lane, timing.heard_at(placed.tick), cents(placed.shape), placed.octaves
        )
        for lane, notes in enumerate(voicing.lanes)
        for placed in notes
    ]
    return Written(
        size=tracks.size,
        seconds=timing.length(timing.end),
        tick_hz=timing.hz,
        sounded=sounded,
        part_bytes=_part_bytes(tracks, voicing),
        product=partial(_product, tracks, order, timing.tempo),
        losses=_losses(arrangement, voicing, timing, thrift),
    )


def _timed(voicing: Voicing, lane: list[Placed], timing: Timing) -> list[Timed]:
    """A loop that begins in a rest must silence what its own end left sounding."""
    timed = [
        (placed.tick + tick, commands)
        for placed in lane
        for tick, commands in voicing.strokes[placed.shape].commands
    ]
    if lane and timing.loop is not None and all(placed.tick != timing.loop for placed in lane):
        timed.append((timing.loop, SILENCE))
        timed.sort(key=lambda each: each[0])
    return timed


def _end(voicing: Voicing, lane: list[Placed], timing: Timing) -> int:
    if not lane:
        return 0
    return (
        lane[-1].tick + voicing.strokes[lane[-1].shape].end if timing.loop is None else timing.end
    )


def _line(timed: list[Timed], lane: int, loop: int | None, end: int) -> Line:
    channel = Channel(lane == atm.NOISE)
    if loop is None or not timed:
        return Line(channel.play(timed, 0, end), [])
    once = channel.play([each for each in timed if each[0] < loop], 0, loop)
    return Line(once, channel.loop([each for each in timed if each[0] >= loop], loop, end))


def _part_bytes(tracks: Tracks, voicing: Voicing) -> dict[int, int]:
    """The parts on a channel share its bytes by how many notes each has."""
    shares = Counter[int]()
    for lane, notes in enumerate(voicing.lanes):
        size = sum(size_of(track) for track in tracks.tracks if track.lane == lane)
        for part, count in Counter(placed.note.part for placed in notes).items():
            shares[part] += size * count // len(notes)
    return dict(shares)


def _losses(
    arrangement: Arrangement, voicing: Voicing, timing: Timing, thrift: Thrift
) -> dict[str, list[str]]:
    notes = [placed.note for lane in voicing.lanes for placed in lane]
    longest = {note.preset: note for note in sorted(notes, key=lambda note: note.end - note.start)}
    presets, losses = arrangement.performance.presets, {}
    for name, note in sorted(longest.items()):
        script, seconds = voicing.script(note), note.end - note.start
        seconds = max(seconds, TAIL_SECONDS) if note.one_shot else seconds
        if words := losses_of(presets[name], script, timing.hz, thrift.plainness, seconds):
            losses[name] = words
    return losses


def _product(tracks: Tracks, order: Order, tempo: int) -> Product:
    source = order.credits.source
    if tracks.size > FLASH_BYTES:
        message = f"the song is {tracks.size - FLASH_BYTES:,} bytes more than an Arduboy can hold"
        raise ChipsynthError(message, source, remedy="shorten it, or leave out some parts")
    checked = check_song(order.name, tracks.image(), source)
    song = Song(atm.ENGINE.name, checked.data, warnings=tuple(checked.warnings))
    return Product(song, {".h": song_source(tracks, order.name, order.credits, tempo)})


WRITER = SongWriter(
    Machine(atm.OSCILLATORS, lanes_for),
    write,
    usual_bytes=USUAL_BYTES,
    most_bytes=FLASH_BYTES,
    usual_thrift=next(step for step, thrift in enumerate(LADDER) if not thrift.fills),
    modest_bytes=_MODEST_BYTES,
    tick_rates=TEMPOS,
    programs=PROGRAMS,
    kit=KIT,
)
