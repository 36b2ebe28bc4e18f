"""A WAV file that `render` fills as the sound is made."""

from chipsynthd.formats.wav import WavWriter
from chipsynthd.formats.writing import Delivery, Output, blaming
from chipsynthd.host.handle import to_pcm
from chipsynthd.host.offline import CHUNK_FRAMES
from chipsynthd.model.stream import Samples


class Wave:
    def __init__(self, delivery: Delivery, output: Output, rate: int, bits: int) -> None:
        self._path, self._bits = output.path, bits
        self._writer = WavWriter(delivery.open(output), rate, bits)

    def write(self, samples: Samples, first_frame: int) -> None:
        """Silence makes up for a late start."""
        with blaming(self._path):
            while missing := min(first_frame - self._writer.frames, CHUNK_FRAMES):
                self._writer.write(bytes(missing * 2 * self._bits // 8))
            self._writer.write(to_pcm(samples, self._bits, first_frame))

    def close(self) -> None:
        with blaming(self._path):
            self._writer.close()
