"""Presets as sound effects for `playSfx`, in a C header."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path

from chipsynthd.arrange.performance import Note
from chipsynthd.formats.atmlib.bare_track import channel_constant
from chipsynthd.formats.atmlib.preset import MAX_SECONDS
from chipsynthd.formats.atmlib.writer import pitch, source
from chipsynthd.formats.atmlib.writer.channel import Channel
from chipsynthd.formats.atmlib.writer.losses import losses_of
from chipsynthd.formats.atmlib.writer.script import Script
from chipsynthd.formats.atmlib.writer.song import FLASH_BYTES
from chipsynthd.formats.atmlib.writer.spans import Phrasing, spans_of
from chipsynthd.formats.atmlib.writer.stroke import Care, Stroke
from chipsynthd.formats.atmlib.writer.timing import TEMPOS, tick_hz_of
from chipsynthd.formats.atmlib.writer.voicing import MAX_SUM, key_range, release_seconds, script_of
from chipsynthd.formats.exporting import OwnSound
from chipsynthd.model import atmlib as atm
from chipsynthd.model.errors import ChipsynthError, Place, Problem
from chipsynthd.model.setup import Preset

HELD_SECONDS = 0.5  # of a sound that waits for its key to come up

_CARE = Care(plainness=0, cents=2.0)


def export_effects(
    path: Path, sounds: Sequence[OwnSound], note: int, tempo: int | None, warnings: list[Problem]
) -> dict[str, bytes]:
    """With no `tempo`, each keeps its own. `note` is the pitch of those that have none."""
    if tempo is not None and tempo not in TEMPOS:
        remedy = f"use {TEMPOS[0]} to {TEMPOS[-1]}"
        raise ChipsynthError(f"ATMlib cannot tick at {tempo} Hz", remedy=remedy)
    names: list[str] = []
    body: list[str] = []
    for sound in sounds:
        preset = replace(sound.preset, gain_db=sound.gain_db)
        place = Place(preset.file, preset.line)
        script, losses = script_of(preset.sound), list[str]()
        commands = track_of(preset, sound.pitches(note)[0], tempo or script.tick_hz, losses)
        if (size := sum(map(len, commands))) > FLASH_BYTES:
            message = f"{preset.name} takes {size:,} bytes, which is more than an Arduboy can hold"
            raise place.error(message, "shorten its script")
        warnings += [place.problem(f"{preset.name}: {loss}") for loss in losses]
        names.append(next(name for name in _names(preset) if name not in names))
        body += ["", source.comment(f"{preset.name}: {preset.description}".removesuffix(": "))]
        body.append(f"enum {{ {channel_constant(names[-1])} = {script.wave} }};")
        body += source.array(names[-1], source.command_rows(commands, script.wave))
    if tempo is None:
        message = "each ATMlib effect sets its own tempo, and one tempo serves all channels"
        warnings.append(Problem(message, path, remedy="give your song's with --tick-hz"))
    remarks = [
        "Sound effects for ATMlib, written by chipsynthd. Each has a constant for its channel:",
        f"ATM.playSfx({names[0]}, {channel_constant(names[0])});",
    ]
    return {".h": source.header(source.c_name(path.stem, "effects"), remarks, body)}


def _names(preset: Preset) -> Iterator[str]:
    own = preset.name.partition("/")[2]
    return (source.c_name(own, "sfx" if copy == 1 else f"{copy}_sfx") for copy in count(1))


def track_of(preset: Preset, key: float, tempo: int, losses: list[str]) -> list[bytes]:
    """It waits a tick first, since a new tempo takes effect only from the next one."""
    script, hz = script_of(preset.sound), tick_hz_of(tempo)
    phrasing = _phrasing(preset, script, hz)
    note = Note(0, 0, preset.name, 0, 0.0, 0.0, _in_range(key, script, losses))
    knot = pitch.Knot(0, pitch.nearest_note(note.pitch))
    spans = spans_of(note, script, [knot], phrasing, hz, _CARE.plainness)
    scale = wanted = 10 ** (preset.gain_db / 20)
    stroke = Stroke(spans, script.wave, scale, _CARE)
    while (peak := max(stroke.ceiling, default=0)) > MAX_SUM:
        scale *= MAX_SUM / peak
        stroke = Stroke(spans, script.wave, scale, _CARE)
    losses += losses_of(preset, script, hz, _CARE.plainness, min(phrasing.held / hz, MAX_SECONDS))
    if (less_db := 20 * math.log10(wanted / scale)) >= 1:
        losses.append(f"it is {less_db:.0f} dB quieter, as a louder sound would wrap")
    if phrasing.held < math.inf:
        losses.append(f"an effect has no key, so it is let go after {phrasing.held / hz:.1f} s")
    if len(stroke.ceiling) >= MAX_SECONDS * hz - 1:
        losses.append(f"it is cut after {MAX_SECONDS:.0f} s")
    commands = Channel(script.wave == atm.NOISE).play(stroke.commands, -1, stroke.end)
    return [bytes((atm.SET_TEMPO, tempo)), *commands, bytes([atm.STOP_CHAN])]


def _phrasing(preset: Preset, script: Script, hz: float) -> Phrasing:
    """A script that comes to rest is heard to its end."""
    most = round(MAX_SECONDS * hz)
    if not script.sustains:
        return Phrasing(math.inf, most + 1, most)
    last = script.held[-1]
    held = max(round(max(0 if last.is_over else last.tick / script.tick_hz, HELD_SECONDS) * hz), 1)
    release = release_seconds(preset)
    cut = most if release is None else min(held + round(release * hz), most)
    return Phrasing(held, cut + 1, cut)


def _in_range(key: float, script: Script, losses: list[str]) -> float:
    low, high = key_range(script) or (key, key)
    octaves = max(math.ceil((low - key) / 12), 0) + min(math.floor((high - key) / 12), 0)
    if octaves:
        way = "up" if octaves > 0 else "down"
        losses.append(f"it is moved {way} {12 * abs(octaves)} semitones, into the Arduboy's range")
    return key + 12 * octaves
