import io
import struct
import wave

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from chipsynthd.formats import wav
from chipsynthd.formats.wav import WavWriter, read_wav
from chipsynthd.model.errors import ChipsynthError

LEVELS = np.array([[0.0, 0.5], [-0.5, -1.0], [0.25, -0.25]])
PCM16 = (LEVELS * 32768).astype("<i2").tobytes()


def chunk(name, body, size=None, pad=True):
    size = len(body) if size is None else size
    return name + struct.pack("<I", size) + body + b"\0" * (pad and len(body) % 2)


def fmt(tag=1, bits=16, channels=2, rate=8000, width=None, extensible=False):
    frame = channels * (width or bits // 8)
    head = struct.pack("<HHIIHH", 0xFFFE if extensible else tag, channels, rate, 0, frame, bits)
    return chunk(b"fmt ", head + extensible * (struct.pack("<HHIH", 22, bits, 3, tag) + bytes(14)))


def read(folder, *chunks, magic=b"RIFF"):
    path = folder / "a.wav"
    path.write_bytes(chunk(magic, b"WAVE" + b"".join(chunks)))
    return read_wav(path)


def integers(width):
    if width == 1:
        return (LEVELS * 128 + 128).astype(np.uint8).tobytes()
    scaled = [int(level * 2 ** (8 * width - 1)) for level in LEVELS.flat]
    return b"".join(value.to_bytes(width, "little", signed=True) for value in scaled)


@pytest.mark.parametrize("extensible", [False, True])
@pytest.mark.parametrize(("tag", "bits"), [(1, 8), (1, 16), (1, 24), (1, 32), (3, 32), (3, 64)])
def test_every_sample_format(tmp_path, tag, bits, extensible):
    body = integers(bits // 8) if tag == 1 else LEVELS.astype(f"<f{bits // 8}").tobytes()
    samples, rate = read(tmp_path, fmt(tag, bits, extensible=extensible), chunk(b"data", body))
    assert (rate, samples.dtype) == (8000, np.float32)
    assert np.array_equal(samples, LEVELS)


@pytest.mark.parametrize(
    "chunks",
    [
        [chunk(b"JUNK", b"odd"), fmt(), chunk(b"data", PCM16), chunk(b"LIST", b"tags")],
        [chunk(b"bext", b"odd", pad=False), fmt(), chunk(b"data", PCM16)],
        [chunk(b"data", PCM16), fmt()],
        [fmt(), chunk(b"data", PCM16, size=0)],
        [fmt(), chunk(b"data", PCM16 + b"\1\1", size=0xFFFFFFFF)],
        [fmt(bits=24, width=4), chunk(b"data", integers(4))],
    ],
)
def test_layouts_that_editors_write(tmp_path, chunks):
    assert np.array_equal(read(tmp_path, *chunks)[0], LEVELS)


def test_rf64_takes_its_size_from_ds64(tmp_path):
    sizes = chunk(b"ds64", struct.pack("<QQQI", 0, len(PCM16), 3, 0))
    data = chunk(b"data", PCM16, size=0xFFFFFFFF)
    samples, _ = read(tmp_path, sizes, fmt(), data, chunk(b"LIST", b"tags"), magic=b"RF64")
    assert np.array_equal(samples, LEVELS)


def test_floats_that_are_not_numbers_become_numbers(tmp_path):
    body = np.array([np.nan, np.inf, -1e300]).tobytes()
    assert read(tmp_path, fmt(3, 64, 1), chunk(b"data", body))[0].tolist() == [[0], [1], [-1]]


@pytest.mark.parametrize(
    ("chunks", "cause"),
    [
        ([fmt()], "no data chunk"),
        ([chunk(b"data", PCM16)], "no fmt chunk"),
        ([fmt(0x11), chunk(b"data", PCM16)], "IMA ADPCM"),
        ([fmt(channels=0), chunk(b"data", PCM16)], "0 channels"),
        ([fmt(rate=0), chunk(b"data", PCM16)], "0 Hz"),
    ],
)
def test_refusals_name_the_cause(tmp_path, chunks, cause):
    with pytest.raises(ChipsynthError, match=cause):
        read(tmp_path, *chunks)


@given(st.integers(0, 35), st.binary(min_size=1, max_size=4))
def test_a_damaged_header_is_read_or_refused(tmp_path_factory, at, junk):
    body = fmt() + chunk(b"data", PCM16)
    try:
        samples, _ = read(tmp_path_factory.getbasetemp(), body[:at] + junk + body[at + len(junk) :])
    except ChipsynthError as error:
        assert "a.wav" in str(error)
    else:
        assert np.isfinite(samples).all()


def frames_of(data):
    with wave.open(io.BytesIO(data)) as reader:
        return reader.getparams()[:3], reader.readframes(100)


def test_the_file_is_playable_after_each_sync():
    file = io.BytesIO()
    writer = WavWriter(file, 48000, 24)
    for count in (1, 2):
        writer.write(integers(3))
        writer.sync()
        assert frames_of(file.getvalue() + b"half") == ((2, 3, 48000), integers(3) * count)
    assert writer.frames == 6


def test_an_odd_length_is_padded():
    file = io.BytesIO()
    writer = WavWriter(file, 8000, 8, channels=1)
    writer.write(b"abc")
    writer.close()
    assert len(file.getvalue()) == 48
    assert frames_of(file.getvalue())[1] == b"abc"


def test_a_pipe_gets_a_header_of_unknown_length():
    class Pipe(io.BytesIO):
        seek = tell = None

        def seekable(self):
            return False

    file = Pipe()
    writer = WavWriter(file, 44100, 16)
    writer.write(PCM16)
    writer.close()
    assert frames_of(file.getvalue()) == ((2, 2, 44100), PCM16)


def test_the_size_limit_leaves_a_whole_file(monkeypatch):
    monkeypatch.setattr(wav, "MAX_DATA_BYTES", 20)
    file = io.BytesIO()
    writer = WavWriter(file, 48000, 16)
    writer.write(PCM16)
    with pytest.raises(ChipsynthError, match="4 GB"):
        writer.write(PCM16)
    writer.close()
    assert frames_of(file.getvalue())[1] == PCM16
