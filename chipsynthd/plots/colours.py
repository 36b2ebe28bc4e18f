"""The colour of each MIDI channel and track, for the plots and the audition screen alike."""

from chipsynthd.host.contention import Party

# All show on white and on black. Drums are red, like effects.
_COLOURS = (
    "#3b8ede", "#f28e2b", "#41ab5d", "#a974d6", "#1fbecf", "#c9b400", "#ee82c3", "#a9744f",
    "#8fc93a", "#f4695f", "#6468e8", "#0f9380", "#ffb385", "#8cc0ea", "#bd4fa0", "#7f8c2a",
)  # fmt: skip
_EFFECT_COLOUR = "#e5383b"


def colour_of(number: int) -> str:
    """Of a MIDI channel or a track, from 1."""
    return _COLOURS[(number - 1) % len(_COLOURS)]


def party_colour(party: Party) -> str:
    number = party.channel or party.track
    return _EFFECT_COLOUR if number is None else colour_of(number)
