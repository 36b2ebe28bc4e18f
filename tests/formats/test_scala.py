import pytest

from chipsynthd.formats.scala import read_tuning
from chipsynthd.model.errors import ChipsynthError

EQUAL = "! 12.scl\nEqual\n 12\n!\n" + "".join(f" {100 * step}.0\n" for step in range(1, 13))
JUST = "Just major\n7\n9/8\n5/4 the third\n4 / 3\n3/2!fifth\n5/3\n15/8\n2\n"
WHITE_KEYS = "! white\n12\n21\n108\n60\n69\n440.0\n7\n" + "\n".join("0x1x23X4x5x6")


@pytest.fixture
def tune(tmp_path):
    def tune(scale, mapping=None, reference_hz=440.0, encoding="utf-8"):
        scl, kbm = tmp_path / "a.scl", tmp_path / "a.kbm"
        scl.write_text(scale, encoding)
        kbm.write_text(mapping or "", encoding)
        return read_tuning(scl, kbm if mapping else None, reference_hz)

    return tune


def test_equal_temperament_follows_the_reference_pitch(tune):
    expected = [432 * 2 ** ((key - 69) / 12) for key in range(128)]
    assert tune(EQUAL, reference_hz=432) == pytest.approx(expected)


def test_without_a_mapping_degree_0_is_on_key_60(tune):
    hz = tune(JUST)
    assert hz[69] == 440
    assert [hz[key] / hz[60] for key in (53, 59, 62, 67)] == pytest.approx([0.5, 15 / 16, 1.25, 2])


def test_a_mapping_places_degrees_and_leaves_keys_out(tune):
    hz = tune(JUST, WHITE_KEYS, reference_hz=415)
    assert [hz[key] for key in (48, 60, 64, 69, 79)] == pytest.approx([132, 264, 330, 440, 792])
    assert [hz[key] for key in (19, 61, 66, 110)] == [None] * 4


def test_a_linear_mapping_and_one_cut_short(tune):
    assert tune(JUST, "0\n0\n127\n62\n62\n300\n0\n")[66] == pytest.approx(450)
    assert tune(JUST, "3\n0\n127\n60\n60\n200\n4\n0\n2\n")[60:64] == pytest.approx(
        (200, 250, None, 300)
    )


@pytest.mark.parametrize("description", ["", "7", "\nJust é", "7 notes of Ptolemy"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_files_as_people_save_them(tune, description, encoding):
    text = JUST.replace("Just major", description).replace("\n", " \t\r\n")
    assert tune(text, encoding=encoding) == tune(JUST)


def test_keys_absurdly_far_away_are_unmapped(tune):
    assert tune("wide\n1\n9999999.0\n")[68:71] == (None, 440, None)


@pytest.mark.parametrize(
    ("scale", "mapping", "message"),
    [
        ("", None, "a.scl: the file ends before the number"),
        ("x\n0\n", None, "a.scl:2: the number of pitches"),
        ("x\n2\n3/2\n", None, "ends before pitch 2 of 2"),
        ("x\n1\n3/0\n", None, "a.scl:3: pitch 1 of 1 is '3/0'"),
        ("x\n1\n701,955\n", None, "full stop"),
        ("x\n1\n-2/1\n", None, "'-2/1'"),
        (JUST, WHITE_KEYS.replace("69", "70"), "a.kbm: the reference key 70 is not mapped"),
        (JUST, WHITE_KEYS.replace("440.0", "nan"), "a.kbm:7: the reference frequency"),
        (JUST, WHITE_KEYS.replace("X", "y"), "a.kbm:15: a degree is 'y'"),
    ],
)
def test_errors_name_the_place(tune, scale, mapping, message):
    with pytest.raises(ChipsynthError, match=message):
        tune(scale, mapping)
