"""Songs at and beyond their readers' limits, on a computer with 1 GB."""

import pytest

from tests.support.beeper_songs import xm_module
from tests.support.limits import capped

SONG = "Song music[] = { 1, 0,0, 0,0,0,0, 0x40,9, 5, 0xA9, 0x9F };"
CHAIN = "".join(
    f"#define A{n} B{n} C{n}\n#define B{n} A{n + 1}\n#define C{n} A{n + 1}\n" for n in range(30)
)
TOO_MUCH = {
    "tokens.h": (lambda: "byte a[] = {" + "0," * 2_000_000 + "};", "2,000,000 tokens"),
    "arrays.h": (lambda: "byte a[131072] = {1};" * 10_001, "10,000 arrays"),
    "macros.h": (lambda: CHAIN + "A0", "600,000 tokens"),
    "lines.asm": (lambda: "di\n" * 300_000, "100,000 lines"),
    "includes.asm": (lambda: "".join(f"include {n}.inc\n" for n in range(3)), "2,097,152 bytes"),
    "rept.asm": (lambda: "rept 65535\nrept 65535\nendm\nendm", "500,000 tokens"),
    "blocks.sass": (lambda: "".join(f"a{n}\n{{\nrt\n}}\n" for n in range(5000)), "4,096 blocks"),
    "block.hex": (lambda: "00" * 500_000, "65,536 bytes"),
    "rows.xm": (lambda: xm_module([1024] * 256, range(256)), "16,384 rows"),
}


@pytest.mark.parametrize("name", TOO_MUCH)
def test_too_much_is_refused(tmp_path, name):
    make, limit = TOO_MUCH[name]
    content = make()
    (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
    for number in range(3):
        (tmp_path / f"{number}.inc").write_text((";" * 999 + "\n") * 1000)
    result = capped("check", tmp_path / name)
    assert result.returncode == 1 and limit in result.stderr


def test_a_header_of_4_mb_of_pictures_plays(tmp_path):
    picture = ("0x1f, " * 16 + "\n") * 64
    pictures = "".join(f"const byte a{n}[] = {{ {picture} }};\n" for n in range(650))
    (tmp_path / "game.h").write_text(pictures + SONG)
    assert capped("render", tmp_path / "game.h", "-o", tmp_path / "out.wav").returncode == 0
