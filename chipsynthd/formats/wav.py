"""WAV files: reading what audio editors write, and writing a recording as it is made."""

import os
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from chipsynthd.formats.files import reading
from chipsynthd.model.errors import ChipsynthError, Problem

MAX_READ_BYTES = 512 << 20
MAX_CHUNKS = 10_000
MAX_RATE_HZ = 10_000_000

_PCM, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_CODECS = {2: "ADPCM", 6: "A-law", 7: "mu-law", 0x11: "IMA ADPCM", 0x31: "GSM", 0x55: "MP3"}
_CONVERT = "save it as a PCM or floating-point WAV file"
_PIECE_BYTES = 1 << 20
_RIFF_HEADER_BYTES = 12
_CHUNK = struct.Struct("<4sI")
_FORMAT = struct.Struct("<HHIIHH")
_SUBFORMAT = slice(24, 26)  # the real format tag of an extensible file
_RF64_DATA_SIZE = slice(8, 16)  # in the ds64 chunk
_UNKNOWN_SIZE = 0xFFFF_FFFF
# A program that writes to a pipe cannot know the length, and gives one of about 2 or 4 GB.
_STREAMED_SIZES = (range(0x7FFF_0000 - (1 << 16), 0x8001_0000), range(0xFFFF_0000, 1 << 32))
_HEADER_BYTES = _RIFF_HEADER_BYTES + 2 * _CHUNK.size + _FORMAT.size
MAX_DATA_BYTES = _UNKNOWN_SIZE - _HEADER_BYTES


@dataclass(frozen=True)
class Format:
    is_float: bool
    channels: int
    rate_hz: int
    sample_bytes: int

    @property
    def frame_bytes(self) -> int:
        return self.channels * self.sample_bytes


@dataclass(frozen=True)
class _Chunk:
    start: int
    size: int  # of what is there
    missing_bytes: int


class WavReader:
    """Reads the header at once, and the sound in pieces as it is asked for."""

    def __init__(self, file: BinaryIO, path: Path) -> None:
        self._file, self.path = file, path
        self._file_bytes = file.seek(0, os.SEEK_END)
        head = self._read(0, _RIFF_HEADER_BYTES)
        if head[:4] not in (b"RIFF", b"RF64", b"BW64") or head[8:] != b"WAVE":
            raise ChipsynthError("this is not a WAV file", path, remedy=_CONVERT)
        chunks = self._chunks()
        for name in ("fmt", "data"):
            if name.encode().ljust(4) not in chunks:
                message = f"the WAV file is cut short or damaged: it has no {name} chunk"
                raise ChipsynthError(message, path, remedy="export it again")
        self.format = _read_format(self._head_of(chunks[b"fmt "], _SUBFORMAT.stop), path)
        self._data = chunks[b"data"]
        self.frames = self._data.size // self.format.frame_bytes
        self.promised_frames = (
            self._data.size + self._data.missing_bytes
        ) // self.format.frame_bytes

    def pieces(self, begin: int, end: int) -> Iterator[NDArray[np.float32]]:
        """These frames, as arrays of [frames, channels] with full scale at 1."""
        for piece in self.raw_pieces(begin, end):
            yield _decode(piece, self.format).reshape(-1, self.format.channels)

    def raw_pieces(self, begin: int, end: int) -> Iterator[bytes]:
        if self._data.size > MAX_READ_BYTES:
            message = f"the file is larger than the limit of {MAX_READ_BYTES:,} bytes"
            raise ChipsynthError(message, self.path, remedy="use fewer channels or a lower rate")
        frame_bytes = self.format.frame_bytes
        count = _PIECE_BYTES // frame_bytes
        for frame in range(begin, end, count):
            size = min(count, end - frame) * frame_bytes
            piece = self._read(self._data.start + frame * frame_bytes, size)
            if len(piece) < size:
                raise ChipsynthError("it changed while it was read", self.path, remedy="try again")
            yield piece

    def _read(self, at: int, count: int) -> bytes:
        self._file.seek(at)
        return self._file.read(count)

    def _head_of(self, chunk: _Chunk, count: int) -> bytes:
        return self._read(chunk.start, min(chunk.size, count))

    def _chunks(self) -> dict[bytes, _Chunk]:
        chunks: dict[bytes, _Chunk] = {}
        at = _RIFF_HEADER_BYTES
        for _ in range(MAX_CHUNKS):
            if not (header := self._chunk_header(at)):
                break
            name, size = header
            at += _CHUNK.size
            if name == b"data":
                size = self._data_size(size, at, chunks.get(b"ds64"))
            present = min(size, self._file_bytes - at)
            chunks.setdefault(name, _Chunk(at, present, size - present))
            at += size
            if size % 2 and (self._is_chunk(at + 1) or not self._is_chunk(at)):
                at += 1  # not every editor writes the pad byte
        return chunks

    def _data_size(self, size: int, at: int, ds64: _Chunk | None) -> int:
        is_streamed = any(size in sizes for sizes in _STREAMED_SIZES)
        if size == _UNKNOWN_SIZE and ds64:
            sizes = self._head_of(ds64, _RF64_DATA_SIZE.stop)
            size = int.from_bytes(sizes[_RF64_DATA_SIZE], "little", signed=True)
            is_streamed = size < 0
        is_unfinished = size == 0 and not self._is_chunk(at)  # the recorder never filled it in
        return self._file_bytes - at if is_streamed or is_unfinished else size

    def _chunk_header(self, at: int) -> tuple[bytes, int] | None:
        header = self._read(at, _CHUNK.size) if at < self._file_bytes else b""
        return _CHUNK.unpack(header) if len(header) == _CHUNK.size else None

    def _is_chunk(self, at: int) -> bool:
        if not (header := self._chunk_header(at)):
            return False
        name, size = header
        is_named = all(32 <= letter < 127 for letter in name)
        return is_named and at + _CHUNK.size + size <= self._file_bytes


@contextmanager
def open_wav(path: Path, warnings: list[Problem] | None = None) -> Iterator[WavReader]:
    with reading(path) as file:
        wav = WavReader(file, path)
        if warnings is not None and wav.frames < wav.promised_frames:
            has, promised = (n / wav.format.rate_hz for n in (wav.frames, wav.promised_frames))
            message = f"the WAV file is cut short: it holds {has:.3f} s of {promised:.3f} s"
            warnings.append(Problem(message, path, remedy="copy or export it again"))
        yield wav


def read_wav(path: Path) -> tuple[NDArray[np.float32], int]:
    """Return the samples as [frames, channels], with full scale at 1, and the rate in Hz."""
    with open_wav(path) as wav:
        nothing = np.empty((0, wav.format.channels), np.float32)
        return np.concatenate([nothing, *wav.pieces(0, wav.frames)]), wav.format.rate_hz


def _read_format(chunk: bytes, path: Path) -> Format:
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
    return Format(tag == _FLOAT, channels, rate_hz, sample_bytes)


def _decode(body: bytes, layout: Format) -> NDArray[np.float32]:
    width = layout.sample_bytes
    if layout.is_float:
        with np.errstate(over="ignore", invalid="ignore"):
            samples = np.frombuffer(body, f"<f{width}").astype(np.float32)
        return np.nan_to_num(samples, copy=False, posinf=1.0, neginf=-1.0)
    if width in (2, 4):
        scale = np.float32(2.0 ** (1 - 8 * width))
        return np.frombuffer(body, f"<i{width}").astype(np.float32) * scale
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
