"""The source of a written song, the factory's stand-ins, and whole conversions."""

from pathlib import Path

import pytest

from chipsynthd.converting.job import Job, prepare, writer_of
from chipsynthd.formats.beeper.dialects import DIALECTS
from chipsynthd.formats.beeper.song import assemble_song
from chipsynthd.formats.writers import Credits
from chipsynthd.model.beeper import song_image
from chipsynthd.model.errors import ChipsynthError
from tests.support.beeper_songs import BEEPERS, pasmo, write_source
from tests.support.beeper_writing import PLAIN, note, saved, write
from tests.support.factory import PRESETS
from tests.support.reference import require
from tests.support.scores import HAT, KICK, OPENMSX, SNARE, Score

each_engine = pytest.mark.parametrize("engine", BEEPERS)


def convert(source, engine, folder, **flags):
    return prepare(Job(source, str(folder / "music.asm"), engine, user_files=False, **flags))


def check_source(path, song):
    """Pasmo and our own reader, unaided, both make the song of it."""
    read = assemble_song(path)
    assert (read.engine, read.warnings) == (song.engine, [])
    assert song_image(read.origin, read.loop_address, read.data) == song.image
    main = write_source(path.parent, f'org {read.origin} \\ include "{path.name}"', "main.asm")
    assert pasmo(main) == read.data
    names = set(read.image.assembly.symbols) - {DIALECTS[song.engine].loop_label}
    assert [name for name in names if not name.startswith("song_")] == []


@each_engine
def test_pasmo_gives_our_bytes_for_a_real_song(engine, tmp_path):
    source = OPENMSX / "tttheme2.mid"
    require(source.exists(), "openttd-openmsx")
    conversion = convert(source, engine, tmp_path, seconds=25, arpeggios=True)
    ((output, data),) = conversion.files
    output.path.write_bytes(data)
    check_source(output.path, conversion.song)


@each_engine
def test_credits_stay_comments(engine, tmp_path):
    title, composer = 'A"\n\tdb 1\r org 0\x00\u2028 endm \\', "Zoë; mloop\x85loop" + "x" * 999
    credits = Credits(Path("a\nb.mid"), title, composer)
    plain, titled = (
        write(engine, [note(PLAIN[engine], 0, 1)], **more) for more in ({}, {"credits": credits})
    )
    path = saved(titled, tmp_path)
    check_source(path, plain.product().song)
    first, second = path.read_text().splitlines()[:2]
    assert first == '; Title: A" db 1 org 0 endm \\' and second.startswith("; Composer: Zoe; mloop")
    assert len(titled.product().warnings) == 2


def test_an_odd_name_and_a_dangerous_patch_give_a_clean_source(files, tmp_path):
    presets = files.load("bm1/é.x-1: {patch: ei; cpl}").presets
    written = write("bm1", [note("bm1/é.x-1", 0, 1)], presets=presets)
    check_source(saved(written, tmp_path), written.product().song)


@each_engine
def test_equal_bars_are_written_once(engine):
    def size(bars):
        notes = [note(PLAIN[engine], n / 4, 0.2, 60 + n % 8) for n in range(8 * bars)]
        return write(engine, notes).size

    assert size(200) < 25 * size(4)


@each_engine
def test_too_much_song_is_refused_with_its_size(engine, tmp_path):
    score = Score().line(1, [48 + n * n % 37 for n in range(400)], step=0.25)
    with pytest.raises(
        ChipsynthError, match=r"needs [\d,]+ bytes, [\d,]+ more than 300.*bars would"
    ):
        convert(score.save(tmp_path / "long.mid"), engine, tmp_path, max_bytes=300)


def test_a_song_past_the_memory_is_weighed_but_never_made():
    notes = [note("octode/square", n * 0.1, 0.06, 40 + n * 0.02) for n in range(1700)]
    written = write("octode", notes)
    assert written.size > writer_of("octode").most_bytes
    with pytest.raises(ChipsynthError, match="past the end of the 64 KB"):
        written.product()


@each_engine
def test_the_stand_ins_are_exact_and_cover_general_midi(engine):
    writer = writer_of(engine)
    kit = PRESETS[writer.kit].keys
    assert len(writer.programs) == 128 and set(kit) == set(PRESETS[f"{engine}/drums"].keys)
    names = {*writer.programs, *(key.preset for key in kit.values())}
    assert [name for name in names if PRESETS[name].sound.losses] == []
    kick, snare, hat = (PRESETS[kit[key].preset] for key in (KICK, SNARE, HAT))
    assert [each.name for each in (kick, snare, hat)] == [
        f"{engine}/{name}" for name in ("kick", "snare", "hihat")
    ]
    assert kick.priority > snare.priority > hat.priority
