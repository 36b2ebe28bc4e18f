"""What the core and an engine both see. docs/adding-an-engine.md explains its use.

A *rack* is all the chips of one engine. A *lane* is one hardware channel, numbered
`chip * lanes_per_chip + channel`, and each lane has one voice and one slot of the allocator.
"""

from enum import IntEnum

from chipsynthd.model.records import F64, I16, I32, I64, U8, Array, Record, array
from chipsynthd.model.stream import Stream

MAX_CHIPS = 16
MAX_LANES_PER_CHIP = 9
MAX_LANES = MAX_CHIPS * MAX_LANES_PER_CHIP
# A native song plays through two more voices. A mono song uses only the first.
SONG_LEFT = MAX_LANES
SONG_RIGHT = MAX_LANES + 1
RACK_VOICES = MAX_LANES + 2

MAX_KNOBS = 8
UNTOUCHED = -1
MAX_OPTIONS = 4

VOICE_GAIN = 0.32  # puts General MIDI songs near -20 dBFS RMS, with their peaks mostly unlimited
MIN_HZ = 0.5
MAX_HZ = 30_000.0


class Call(IntEnum):
    """What can be asked of a song player. All take the first seven; the rest are HandyMusic's."""

    INIT = 0  # stop and reset. With POWER_UP, a new image is in `song.address`
    PLAY_MUSIC = 1  # from the top
    STOP_MUSIC = 2
    STOP_ALL = 3
    PAUSE = 4
    UNPAUSE = 5
    WAKE = 6  # nothing, but a player that has gone quiet runs again
    PLAY_EFFECT = 7  # its number in the song's effects block
    STOP_EFFECT = 8  # its priority
    LOAD_MUSIC = 9  # the number of a song in the project, which then plays
    PLAY_SAMPLE = 10  # its number in the project
    DISABLE_WRITEBACK = 11  # a channel
    ENABLE_WRITEBACK = 12
    SAMPLE_START = 13  # lend channel 0 as a sample does, but with no data
    SAMPLE_END = 14
    PLAY_GUEST = 15  # fire `song.guest`, an effect from a bank
    RELEASE_GUEST = 16  # its key is up: the argument is its `tag`
    STOP_GUESTS = 17  # all those of one part
    STOP_SAMPLE = 18  # which the driver's own calls leave playing


POWER_UP = 1


class Owner(IntEnum):
    """Who holds a lane."""

    NOBODY = 0
    TRACK = 1  # music pinned to the lane, or a song's own channel
    POOLED = 2  # music that takes any lane
    EFFECT = 3


class Notice(IntEnum):
    START = 1
    RELEASE = 2
    END = 3
    STEAL = 4  # comes just before the winner's START; the `rival` fields are the loser's
    DROP = 5  # the `rival` fields are those of the sound that kept the lane, if there is one
    FAULT = 6  # `key` indexes the engine's fault messages, and `detail` is the address
    MIDI = 7  # in the core's own journal: `detail` holds the message, status byte lowest


LIVE, IN_SONG = 0, 1  # whose chips a lane is on: those played from MIDI, or the song's own
LOST_TICK = -2  # in place of a lane, in a DROP: the rival became the one effect of that tick
GROUP_PARTS = 17  # each group's MIDI channels, and one part for effects that are fired by name
SONG_PART = -1  # in place of a MIDI channel, for a song's own tracks and effects


class Claim(Record):
    """One request for a lane, or its present holder."""

    owner: I64
    priority: I64  # 1 to 255. 0 is a free lane
    part: I64  # the MIDI channel from 0 plus GROUP_PARTS for each earlier group, or SONG_PART
    key: I64  # the MIDI key; in a song, the effect's number or the nearest key, or -1
    preset_id: I64  # 0 for a song's own sounds
    age: I64  # a larger one is younger
    released: I64


class Pool(Record):
    slots: Array[Claim] = array(MAX_LANES)
    reserved: Array[U8] = array(MAX_LANES)  # some track is pinned here
    chips: I64
    lanes_per_chip: I64
    grants: I64


JOURNAL_SIZE = 4096


class Entry(Record):
    frame: I64
    preset_id: I64
    rival_preset_id: I64
    detail: I32
    kind: U8
    in_song: U8  # the lane is one of the song's own chip
    owner: U8
    rival_owner: U8
    lane: I16
    part: I16  # without the group
    key: I16
    priority: I16
    rival_part: I16
    rival_key: I16
    rival_priority: I16


class Journal(Record):
    """A ring that overwrites its oldest entries, so no reader holds up the audio thread."""

    entries: Array[Entry] = array(JOURNAL_SIZE)
    written: Array[I64] = array(1)
    steals: I64
    drops: I64


class Voice(Record):
    stream: Stream
    code_address: I64  # the bytes that the preset compiled to. They never change or move
    code_size: I64
    hz: F64  # MIN_HZ to MAX_HZ, with tuning, bend, vibrato and glide all in it
    bend: F64  # only the part of that which is not the key's, as a ratio: for unpitched sounds
    knobs: Array[I16] = array(MAX_KNOBS)  # 0 to 127, or UNTOUCHED for the preset's own value
    sounding: I64  # set before `start`. The engine clears it when the sound is over


class RackSettings(Record):
    chips: I64
    on_tick: I64
    hardware_pitch: I64
    original_rate: I64
    one_effect_per_tick: I64
    shared_loop: I64
    raw_output: I64
    mono: I64
    highpass_hz: F64
    lowpass_hz: F64  # 0 for none
    # For each of the engine's own options, the index of the choice.
    options: Array[I64] = array(MAX_OPTIONS)


class Guest(Record):
    """An effect from a bank, on its way to a song's chip."""

    claim: Claim
    code_address: I64
    code_size: I64
    generation_bit: I64
    hz: F64
    tick_hz: I64
    one_shot: I64
    release_frames: I64  # how long it may go on after its key is up
    tag: I64


class SongState(Record):
    address: I64  # of the image, which never changes or moves
    size: I64
    loops: I64  # times round before it ends. 0 is for ever
    muted: I64  # a bit for each of the song's channels
    sounding: I64  # the player's: set from PLAY_MUSIC until there is nothing left to hear
    music_on: I64  # the player's: the music has begun and not ended, whatever else sounds
    paused: I64  # the player's
    stereo: I64  # the player's: it writes SONG_RIGHT too
    takes_guests: I64  # the player's: effects are to be sent to it
    generation_bits: I64  # the player's: those of the setups that guests still read
    guest: Guest
    pool: Pool  # who holds the song's channels


class Rack(Record):
    voices: Array[Voice] = array(RACK_VOICES)
    pool: Pool
    settings: RackSettings
    song: SongState
    journal: Journal
    rate: I64
    span_start: I64  # the absolute number of the frame at position 0
    now: I64  # the absolute frame of the operation in progress; for `render`, of `begin`


# Every engine's unit exports these, each as `(rack_address, state_address, ...) -> 0`.
OPERATIONS = ("start", "release", "stop", "tick", "render", "call_song", "render_song")
