"""What Linux knows of its sound cards. PortAudio lists only those that it can open just then."""

import ctypes
import errno
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from chipsynthd.audio import libasound
from chipsynthd.audio.remedies import SOUND_DEVICES
from chipsynthd.model.errors import ChipsynthError

PROC = Path("/proc")

_CARD = re.compile(r"^ *(\d+) \[.*?\]: .*? - (.*)\n +(.*)", re.M)
_PCM = re.compile(r"^(\d+)-(\d+): .*? : (.*?) : playback", re.M)
_PLAYBACK, _NONBLOCK = 0, 1


@dataclass(frozen=True)
class Pcm:
    """One output of a card."""

    card: int  # a card that comes back may get another number
    number: int
    card_name: str
    long_name: str  # it tells two of a kind apart, as by their USB sockets
    name: str

    @property
    def address(self) -> str:
        return f"hw:{self.card},{self.number}"

    @property
    def nodes(self) -> tuple[Path, Path]:
        """Both must open for it to play."""
        names = f"pcmC{self.card}D{self.number}p", f"controlC{self.card}"
        return SOUND_DEVICES / names[0], SOUND_DEVICES / names[1]

    @property
    def labels(self) -> list[str]:
        """What PortAudio may call it. It drops the first words if the card's name has them."""
        words = self.name.split()
        endings = [" ".join(words[first:]) for first in range(len(words))]
        return [f"{self.card_name}: {ending}" for ending in (*endings, "-")]


def _read(path: Path) -> str:
    try:
        return path.read_text(errors="replace")
    except OSError:
        return ""


def pcms() -> list[Pcm]:
    """There are none on other systems, nor in a container that hides /proc/asound."""
    names = {int(card): rest for card, *rest in _CARD.findall(_read(PROC / "asound/cards"))}
    return [
        Pcm(int(card), int(number), names[int(card)][0], names[int(card)][1], name)
        for card, number, name in _PCM.findall(_read(PROC / "asound/pcm"))
        if int(card) in names
    ]


def is_plugged_in(pcm: Pcm) -> bool:
    """No other card gets its number while we hold it open."""
    return (PROC / f"asound/card{pcm.card}").exists()


def holder(pcm: Pcm) -> str | None:
    """The name of the program that plays on it."""
    status = _read(PROC / f"asound/card{pcm.card}/pcm{pcm.number}p/sub0/status")
    thread = re.search(r"^owner_pid *: (\d+)", status, re.M)
    process = thread and re.search(r"^Tgid:\s*(\d+)", _read(PROC / thread[1] / "status"), re.M)
    return (_read(PROC / process[1] / "comm").strip() or None) if process else None


@dataclass(frozen=True)
class Route:
    """Where one of ALSA's names, such as `default`, leads."""

    error: int = 0  # an errno, if it does not open
    pcm: Pcm | None = None  # a sound server has none


def route(name: str) -> Route:
    """Opens it for a moment."""
    try:
        alsa = libasound.library()
    except ChipsynthError:
        return Route(errno.ENOSYS)
    handle = ctypes.c_void_p()
    if result := alsa.snd_pcm_open(ctypes.byref(handle), name.encode(), _PLAYBACK, _NONBLOCK):
        return Route(-result)
    info = ctypes.create_string_buffer(alsa.snd_pcm_info_sizeof())
    failed = alsa.snd_pcm_info(handle, info)
    alsa.snd_pcm_close(handle)
    found = alsa.snd_pcm_info_get_card(info), alsa.snd_pcm_info_get_device(info)
    behind = (each for each in pcms() if not failed and (each.card, each.number) == found)
    return Route(pcm=next(behind, None))


def forget_configuration() -> None:
    """ALSA reads each kind of card's rules once, and `default` would not share a later card."""
    with suppress(ChipsynthError):
        libasound.library().snd_config_update_free_global()
