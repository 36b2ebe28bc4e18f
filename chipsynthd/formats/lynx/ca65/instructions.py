"""The instructions of the 65SC02: the 65C02's, less those on single bits, WAI and STP."""

# A mode is spelled as its operand is, with `z` for a byte, `w` for a word and `r` for a branch.
_ARITHMETIC_MODES = {
    "(z,x)": 0x01,
    "z": 0x05,
    "#z": 0x09,
    "w": 0x0D,
    "(z),y": 0x11,
    "(z)": 0x12,
    "z,x": 0x15,
    "w,y": 0x19,
    "w,x": 0x1D,
}
_ARITHMETIC = ("ora", "and", "eor", "adc", "sta", "lda", "cmp", "sbc")
_ARITHMETIC_STRIDE = 0x20
_OTHERS = {
    "": """brk 00 php 08 clc 18 plp 28 sec 38 rti 40 pha 48 cli 58 phy 5A rts 60 pla 68 sei 78
        ply 7A dey 88 txa 8A tya 98 txs 9A tay A8 tax AA clv B8 tsx BA iny C8 dex CA cld D8 phx DA
        inx E8 nop EA sed F8 plx FA""",
    "a": "asl 0A inc 1A rol 2A dec 3A lsr 4A ror 6A",
    "r": "bpl 10 bmi 30 bvc 50 bvs 70 bra 80 bcc 90 bcs B0 bne D0 beq F0",
    "#z": "bit 89 ldy A0 ldx A2 cpy C0 cpx E0",
    "z": """tsb 04 asl 06 trb 14 bit 24 rol 26 lsr 46 stz 64 ror 66 sty 84 stx 86 ldy A4 ldx A6
        cpy C4 dec C6 cpx E4 inc E6""",
    "z,x": "asl 16 bit 34 rol 36 lsr 56 stz 74 ror 76 sty 94 ldy B4 dec D6 inc F6",
    "z,y": "stx 96 ldx B6",
    "w": """tsb 0C asl 0E trb 1C jsr 20 bit 2C rol 2E jmp 4C lsr 4E ror 6E sty 8C stx 8E stz 9C
        ldy AC ldx AE cpy CC dec CE cpx EC inc EE""",
    "w,x": "asl 1E bit 3C rol 3E lsr 5E ror 7E stz 9E ldy BC dec DE inc FE",
    "w,y": "ldx BE",
    "(w)": "jmp 6C",
    "(w,x)": "jmp 7C",
}

OPCODES = {
    (name, mode): row * _ARITHMETIC_STRIDE + column
    for row, name in enumerate(_ARITHMETIC)
    for mode, column in _ARITHMETIC_MODES.items()
    if (name, mode) != ("sta", "#z")
} | {
    (name, mode): int(code, 16)
    for mode, text in _OTHERS.items()
    for name, code in zip(text.split()[::2], text.split()[1::2], strict=True)
}
