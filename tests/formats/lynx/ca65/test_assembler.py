"""The 65SC02 assembler, against py65's table of instructions."""

import re

import pytest
from py65.devices.mpu65c02 import MPU
from py65.disassembler import Disassembler

from chipsynthd.formats.lynx.ca65.assembler import assemble
from chipsynthd.model.errors import ChipsynthError


def assembled(folder, text, **defines):
    (folder / "a.s").write_text(text.replace("|", "\n"))
    return assemble(folder / "a.s", 0x200, defines).code.hex(" ")


def test_every_instruction(tmp_path):
    cpu, count = MPU(), 0
    for opcode in range(256):
        cpu.memory[0x200:0x203] = [opcode, 0x12, 0x34]
        size, text = Disassembler(cpu).instruction_at(0x200)
        if not re.match(r"\?|RMB|SMB|WAI", text):
            assert assembled(tmp_path, text.lower()) == bytes(cpu.memory[0x200:][:size]).hex(" ")
            count += 1
    assert count == 178


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (".byte 1+2*3, (1+2)*3, 1+6&3, 1<<4-1, %101, >N+1, <-N ; no more", "07 09 03 0f 05 13 cc"),
        (
            ".zeropage|.res 3|near: .res 1|.code|lda near|lda near,y|lda late|late = 3",
            "a5 03 b9 03 00 ad 03 00",
        ),
        ("one:|@x: bra @x|two: bra @x|nop|@x: .word one, two", "80 fe 80 01 ea 00 02 02 02"),
    ],
)
def test_expressions_segments_and_labels(tmp_path, text, code):
    assert assembled(tmp_path, text, N=0x1234) == code


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("bne far|.res 128|far:", "'far' is out of range"),
        ("lda #256", "'256' is out of range"),
        ("sta #1", "there is no instruction 'sta #1'"),
        ("jmp nowhere", "'nowhere' is not defined"),
        ("N = 2", "'N' is already defined"),
        (".byte (1", "a bracket is not closed"),
        (".byte 1 2", "'2' follows a whole expression"),
        ("lda", "expected a value"),
    ],
)
def test_a_mistake_is_reported_with_its_line(tmp_path, text, message):
    with pytest.raises(ChipsynthError, match=f"a.s:2: {re.escape(message)}"):
        assembled(tmp_path, f"nop|{text}", N=1)
