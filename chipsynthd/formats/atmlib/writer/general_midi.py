"""The factory presets that stand for General MIDI's programs and drums."""

KIT = "atmlib/noise-drums"

# From each of these programs up to the next.
_FAMILIES = {
    0: "piano",
    6: "pluck",  # harpsichord and clavinet
    8: "mallet",
    11: "vibes",
    12: "mallet",
    16: "square",  # organs
    20: "pulse",  # reed organs
    24: "pluck",  # guitars
    29: "pulse",  # overdriven ones
    32: "bass",
    36: "slap-bass",
    38: "bass",
    40: "lead",  # solo strings
    42: "square",  # and the low ones
    45: "pluck",  # pizzicato and harp
    47: "mallet",  # timpani
    48: "square",  # ensembles and choirs
    55: "pluck",  # orchestra hit
    56: "pulse",  # brass
    64: "lead",  # reeds
    71: "square",  # clarinet
    72: "flute",  # pipes
    80: "square",
    81: "lead",
    88: "pad",
    96: "vibes",  # synth effects
    104: "pluck",  # plucked folk instruments
    108: "mallet",
    109: "pulse",  # bagpipe, fiddle and shanai
    112: "mallet",  # bells and tuned drums
    119: "noise",  # reverse cymbal and sound effects
    123: "flute",  # bird
    124: "stutter",  # telephone
    125: "engine",  # helicopter
    126: "noise",  # applause
    127: "explosion",
}

PROGRAMS = tuple(
    f"atmlib/{_FAMILIES[max(first for first in _FAMILIES if first <= program)]}"
    for program in range(128)
)
