"""A bank's Lynx presets as files for the real driver: SASS, an effects block and raw samples."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from chipsynthd.formats.bank.fields import BANK
from chipsynthd.formats.document import named_file
from chipsynthd.formats.ledger import identity
from chipsynthd.formats.load import load
from chipsynthd.formats.lynx.importer import EFFECTS_KIT, unique_names
from chipsynthd.formats.lynx.instruments.catalogue import Catalogue, Offer
from chipsynthd.formats.lynx.instruments.make import symbol_of
from chipsynthd.formats.lynx.preset import build
from chipsynthd.formats.lynx.samples import read_sample
from chipsynthd.formats.lynx.sass.compiler import effects_block
from chipsynthd.formats.lynx.sass.sounds import write_sounds
from chipsynthd.formats.lynx.sound_check import USUAL_TICK_HZ
from chipsynthd.formats.yaml import Values, read_yaml
from chipsynthd.model.errors import ChipsynthError, Problem
from chipsynthd.model.handymusic import MAX_SOUNDS
from chipsynthd.model.lynx import ENGINE
from chipsynthd.model.setup import KitKey, Preset

DEFAULT_PRIORITY = 100


@dataclass
class _Entry:
    preset: Preset
    values: Values
    symbol: str
    keys: list[KitKey]  # of the bank's kits that play it
    is_drum: bool  # a song may play it, though it is in a kit
    catalogue: Catalogue = field(init=False)

    def pitches(self, note: int) -> list[float]:
        """That of each of its keys, or else its own."""
        own = note + self.preset.transpose if self.preset.note is None else self.preset.note
        notes = [key.note for key in self.keys] or [None]
        found = (own if each is None else each + self.preset.transpose for each in notes)
        return list(dict.fromkeys(found))


_Listed = tuple[_Entry, Offer]


def export_bank(
    path: Path, note: int, base: int | None, warnings: list[Problem], tick_hz: int = USUAL_TICK_HZ
) -> dict[str, bytes]:
    """The files, by what follows their common name.

    A preset with a priority is an effect, and any other an instrument. A kit's sounds are both,
    after the others. If there are no effects, all are written both ways. `note` is the pitch of
    those that have none of their own.
    """
    entries, samples = [], {}
    for entry in _read_bank(path, warnings):
        if entry.values["sample"] is not None:
            samples[f"-{entry.symbol}.raw"] = read_sample(named_file(entry.values, "sample"))
            continue
        gain_db = entry.preset.gain_db + (entry.keys[0].gain_db if len(entry.keys) == 1 else 0)
        entry.catalogue = Catalogue(entry.preset, build(entry.values), gain_db, tick_hz)
        entries.append(entry)
    ranked = [entry for entry in entries if entry.preset.priority]
    ranked += [entry for entry in entries if entry.keys and not entry.preset.priority]
    effects = [_effect(entry, note) for entry in _limited(ranked or entries)]
    instruments = _instruments(entries, note, warnings)
    for entry in entries:
        messages = (f"{entry.preset.name}: {loss}" for loss in entry.catalogue.losses)
        warnings += [entry.values.problem(None, message) for message in messages]

    files = {}
    if effects:
        block = effects_block(path, [offer.sound for _, offer in effects], base, warnings)
        files = block.files() | {"-effects.sass": _script(effects)}
    if instruments:
        script = {"-instruments.sass": _script(instruments)}
        files = files | script if ranked else script | files  # `-o x.sass` takes the first
    return files | samples


def _limited(entries: list[_Entry]) -> list[_Entry]:
    if len(entries) > MAX_SOUNDS:
        values = entries[MAX_SOUNDS].values
        raise values.error(None, f"the driver takes {MAX_SOUNDS} sounds", "split the bank")
    return entries


def _effect(entry: _Entry, note: int) -> _Listed:
    priority = entry.keys and entry.keys[0].priority
    priority = priority or entry.preset.priority or DEFAULT_PRIORITY
    sound = entry.catalogue.effect(entry.pitches(note)[0])
    return entry, Offer(replace(sound, name=entry.symbol, priority=priority))


def _instruments(entries: list[_Entry], note: int, warnings: list[Problem]) -> list[_Listed]:
    """Copies come last, so that they take no preset's number or name."""
    plain = [entry for entry in entries if not entry.keys and not entry.preset.priority]
    chosen = [*_limited(plain), *(entry for entry in entries if entry.is_drum)][:MAX_SOUNDS]
    hits = [bool(entry.keys) and len(entry.pitches(note)) == 1 for entry in chosen]
    wishes = []
    for entry, is_hit in zip(chosen, hits, strict=True):
        pitches = entry.pitches(note)
        keys = pitches if entry.keys else None
        wishes.append((0, 0) if is_hit else entry.catalogue.plan(keys, pitches[0]))
    counts = _granted(wishes, MAX_SOUNDS - len(chosen))
    if missing := sum(most for _, most in wishes) - sum(counts):
        message = f"{missing} copies are left out, as the driver takes {MAX_SOUNDS} instruments"
        warnings.append(Problem(message, chosen[0].preset.file, remedy="split the bank"))
    firsts, copies = [], []
    for entry, is_hit, count in zip(chosen, hits, counts, strict=True):
        catalogue = entry.catalogue
        offers = [catalogue.hit(entry.pitches(note)[0])] if is_hit else catalogue.instruments(count)
        firsts.append((entry, offers[0]))
        copies += [(entry, offer) for offer in offers[1:]]
    listed = firsts + copies
    names = unique_names(entry.symbol + offer.sound.name for entry, offer in listed)
    return [
        (entry, offer._replace(sound=replace(offer.sound, name=name)))
        for (entry, offer), name in zip(listed, names, strict=True)
    ]


