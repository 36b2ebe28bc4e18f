"""BM-1's patches and functions, in lockstep with libz80ex."""

import ctypes
import ctypes.util
import random

import pytest

from chipsynthd.formats.beeper.bm1.patches import STOCK_SLOTS, check_slots
from chipsynthd.model import z80
from chipsynthd.model.beeper import Fault
from chipsynthd.model.bm1 import TABLE_DONE
from tests.support.beeper_unit import ORIGIN, Player, words
from tests.support.reference import require

# libz80ex's number for each pair, and where we keep it.
AF, BC, OTHER_BC = 0, 1, 5
PAIRS = {
    AF: z80.F, BC: z80.C, 2: z80.E, 3: z80.L, 4: z80.OTHER_F, 5: z80.C + z80.OTHER_SET,
    6: z80.E + z80.OTHER_SET, 7: z80.L + z80.OTHER_SET, 8: z80.IXL, 9: z80.IYL,
}  # fmt: skip
PC = 10
DOCUMENTED = 0xFFD7  # all of AF but bits 3 and 5
OUT = b"\xd3\xfe"


class Z80ex:
    def __init__(self):
        name = require(ctypes.util.find_library("z80ex"), "libz80ex")
        self.library = ctypes.CDLL(name)
        self.library.z80ex_create.restype = ctypes.c_void_p
        self.library.z80ex_get_reg.restype = ctypes.c_uint16
        self.memory, self.bits = bytearray(0x10000), []
        cpu, word, byte = ctypes.c_void_p, ctypes.c_uint16, ctypes.c_uint8
        read, write = ctypes.CFUNCTYPE(byte, cpu, word), ctypes.CFUNCTYPE(None, cpu, word, byte)
        self._callbacks = (
            read(lambda _, address: self.memory[address]),
            write(lambda _, address, value: self.memory.__setitem__(address, value)),
            read(lambda _, port: 0xFF),
            write(lambda _, port, value: self.bits.append(value >> 4 & 1)),
            None,
        )
        arguments = [each for callback in self._callbacks for each in (callback, None)]
        self.cpu = cpu(self.library.z80ex_create(*arguments))

    def __getitem__(self, pair):
        return self.library.z80ex_get_reg(self.cpu, pair)

    def __setitem__(self, pair, value):
        self.library.z80ex_set_reg(self.cpu, pair, value)

    def run(self, start, end):
        self[PC], t_states = start, 0
        while self[PC] != end:
            t_states += self.library.z80ex_step(self.cpu)
            assert t_states < 100_000
        return t_states


@pytest.fixture(scope="module")
def cpu():
    return Z80ex()


def pairs_of(player):
    return {n: int.from_bytes(player.registers[at : at + 2], "little") for n, at in PAIRS.items()}


def documented(pairs):
    return {
        n: pairs[n] & (DOCUMENTED if at in (z80.F, z80.OTHER_F) else 0xFFFF)
        for n, at in PAIRS.items()
    }


def scramble(player, cpu, rng):
    for number, at in PAIRS.items():
        if at not in (z80.C, z80.C + z80.OTHER_SET):
            player.registers[at : at + 2] = list(rng.randbytes(2))
        cpu[number] = pairs_of(player)[number]


def is_legal(code):
    return check_slots((code + b"\xd9" * code.endswith(b"\xd9")).ljust(11, b"\0")) is None


SINGLES = [code for n in range(256) if is_legal(code := bytes([n])) and n not in b"\xcb\xdd\xfd"]
DOUBLES = [code for p in b"\xcb\xdd\xed\xfd" for n in range(256) if is_legal(code := bytes([p, n]))]
# Most legal codes are plain loads, so the ones that read and set flags get a list of their own.
SPECIALS = [*(bytes([n]) for n in b"\x07\x0f\x17\x1f\x27\x2f\x37\x3f\x08\xeb\xd9"), b"\xed\x44"]


def random_slots(rng):
    while True:
        slots = b""
        for end in (6, 7, 11):
            while len(slots) < end:
                code = rng.choice(rng.choice((SINGLES, DOUBLES, SPECIALS)))
                slots += code if len(slots + code) <= end else b""
        if check_slots(slots) is None:
            return slots


def player_with(first, second, ticks_table=b"\x40", passes=0):
    """One long row with these slots, after its first pass."""
    patches = ORIGIN + 23
    row = words(passes << 8, first[6] << 8, patches, 0, second[6] << 8, patches + 10, 0)
    data = words(ORIGIN + 4, 0) + row + words(0, patches + 20) + b"\x40"
    player = Player("bm1", data + first[:6] + first[7:] + second[:6] + second[7:] + ticks_table)
    player.run()
    return player


def count_down(cpu, pair):
    cpu[pair] = cpu[pair] - 0x100 & 0xFFFF
    return cpu[pair] < 0x100


