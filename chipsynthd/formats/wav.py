"""WAV files: reading what audio editors write, and writing a recording as it is made."""

import struct
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from chipsynthd.formats.files import read_bytes
from chipsynthd.model.errors import ChipsynthError

MAX_READ_BYTES = 512 << 20
MAX_CHUNKS = 10_000
MAX_RATE_HZ = 10_000_000

_PCM, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_CODECS = {2: "ADPCM", 6: "A-law", 7: "mu-law", 0x11: "IMA ADPCM", 0x31: "GSM", 0x55: "MP3"}
_CONVERT = "save it as a PCM or floating-point WAV file"
_RIFF_HEADER_BYTES = 12
_CHUNK = struct.Struct("<4sI")
_FORMAT = struct.Struct("<HHIIHH")
_SUBFORMAT = slice(24, 26)  # the real format tag of an extensible file
_RF64_DATA_SIZE = slice(8, 16)  # in the ds64 chunk
_UNKNOWN_SIZE = 0xFFFF_FFFF
_HEADER_BYTES = _RIFF_HEADER_BYTES + 2 * _CHUNK.size + _FORMAT.size
MAX_DATA_BYTES = _UNKNOWN_SIZE - _HEADER_BYTES


@dataclass(frozen=True)
class _Format:
    is_float: bool
    channels: int
    rate_hz: int
    sample_bytes: int


def read_wav(path: Path) -> tuple[NDArray[np.float32], int]:
    """Return the samples as [frames, channels], with full scale at 1, and the rate in Hz."""
    data = read_bytes(path, MAX_READ_BYTES)
    if data[:4] not in (b"RIFF", b"RF64", b"BW64") or data[8:12] != b"WAVE":
        raise ChipsynthError("this is not a WAV file", path, remedy=_CONVERT)
    chunks = _chunks(memoryview(data))
    for name in (b"fmt ", b"data"):
        if name not in chunks:
            raise ChipsynthError(
                f"the WAV file is cut short or damaged: it has no {name.decode().strip()} chunk",
                path,
                remedy="export it again",
            )
    layout = _read_format(chunks[b"fmt "], path)
    body = chunks[b"data"]
    whole_frames = body[: len(body) - len(body) % (layout.channels * layout.sample_bytes)]
    return _decode(whole_frames, layout).reshape(-1, layout.channels), layout.rate_hz


def _chunks(data: memoryview) -> dict[bytes, memoryview]:
    chunks: dict[bytes, memoryview] = {}
    at = _RIFF_HEADER_BYTES
    for _ in range(MAX_CHUNKS):
        if at + _CHUNK.size > len(data):
            break
        name, size = _CHUNK.unpack_from(data, at)
        at += _CHUNK.size
        if name == b"data" and size == _UNKNOWN_SIZE and b"ds64" in chunks:
            size = int.from_bytes(chunks[b"ds64"][_RF64_DATA_SIZE], "little")
        if name == b"data" and size == 0 and not _is_chunk(data, at):
            size = len(data)  # the recorder never came back to fill it in
        chunks.setdefault(name, data[at : at + size])
        at += size
        if size % 2 and (_is_chunk(data, at + 1) or not _is_chunk(data, at)):
            at += 1  # not every editor writes the pad byte
    return chunks


def _is_chunk(data: memoryview, at: int) -> bool:
    if at + _CHUNK.size > len(data):
        return False
    name, size = _CHUNK.unpack_from(data, at)
    return all(32 <= letter < 127 for letter in name) and at + _CHUNK.size + size <= len(data)


