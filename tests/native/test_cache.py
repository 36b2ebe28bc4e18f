"""The unit cache."""

import pytest


def test_a_unit_is_compiled_again_only_when_something_that_it_imports_changes(copy):
    assert copy.answer() == (42, True)
    copy.write("unrelated", "CHANGED = True\n")
    assert copy.answer() == (42, False)
    copy.write("factor", "FACTOR = 3\n")
    assert copy.answer() == (63, True)


def test_a_damaged_unit_is_rebuilt(copy):
    copy.answer()
    (unit,) = copy.cache.glob("*.unit")
    whole = unit.read_bytes()
    for damaged in (b"", whole[:-1] + bytes([whole[-1] ^ 1])):
        unit.write_bytes(damaged)
        assert copy.answer() == (42, True)
    assert copy.answer() == (42, False)


def test_a_folder_that_cannot_be_made_falls_back_to_a_private_temporary_one(copy):
    copy.cache.write_text("a file is in the way")
    assert [copy.answer(), copy.answer()] == [(42, True), (42, False)]
    (fallback,) = (copy.folder / "tmp").iterdir()
    fallback.chmod(0o777)  # now anyone could have put code there
    assert copy.answer() == (42, True)


@pytest.mark.parametrize(
    ("body", "complaint"),
    [
        ("if value < 0:\n        raise ValueError('no')\n    return value", "can raise"),
        ("return np.zeros(value, np.int64).sum()", "zeros"),
    ],
)
def test_a_kernel_that_can_raise_or_allocate_is_refused(copy, body, complaint):
    head = "import numpy as np\nfrom chipsynthd.native.jit import kernel\n"
    copy.write("helper", f"{head}@kernel\ndef scaled(value):\n    {body}\n")
    result = copy.run()
    assert "compiling chipsynthd.tiny failed" in result.stderr
    assert complaint in result.stderr
    assert not list(copy.cache.glob("*.unit"))
