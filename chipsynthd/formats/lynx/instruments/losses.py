"""What a musician should know of how a preset came out, in words."""

from collections.abc import Mapping

from chipsynthd.formats.lynx.instruments.grouping import Notes
from chipsynthd.formats.lynx.instruments.live import Live
from chipsynthd.formats.lynx.instruments.loudness import is_clipped, ratio_of
from chipsynthd.formats.lynx.instruments.target import depth_cents
from chipsynthd.formats.lynx.instruments.terms import Played, Style, Use

_NOTICED_DB = 6.0
_NOTICED_CENTS = 30.0
_NOTICED_DRUM_CENTS = 200.0
_DRUM_PITCHES = 6  # as many as a kit has toms
_NOTICED_SPEED = 0.15
_NOTICED_VIBRATO_CENTS = 8.0
_NOTICED_GAIN_DB = -3.0


def lasting_losses(live: Live, style: Style, gain_db: float) -> list[str]:
    """Those that no copy mends."""
    losses = [f"it loses {knob}" for knob in live.knobs.lost]
    shape = live.held
    if abs(shape.speed - 1) > _NOTICED_SPEED:
        losses.append(f"what repeats in it runs at {shape.speed:.0%} of its speed")
    if _NOTICED_VIBRATO_CENTS <= (depth := depth_cents(shape.pitches)) <= style.vibrato_cents:
        losses.append(f"it loses its vibrato of {depth:.0f} cents")
    waveform = int(shape.waveforms.values[shape.waveforms.place(int(shape.levels.values.argmax()))])
    softened = live.peak * ratio_of(gain_db)
    is_changed = is_clipped(live.peak, waveform) and not is_clipped(softened, waveform)
    if gain_db <= _NOTICED_GAIN_DB and is_changed:
        losses.append(f"its tone is rounder, as at {gain_db:.0f} dB its wave no longer clips")
    return losses


def losses_of(live: Live, notes: Notes, played: Mapping[Use, Played], style: Style) -> list[str]:
    losses = lasting_losses(live, style, max(notes, key=notes.__getitem__).gain_db)
    is_tune = (
        any(use.held_ticks for use in notes) or len({use.pitch for use in notes}) > _DRUM_PITCHES
    )
    total = sum(notes.values())
    for field, limit, words in (
        ("cents", _NOTICED_CENTS if is_tune else _NOTICED_DRUM_CENTS, "cents from its pitch"),
        ("level_db", _NOTICED_DB, "dB from its level"),
    ):
        errors = {use: getattr(played[use], field) for use in notes}
        if count := sum(notes[use] for use, error in errors.items() if error > limit):
            worst = max(errors.values())
            losses.append(f"{count} of {total} notes stray by up to {worst:.0f} {words}")
    return losses
