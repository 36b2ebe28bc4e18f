import pytest

from chipsynthd.formats.beeper.song import assemble_song
from chipsynthd.model.errors import ChipsynthError
from tests.support.beeper_songs import each_song, song_path, write_source

# Shaped like the real players: switches, names from a build script, code that changes itself.
PLAYER = """
USE_LOOP equ 1
    include "equates.h"
IF Z80=NMOS
pon equ #18fe
ENDIF
IF Z80=CMOS
pon equ #00fe
ENDIF
    org origin
    di
    ld (oldSP),sp
    ld hl,{label}
seqpntr equ $+1
    ld sp,0
IF USE_LOOP = 1
    ld sp,mloop
ENDIF
patch1_7 equ $+1
_wait rept 4
    nop
    endm
noTableExec
    jp _wait
    org 256*(1+(HIGH($)))
oldSP dw 0
{label}"""
VERSE = "verse dw #1000, 0,#ac9f,PITCH, 0,#009f,#0524 \\ db #80"


@each_song(".asm")
@pytest.mark.parametrize("label", ["musicData", "tune_start"])
def test_a_song_is_the_same_with_its_player(tmp_path, song, label):
    alone = assemble_song(song_path(song))
    text = song_path(song).read_text()
    write_source(tmp_path, text, "music.asm")
    rest = ' include "music.asm"' if label == "musicData" else "\n" + text
    found = assemble_song(write_source(tmp_path, PLAYER.format(label=label) + rest, "main.asm"))
    assert (found.engine, found.data) == (alone.engine, alone.data)
    assert found.loop_address == alone.loop_address
    assert "holds a player" in found.warnings[0].message


def test_the_programs_constants_and_conditions_count_and_code_may_follow(tmp_path):
    write_source(tmp_path, "if 0 \\ PITCH equ 1 \\ else \\ PITCH equ #36e \\ endif", "notes.h")
    song = f"tune dw verse \\ mloop dw verse,0 \\ {VERSE}"
    start = "include notes.h \\ org #8000 \\ start jp play"
    text = f"{start} \\ {song} \\ org #8003 \\ play ld hl,tune \\ jp start \\ end start"
    alone = assemble_song(write_source(tmp_path, f"PITCH equ #36e \\ {song}"))
    assert assemble_song(write_source(tmp_path, text)).data.startswith(alone.data)


@pytest.mark.parametrize(
    ("rest", "message"),
    [
        (' include "music.asm"', "holds a player and no song; it includes 'music.asm'"),
        (" \\ mloop dw verse,0 \\ " + VERSE, "song.asm:29: 'PITCH' is not defined"),
        (" \\ mloop dw oldSP,0", "the pattern pointer"),
    ],
)
def test_what_is_wrong_is_named(tmp_path, rest, message):
    with pytest.raises(ChipsynthError, match=message):
        assemble_song(write_source(tmp_path, PLAYER.format(label="tune") + rest))


def test_code_with_no_song(tmp_path):
    with pytest.raises(ChipsynthError, match="holds a player or other code, but no"):
        assemble_song(write_source(tmp_path, "org #8000 \\ loop out (#fe),a \\ jr loop"))