def _read_format(chunk: memoryview, path: Path) -> _Format:
    if len(chunk) < _FORMAT.size:
        raise ChipsynthError("the WAV file's fmt chunk is cut short", path, remedy=_CONVERT)
    tag, channels, rate_hz, _, frame_bytes, bits = _FORMAT.unpack_from(chunk)
    if tag == _EXTENSIBLE:
        tag = int.from_bytes(chunk[_SUBFORMAT], "little")
    if tag not in (_PCM, _FLOAT):
        codec = _CODECS.get(tag, f"format {tag:#06x}")
        raise ChipsynthError(f"the WAV file is compressed ({codec})", path, remedy=_CONVERT)
    sample_bytes = (bits + 7) // 8
    if channels and frame_bytes % channels == 0 and sample_bytes < frame_bytes // channels <= 4:
        sample_bytes = frame_bytes // channels  # such as 24 bits at the top of 32
    widths = (4, 8) if tag == _FLOAT else (1, 2, 3, 4)
    if not channels or not 0 < rate_hz <= MAX_RATE_HZ or sample_bytes not in widths:
        raise ChipsynthError(
            f"the WAV header makes no sense: {channels} channels of {bits} bits at {rate_hz} Hz",
            path,
            remedy=_CONVERT,
        )
    return _Format(tag == _FLOAT, channels, rate_hz, sample_bytes)


def _decode(body: memoryview, layout: _Format) -> NDArray[np.float32]:
    width = layout.sample_bytes
    if layout.is_float:
        with np.errstate(over="ignore", invalid="ignore"):
            samples = np.frombuffer(body, f"<f{width}").astype(np.float32)
        return np.nan_to_num(samples, copy=False, posinf=1.0, neginf=-1.0)
    words = np.zeros((len(body) // width, 4), np.uint8)
    words[:, 4 - width :] = np.frombuffer(body, np.uint8).reshape(-1, width)
    if width == 1:
        words[:, 3] ^= 0x80  # 8-bit samples alone are unsigned
    return words.view("<i4").ravel().astype(np.float32) * np.float32(2.0**-31)


class WavWriter:
    """Writes integer PCM as it comes. The caller opens and closes the file.

    Until the first `sync`, and for good on a pipe, the header says "to the end of the file".
    """

    def __init__(self, file: BinaryIO, rate: int, bits: int, channels: int = 2) -> None:
        self._file = file
        self._start = file.tell() if file.seekable() else None
        self._frame_bytes = channels * bits // 8
        self._format = _FORMAT.pack(
            _PCM, channels, rate, rate * self._frame_bytes, self._frame_bytes, bits
        )
        self._data_bytes = 0
        self._padding = 0
        self.max_frames = MAX_DATA_BYTES // self._frame_bytes
        self._max_hours = self.max_frames / rate / 3600
        file.write(self._header(_UNKNOWN_SIZE, _UNKNOWN_SIZE))

    @property
    def frames(self) -> int:
        return self._data_bytes // self._frame_bytes

    def write(self, pcm_bytes: bytes | bytearray | memoryview) -> None:
        """Append interleaved little-endian samples. At the size limit, write none and raise."""
        size = memoryview(pcm_bytes).nbytes
        if self._data_bytes + size > MAX_DATA_BYTES:
            raise ChipsynthError(
                f"a WAV file holds at most 4 GB: {self._max_hours:.1f} hours of this audio",
                remedy="make it shorter, or use a lower rate or fewer bits",
            )
        self._file.write(pcm_bytes)
        self._data_bytes += size

    def sync(self) -> None:
        """Bring the header up to date, so that the file is playable if the process is killed."""
        if self._start is not None:
            end = self._file.tell()
            riff_bytes = _HEADER_BYTES - _CHUNK.size + self._data_bytes + self._padding
            self._file.seek(self._start)
            self._file.write(self._header(riff_bytes, self._data_bytes))
            self._file.seek(end)
        self._file.flush()

    def close(self) -> None:
        """Finish the WAV data, and leave the file open."""
        if self._data_bytes % 2 and self._start is not None and not self._padding:
            self._padding = self._file.write(b"\0")
        self.sync()

    def _header(self, riff_bytes: int, data_bytes: int) -> bytes:
        return (
            _CHUNK.pack(b"RIFF", riff_bytes)
            + b"WAVE"
            + _CHUNK.pack(b"fmt ", _FORMAT.size)
            + self._format
            + _CHUNK.pack(b"data", data_bytes)
        )