def _granted(wishes: Sequence[tuple[int, int]], room: int) -> list[int]:
    """How many copies each gets: those for its keys, and then if there is room all the rest."""
    counts = [0] * len(wishes)
    for wanted in zip(*wishes, strict=True):
        for at, count in enumerate(wanted):
            if count - counts[at] <= room:
                room, counts[at] = room - (count - counts[at]), count
    return counts


def _script(listed: Sequence[_Listed]) -> bytes:
    sounds = [offer.sound for _, offer in listed]
    advice = {offer.sound.name: offer.advice for _, offer in listed}
    return write_sounds(
        sounds, [entry.values["description"] for entry, _ in listed], advice
    ).encode()


def _read_bank(path: Path, warnings: list[Problem]) -> list[_Entry]:
    """The bank's own Lynx sounds, in its order."""
    loaded = load("default", [path], cached=True)
    presets: dict[str, Values] = {}
    keys: dict[str, list[KitKey]] = {}
    drums = set()
    own = [d for d in loaded.library.definitions.values() if identity(d.path) == identity(path)]
    for definition in sorted(own, key=lambda definition: definition.place.line or 0):
        preset = loaded.setup.presets[definition.name]
        for number, key in preset.keys.items():
            fixed = key.note is not None or loaded.setup.presets[key.preset].note is not None
            keys.setdefault(key.preset, []).append(key if fixed else replace(key, note=number))
            drums |= set() if EFFECTS_KIT in preset.name else {key.preset}
        if preset.sound and preset.engine == ENGINE.name and definition.values:
            presets[preset.name] = definition.values
        elif preset.sound:
            warnings.append(definition.place.problem(f"{preset.name} is left out: not the Lynx's"))
    if not presets:
        raise ChipsynthError("there are no Lynx presets in it to export", path)
    return [
        _Entry(loaded.setup.presets[name], values, symbol, keys.get(name, []), name in drums)
        for symbol, (name, values) in zip(_symbols(path, presets), presets.items(), strict=True)
    ]


def _symbols(path: Path, names: Iterable[str]) -> list[str]:
    """Names for an assembler, in this bank's own letter case even where it replaces a preset."""
    spelled = {text.casefold(): text for text in read_yaml(path, BANK)["presets"]}
    return unique_names(symbol_of(spelled.get(name.casefold(), name)) for name in names)
