from pathlib import Path

from hypothesis import assume, given, settings
from hypothesis import strategies as st

from chipsynthd.formats.lynx.blocks import pack_effects
from chipsynthd.formats.lynx.bytecode import Op, Sound, is_closed
from chipsynthd.formats.lynx.importer import playable_sounds, preset_values
from chipsynthd.formats.lynx.project import Project
from chipsynthd.formats.yaml import dump_yaml
from chipsynthd.model.errors import CodeError
from chipsynthd.model.handymusic import SoundOp
from tests.support.handymusic import play, preset_code


def op(code, *operands):
    return st.tuples(*operands).map(lambda args: Op(code, args).canonical())


words = st.integers(0, 0xFFFF)
waveforms = op(SoundOp.WAVEFORM, st.just(0) | words, st.integers(0, 255) | words)
volumes = op(SoundOp.VOLUME, st.integers(0, 255), words)
frequencies = op(SoundOp.FREQUENCY, words, st.integers(0, 0xFFFFFF))
commands = waveforms | volumes | frequencies | op(SoundOp.WAIT, st.integers(0, 4))


def looped(inner):
    loops = st.tuples(op(SoundOp.LOOP, st.sampled_from([0, 1, 2, 3, 200])), inner)
    items = commands.map(lambda one: [one]) | loops.map(
        lambda p: [p[0], *p[1], Op(SoundOp.END_LOOP)]
    )
    return st.lists(items, max_size=4).map(lambda lists: [one for ops in lists for one in ops])


scripts = looped(looped(st.lists(commands, max_size=3)))


@settings(max_examples=150)
@given(st.tuples(waveforms, volumes, frequencies), scripts, st.integers(1, 30))
def test_any_sound_imports_as_a_preset_that_does_the_same(header, script, note_off):
    script = (*script, Op(SoundOp.FREE))
    sound = Sound("a", header, script, min(note_off, len(script) - 1), priority=1)
    try:
        is_closed(sound)
    except CodeError:
        assume(False)
    path = Path("a.sfx")
    [playable] = playable_sounds(Project(path, pack_effects(path, [sound], 0)))
    code = preset_code(dump_yaml(preset_values(playable, "")))
    assert play(code, 80) == play(sound.encode(0), 80)
    lands_in_a_loop = sum((o.code == 5) - (o.code == 6) for o in script[: sound.note_off])
    if sound.note_off and not lands_in_a_loop:
        for key_up in (1, 9):
            assert play(code, 80, key_up) == play(sound.encode(0), 80, key_up)
