"""A bank's Lynx presets as files for the real driver: SASS, an effects block and raw samples."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from chipsynthd.formats.bank.fields import BANK
from chipsynthd.formats.document import named_file
from chipsynthd.formats.exporting import OwnSound
from chipsynthd.formats.lynx.importer import EFFECTS_KIT, unique_names
from chipsynthd.formats.lynx.instruments.catalogue import Catalogue, Offer
from chipsynthd.formats.lynx.instruments.make import symbol_of
from chipsynthd.formats.lynx.preset import build
from chipsynthd.formats.lynx.samples import read_sample
from chipsynthd.formats.lynx.sass.compiler import effects_block
from chipsynthd.formats.lynx.sass.sounds import write_sounds
from chipsynthd.formats.lynx.sound_check import USUAL_TICK_HZ
from chipsynthd.formats.yaml import read_yaml
from chipsynthd.model.errors import Problem
from chipsynthd.model.handymusic import MAX_SOUNDS

DEFAULT_PRIORITY = 100


@dataclass
class _Entry(OwnSound):
    symbol: str = ""
    catalogue: Catalogue = field(init=False)

    @property
    def is_drum(self) -> bool:
        """A song may play it, though it is in a kit."""
        return any(EFFECTS_KIT not in kit for kit in self.kits)


_Listed = tuple[_Entry, Offer]


def export_bank(
    path: Path,
    sounds: Sequence[OwnSound],
    note: int,
    base: int | None,
    tick_hz: int | None,
    warnings: list[Problem],
) -> dict[str, bytes]:
    """The files, by what follows their common name.

    A preset with a priority is an effect, and any other an instrument. A kit's sounds are both,
    after the others. If there are no effects, all are written both ways. `note` is the pitch of
    those that have none of their own.
    """
    entries, samples = [], {}
    symbols = _symbols(path, (sound.preset.name for sound in sounds))
    for sound, symbol in zip(sounds, symbols, strict=True):
        entry = _Entry(**vars(sound), symbol=symbol)
        if entry.values["sample"] is not None:
            samples[f"-{entry.symbol}.raw"] = read_sample(named_file(entry.values, "sample"))
            continue
        hz = tick_hz or USUAL_TICK_HZ
        entry.catalogue = Catalogue(entry.preset, build(entry.values), entry.gain_db, hz)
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


def _symbols(path: Path, names: Iterable[str]) -> list[str]:
    """Names for an assembler, in this bank's own letter case even where it replaces a preset."""
    spelled = {text.casefold(): text for text in read_yaml(path, BANK)["presets"]}
    return unique_names(symbol_of(spelled.get(name.casefold(), name)) for name in names)