def compare_patches(cpu, first, second, rng, passes=12, remembers=False):
    player = player_with(first, second)
    if not player.player["in_row"]:  # the patches have run both counters down
        return
    loop = b"".join(
        b"\x19\x7c" + slots[:6] + OUT + slots[6:7] + OUT + slots[7:] + OUT + b"\xd9"
        for slots in (first, second)
    )
    cpu.memory[: len(loop)] = loop
    scramble(player, cpu, rng)
    for _ in range(passes):
        cpu.bits.clear()
        if not remembers:
            player.state["known"]["patterns"] = 0  # a known pattern skips A and F, which are dead
        cpu.run(0, len(loop))
        row_ends = count_down(cpu, BC) and count_down(cpu, OTHER_BC)
        assert player.run()["value"][:6].tolist() == cpu.bits, (first.hex(), second.hex())
        if not remembers:
            assert documented(pairs_of(player)) == documented(cpu), (first.hex(), second.hex())
        if row_ends:
            return


def test_random_legal_patches_give_the_same_bits_registers_and_flags(cpu):
    rng = random.Random(1)
    for _ in range(500):
        compare_patches(cpu, random_slots(rng), random_slots(rng), rng)


def test_so_do_the_stock_patches(cpu):
    rng = random.Random(2)
    for slots in STOCK_SLOTS.values():
        compare_patches(cpu, slots, slots, rng)


def test_remembered_patterns_follow_whatever_a_patch_reads(cpu):
    """Each patch writes only A, while its neighbour changes the registers at random."""
    rng = random.Random(4)
    reads = [bytes([n]) for n in range(0xA8, 0xB0) if n != 0xAE]  # `xor r`
    reads += [prefix + code for prefix in (b"\xdd", b"\xfd") for code in (b"\xac", b"\xad")]
    for code in reads:
        for slots in (code + b"\x27", b"\xd9" + code + b"\xd9"):
            for other in (random_slots(rng), STOCK_SLOTS["sid_sound_ch1"], STOCK_SLOTS["oboe"]):
                pair = rng.sample((slots.ljust(11, b"\0"), other), 2)
                compare_patches(cpu, *pair, rng, passes=300, remembers=True)


def test_the_player_refuses_what_would_break_the_original():
    nops = bytes(11)
    for code in (
        "7e",
        "3e01",
        "76",
        "e9",
        "0c",
        "d9",
        "ed46",
        "dd7e00",
        "ddcb0006",
        "0000000000cb",
    ):
        assert player_with(bytes.fromhex(code).ljust(11, b"\0"), nops).fault == Fault.PATCH, code
    assert player_with(nops, bytes(10) + b"\xdd").fault == Fault.NONE


SCRATCH = 0xC000


def function_cases(rng):
    """Every instruction in the table, with a jump's target just past an `inc a`."""
    for prefix, page in zip(
        (b"", b"\xcb", b"\xed", b"\xdd", b"\xfd"), z80.INSTRUCTIONS, strict=True
    ):
        for opcode, row in enumerate(page):
            if row["op"] in (z80.Op.UNSUPPORTED, z80.Op.EXX):
                continue
            operand = rng.randbytes(row["immediates"])
            if row["op"] >= z80.Op.JP:
                operand = None if row["op"] == z80.Op.JP else b"\x01"
            elif row["pointer"] == z80.IMMEDIATE:
                operand = words(SCRATCH)
            yield prefix + bytes([opcode]), operand, int(row["op"] >= z80.Op.JP)


def test_functions_give_the_same_registers_memory_and_time(cpu):
    rng, nops = random.Random(3), bytes(11)
    start = ORIGIN + 47
    for opcode, operand, is_jump in function_cases(rng):
        exchange = b"\xd9" * rng.randrange(2)
        # Set the flags at random, and point the pairs at memory that a function may use.
        code = exchange + bytes([0xC6, rng.randrange(256), 0x26, 0xC0, 0x16, 0xC1, 0x06, 0xC2])
        code += opcode + (words(start + len(code + opcode) + 3) if operand is None else operand)
        code += b"\x3c" * is_jump + b"\x0e\xfe" + exchange
        code += b"\xc3" + words(TABLE_DONE)
        entry = rng.randrange(256) << 8 | 0x04
        player = player_with(nops, nops, words(entry, start) + code, passes=2)
        scramble(player, cpu, rng)
        player.cpu["dividers"] = cpu[2] = cpu[6] = 0  # so that the pass before changes nothing
        cpu[AF], cpu[BC] = entry, 0x00FE
        scratch = rng.randbytes(0x302)
        player.player["memory"][SCRATCH : SCRATCH + len(scratch)] = list(scratch)
        cpu.memory[:] = player.player["memory"].tobytes()

        before_t = int(player.player["speaker"]["time_t"])
        player.run()
        t_states = cpu.run(start, TABLE_DONE)
        ended = count_down(cpu, OTHER_BC)
        assert player.fault == Fault.NONE, code.hex()
        assert documented(pairs_of(player)) == documented(cpu), code.hex()
        assert player.player["memory"].tobytes() == cpu.memory, code.hex()
        assert player.player["speaker"]["time_t"] - before_t == 224 + 61 + t_states + ended
