"""BM-1's sound loop: 224 T-states a pass, in which each of two channels does

    add hl,de; ld a,h; slots 1-6; out; slot 7; out; slots 8-11; out

Each `out` sends bit 4 of A to the speaker, for 16, 32 and 64 T-states. A slot is one byte of Z80
code that takes 4 T-states. Each channel has a register set of its own, and `exx` reaches the
other's; A, F, AF', IX and IY are common to both. All this was measured on utz's player.
"""

from chipsynthd.emu.z80 import UNCHANGED_BY_ROTATES, execute
from chipsynthd.model.beeper import HIGH_SHIFT, PHASE_MASK
from chipsynthd.model.bm1 import (
    CHANNELS,
    KNOWN_BITS,
    LATE_SLOT,
    MIDDLE_SLOT,
    SLOTS,
    Bm1Cpu,
    Bm1State,
    Decoded,
    KnownPatterns,
    Patch,
)
from chipsynthd.model.z80 import (
    BITS,
    CARRY,
    HALF,
    INSTRUCTIONS,
    IXL,
    MAIN,
    OTHER_SET,
    PAGE_AFTER,
    WITH_IX,
    A,
    B,
    C,
    F,
    H,
    Op,
)
from chipsynthd.native.intrinsics import (
    address_of,
    array_at,
    bytes_of,
    record_at,
    unsigned,
    widen,
    zero_record,
)
from chipsynthd.native.jit import inlined, kernel

SPEAKER_PORT = 0xFE
_SPEAKER_BIT = 4
_ALL_WRITES = 0b111
_KNOWN = 0b1000
_HALF_SHIFT = 5
_SLOT_T = 4
_TICKS = B + OTHER_SET
TICKS_INPUT = 32  # its place in a patch's `reads` and `inputs`
_STALE = -1  # as a patch's `inputs`
_SCATTER = 0x2545F4914F6CDD1D  # an odd number with well mixed bits

_known_at, _tables_at = record_at(KnownPatterns), array_at(KnownPatterns)


@kernel
def power_up(state: Bm1State, index: int) -> None:
    """Finish a CPU that is all zeros."""
    cpu = state.cpus[index]
    cpu.known_address = address_of(state.known)
    for channel in range(CHANNELS):
        cpu.counters[channel] = SPEAKER_PORT


@kernel
def in_set(register: int, channel: int) -> int:
    """Where a register is while a channel's set is the one in use."""
    return widen(register) + OTHER_SET * channel * (register <= B)


@kernel
def _note_inputs(patch: Patch, decoded: Decoded, channel: int) -> None:
    if decoded.op == Op.EX_AF.value or (decoded.target != A and decoded.op != Op.BIT.value):
        patch.stateless = 0
    register = widen(decoded.source if decoded.target == A else decoded.target)
    if register >= IXL:
        patch.reads |= 255 << 8 * (register - IXL)
    elif register == _TICKS:
        patch.reads |= 255 << TICKS_INPUT
    elif register != A and register != H + OTHER_SET * channel:
        patch.stateless = 0


@kernel
def decode(cpu: Bm1Cpu, channel: int) -> bool:
    """Prepare a channel's slots for `run_channel`. False if they would break the original."""
    patch = cpu.patches[channel]
    slots = patch.slots
    patch.count, patch.stateless, patch.reads, patch.inputs = 0, 1, 0, _STALE
    patch.code[0] = patch.code[1] = 1  # so that none is that of a table of zeros
    for slot in range(SLOTS):
        patch.code[slot & 1] = patch.code[slot & 1] << 8 | widen(slots[slot])
    in_use = channel
    slot = 0
    while slot < SLOTS:
        page = PAGE_AFTER[slots[slot]]
        slot += 1
        if page != MAIN:
            if page >= WITH_IX and slot == SLOTS:
                break  # it falls on the `out`, which ignores it
            if MIDDLE_SLOT <= slot <= LATE_SLOT or slot == SLOTS:
                return False
            if page >= WITH_IX and PAGE_AFTER[slots[slot]] > BITS:
                continue  # the later prefix wins
            slot += 1
        instruction = INSTRUCTIONS[page, slots[slot - 1]]
        op = instruction.op
        if instruction.t_states != _SLOT_T:
            return False
        if op == Op.EXX.value:
            in_use ^= 1
        elif op != Op.NOP.value and (op != Op.LD.value or instruction.target != instruction.source):
            if instruction.target == C and op != Op.BIT.value:
                return False
            decoded = patch.decoded[patch.count]
            decoded.op = op
            decoded.target = in_set(instruction.target, in_use)
            decoded.source = in_set(instruction.source, in_use)
            decoded.mask = instruction.mask
            decoded.writes = _ALL_WRITES << widen(slot > MIDDLE_SLOT) + widen(slot > LATE_SLOT)
            patch.count += 1
            _note_inputs(patch, decoded, channel)
    return in_use == channel


