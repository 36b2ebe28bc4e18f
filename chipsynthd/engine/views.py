"""Ways into the engine's state and the tables, for the other kernels."""

from chipsynthd.model.engine import ENGINE
from chipsynthd.model.events import GENERATION_BITS
from chipsynthd.model.layout import Record
from chipsynthd.model.rack import RACK_VOICES
from chipsynthd.model.tables import BANK, KIT, NONE, PRESET
from chipsynthd.native.intrinsics import address_of, array_at, call, record_at
from chipsynthd.native.jit import kernel

engine_at = record_at(ENGINE)
bank_at = record_at(BANK)
preset_at = record_at(PRESET)
_presets_at = array_at(PRESET)
_kits_at = array_at(KIT)

_BANK_BYTES, _PRESET_BYTES = BANK.itemsize, PRESET.itemsize


@kernel
def generation_bit(engine: Record) -> int:
    """The present bank's."""
    return 1 << engine.generation % GENERATION_BITS


@kernel
def leader_of(engine: Record, part: int) -> int:
    """The part whose route and preset apply: an MPE member's manager, or else itself."""
    manager = engine.parts[part].program.manager
    return part if manager == NONE else manager


@kernel
def route_of(engine: Record, part: int) -> Record:
    return bank_at(engine.bank_address).routes[leader_of(engine, part)]


@kernel
def preset_of(engine: Record, index: int) -> Record:
    count = bank_at(engine.bank_address).preset_count
    return _presets_at(engine.bank_address + _BANK_BYTES, count)[index]


@kernel
def kit_of(engine: Record, index: int) -> Record:
    bank = bank_at(engine.bank_address)
    address = engine.bank_address + _BANK_BYTES + bank.preset_count * _PRESET_BYTES
    return _kits_at(address, bank.kit_count)[index]


@kernel
def find_preset(engine: Record, preset_id: int) -> int:
    for index in range(bank_at(engine.bank_address).preset_count):
        if preset_of(engine, index).id == preset_id:
            return index
    return NONE


@kernel
def lane_of_pin(engine: Record, source: int, pin: int) -> int:
    """A pin counts tone channels over all of a source's chips, and wraps round."""
    pool, tones = engine.racks[source].pool, engine.units[source].tone_lanes
    pin %= pool.chips * tones
    return pin // tones * pool.lanes_per_chip + pin % tones


@kernel
def note_on_lane(engine: Record, source: int, lane: int) -> Record:
    return engine.notes[source * RACK_VOICES + lane]


@kernel
def active_note(engine: Record, index: int) -> Record:
    return engine.notes[engine.active[index]]


@kernel
def voice_of(engine: Record, note: Record) -> Record:
    return engine.racks[note.source].voices[note.lane]


@kernel
def operate(engine: Record, source: int, operation: int, a: int, b: int, c: int) -> None:
    """Call one of a source's operations. C lets it ignore the arguments that it does not take."""
    rack = engine.racks[source]
    rack.now = engine.now
    call(operation, (address_of(rack), engine.units[source].state_address, a, b, c))
