import random

import pytest

from chipsynthd.formats.beeper.bm1.patches import (
    STOCK_PATCHES,
    STOCK_SLOTS,
    assemble_patch,
    check_slots,
    disassemble_patch,
)
from chipsynthd.model.errors import ChipsynthError


def slots(text):
    return assemble_patch(text.split(";")).ljust(11, b"\0")


@pytest.mark.parametrize("name", STOCK_PATCHES)
def test_stock_patches_are_legal_and_fill_their_slots(name):
    assert check_slots(STOCK_SLOTS[name]) is None
    assert len(STOCK_PATCHES[name]) == (
        4 if name in ("noise", "noise2", "noise3", "noise4") else 10
    )


@pytest.mark.parametrize(
    "text",
    [
        "neg; sll a; res 5,h; daa; ex de,hl; ex af,af'; di; ei",
        "exx; add a,b; bit 0,c; ld c,c; dec b; cp c; exx",
        "db $fd; rlca; ld ixl,a; inc iyh; ds 4; db $dd",
        "db $dd; exx; exx",
    ],
)
def test_legal_patches(text):
    assert check_slots(slots(text)) is None


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("nop; xor 5", "slot 2: 'xor $05' does not take 4 T-states"),
        ("ld a,(hl)", "4 T-states"),
        ("inc hl", "4 T-states"),
        ("ld a,i", "4 T-states"),
        ("ex (sp),hl", "4 T-states"),
        ("rlc (ix+0)", "4 T-states"),
        ("halt", "break the player"),
        ("db $dd; halt", "break the player"),
        ("jp (ix)", "break the player"),
        ("im 1", "break the player"),
        ("db $ed,$4c", "$ed $4c are no legal instruction"),
        ("db $dd,$fd", "no legal instruction"),
        ("ld c,ixh", "changes C"),
        ("set 0,c", "changes C"),
        ("exx", "odd number"),
        ("ds 5; rlc h", "slot 6: a two-byte"),
        ("ds 6; and ixl", "slot 7: a two-byte"),
        ("ds 10; db $cb", "slot 11: a two-byte"),
        ("ds 12", "has 12 bytes"),
    ],
)
def test_illegal_patches_get_their_reason(text, reason):
    assert reason in check_slots(slots(text))


def test_the_count_of_legal_single_bytes():
    loads, counts, arithmetic, others = 6 * 7 + 1, 2 * 6, 8 * 7, 13
    legal = [opcode for opcode in range(256) if not check_slots([0] * 6 + [opcode] + [0] * 4)]
    assert len(legal) == loads + counts + arithmetic + others


def test_any_bytes_disassemble_to_source_for_the_same_bytes():
    rng = random.Random(1)
    for _ in range(300):
        code = rng.randbytes(10)
        assert assemble_patch(disassemble_patch(code)) == code
    assert disassemble_patch(STOCK_PATCHES["noise2"]) == ["rlc h", "and h", "nop"]


def test_an_assembly_error_counts_the_lines():
    with pytest.raises(ChipsynthError) as caught:
        assemble_patch(["nop", "", "xor q"])
    assert caught.value.problems[0].line == 3