@kernel
def _run_slots(cpu: Bm1Cpu, patch: Patch, entry: int) -> int:
    registers = bytes_of(cpu)
    flags = entry >> 8 & CARRY | entry >> _HALF_SHIFT & HALF
    registers[F] = registers[F] & UNCHANGED_BY_ROTATES | flags
    registers[A] = entry & 255
    pattern = -(entry >> _SPEAKER_BIT & 1)
    for index in range(patch.count):
        decoded = patch.decoded[index]
        execute(cpu, decoded.op, decoded.target, decoded.source, decoded.mask)
        pattern ^= (pattern ^ -(widen(registers[A]) >> _SPEAKER_BIT & 1)) & decoded.writes
    return pattern & _ALL_WRITES


@inlined
def _entry(phase: int, divider: int) -> int:
    """What the slots start with: the high byte, the carry above it, and then the half-carry."""
    total = phase + divider
    return total >> HIGH_SHIFT | ((phase ^ divider ^ total) >> HIGH_SHIFT & HALF) << _HALF_SHIFT


@kernel
def _take_table(cpu: Bm1Cpu, channel: int, inputs: int) -> None:
    """The two channels never share one, so they cannot take it from each other in every pass."""
    patch = cpu.patches[channel]
    mixed = ((patch.code[0] * _SCATTER + patch.code[1]) * _SCATTER + inputs) * _SCATTER
    place = (mixed >> (64 - KNOWN_BITS)) & ((1 << KNOWN_BITS) - CHANNELS) | channel
    known = _tables_at(cpu.known_address, 1 << KNOWN_BITS)[place]
    if (known.code[0], known.code[1], known.inputs) != (patch.code[0], patch.code[1], inputs):
        lease = known.lease + 1
        zero_record(known)
        known.code[0], known.code[1] = patch.code[0], patch.code[1]
        known.inputs, known.lease = inputs, lease
    patch.known_address, patch.inputs, patch.lease = address_of(known), inputs, known.lease


@inlined
def run_channel(cpu: Bm1Cpu, channel: int) -> int:
    """One channel's half of a pass. Returns its pattern."""
    phase, divider = widen(cpu.phases[channel]), widen(cpu.dividers[channel])
    cpu.phases[channel] = (phase + divider) & PHASE_MASK
    entry = _entry(phase, divider)
    patch = cpu.patches[channel]
    if not patch.stateless:
        return _run_slots(cpu, patch, entry)
    inputs = (widen(cpu.parameters) | widen(bytes_of(cpu)[_TICKS]) << TICKS_INPUT) & patch.reads
    if inputs != patch.inputs or _known_at(patch.known_address).lease != patch.lease:
        _take_table(cpu, channel, inputs)
    patterns = _known_at(patch.known_address).patterns
    if not patterns[entry]:
        patterns[entry] = _KNOWN | _run_slots(cpu, patch, entry)
    return patterns[entry] & _ALL_WRITES


@inlined
def _difference(patch: Patch, phase: int, divider: int, pattern: int) -> int:
    """0 if the next pass is known to give `pattern`."""
    known = _known_at(patch.known_address).patterns[unsigned(_entry(phase, divider))]
    return widen(known) ^ (_KNOWN | pattern)


@kernel
def coast(cpu: Bm1Cpu, channel: int, pattern: int, limit: int) -> int:
    """After `run_channel`, skip up to `limit` passes that are known to give `pattern` again."""
    patch = cpu.patches[channel]
    if not patch.stateless:
        return 0
    phase, divider = widen(cpu.phases[channel]), widen(cpu.dividers[channel])
    passes = 0
    while passes < limit and not _difference(patch, phase, divider, pattern):
        phase, passes = (phase + divider) & PHASE_MASK, passes + 1
    cpu.phases[channel] = phase
    return passes


@inlined
def coast_together(cpu: Bm1Cpu, patterns: tuple[int, int], room: int, length: int) -> int:
    """As `coast`, for both channels of a song.

    It takes the passes of `length` that begin within `room`, and counts B down, but never to 0.
    """
    first, second, registers = cpu.patches[0], cpu.patches[1], bytes_of(cpu)
    if not (first.stateless and second.stateless):
        return 0
    phases = widen(cpu.phases[0]), widen(cpu.phases[1])
    dividers = widen(cpu.dividers[0]), widen(cpu.dividers[1])
    passes, limit = 0, widen(registers[B]) - 1
    while passes < limit and passes * length < room:
        changes = _difference(first, phases[0], dividers[0], patterns[0])
        changes |= _difference(second, phases[1], dividers[1], patterns[1])
        if changes:
            break
        phases = phases[0] + dividers[0] & PHASE_MASK, phases[1] + dividers[1] & PHASE_MASK
        passes += 1
    cpu.phases[0], cpu.phases[1] = phases
    registers[B] = widen(registers[B]) - passes
    return passes


@kernel
def count_down(cpu: Bm1Cpu, channel: int) -> bool:
    """`dec b`, which counts passes in channel 1's set and ticks in channel 2's. True at 0."""
    registers = bytes_of(cpu)
    counter = B + OTHER_SET * channel
    registers[counter] = widen(registers[counter]) - 1 & 255
    return registers[counter] == 0
