"""The kinds of file, as told by a name's ending and by the first bytes."""

import re
from dataclasses import dataclass
from pathlib import Path

HEAD_BYTES = 1 << 16  # how much of a file tells its kind


@dataclass(frozen=True)
class Kind:
    name: str
    endings: tuple[str, ...]
    mark: bytes | None = None  # a pattern that the head of such a file holds
    is_text: bool = False
    also: tuple[str, ...] = ()  # other kinds' endings that are true of this one too
    is_rendered: bool = False  # it is remade at will, so a new one simply replaces the old
    advice: str = ""  # for someone who asks for it in vain

    def is_in(self, head: bytes) -> bool:
        if self.is_text and not _is_text(head):
            return False
        return bool(re.search(self.mark, head, re.DOTALL)) if self.mark else not _is_text(head)

    def suits(self, path: Path) -> bool:
        """Whether the name promises no other kind."""
        return path.suffix.lower() in (*self.endings, *self.also) or not named_kind(path)


def _keys(*keys: str) -> bytes:
    """At the top of a YAML file."""
    return rf"""(?m)^(?:\xef\xbb\xbf)?(?:{{\s*)?["']?(?:{"|".join(keys)})["']? *:""".encode()


_YAML, _TXT, _RAW = (".yaml", ".yml"), (".txt",), (".raw",)

WAV = Kind("a WAV file", (".wav", ".wave"), rb"\A(RIFF|RF64|BW64)....WAVE", is_rendered=True)
PNG = Kind("a PNG picture", (".png",), rb"\A\x89PNG", is_rendered=True)
SVG = Kind("an SVG picture", (".svg",), rb"<svg\b", is_text=True, is_rendered=True)
BANK = Kind("a bank", _YAML, _keys("presets"), is_text=True, also=_TXT)
CONFIG = Kind(
    "a config",
    _YAML,
    _keys("channels", "engines", "tuning", "banks", "audio", "midi", "extends", "gain_db"),
    is_text=True,
)
PROJECT = Kind("a HandyMusic project", _YAML, _keys("sfx", "music", "songs"), is_text=True)
SASS = Kind("a SASS script", (".sass",), rb"(?m)^[ \t]*\{\s", is_text=True, also=_TXT)
EQUATES = Kind("a list of equates", (".equ",), rb"(?i)\sequ\s", is_text=True)
ASSEMBLY = Kind("assembler source", (".asm",), rb"(?i)\s(db|dw|defb|defw)\s", True, also=_TXT)
UNIT = Kind("a systemd unit", (".service",), rb"(?m)^\[Service\]", is_text=True)
SONG_BLOCK = Kind("a song block", (".mus",), also=_RAW)
EFFECTS_BLOCK = Kind("an effects block", (".sfx",), also=_RAW)
RAW_SAMPLE = Kind("a raw sample", _RAW)

KINDS = (
    *(WAV, PNG, SVG, BANK, CONFIG, PROJECT, SASS, EQUATES, ASSEMBLY, UNIT),
    *(SONG_BLOCK, EFFECTS_BLOCK, RAW_SAMPLE),
    Kind("a MIDI file", (".mid", ".midi", ".kar", ".rmi", ".smf"), rb"\A(MThd|RIFF....RMID)"),
    Kind("a tracker module", (".xm", ".mod", ".it", ".s3m", ".1tm"), rb"\A(Extended Module|IMPM)"),
    Kind("a VGM file", (".vgm", ".vgz"), rb"\AVgm "),
    Kind("an AY file", (".ay",), rb"\AZXAYEMUL"),
    Kind("a Spectrum tape", (".tap", ".tzx"), rb"\A(\x13\0\0[\0-\x03]|ZXTape!)"),
    Kind("a Lynx program", (".o", ".lnx", ".lyx"), rb"\A(\x80\x08....BS93|LYNX\0)"),
    Kind("C source", (".h", ".hpp", ".c", ".cpp", ".ino"), is_text=True),
    Kind("an ATMlib song", (".atm",)),
    Kind("a block in hex", (".hex",), is_text=True),
    Kind("a tuning", (".scl", ".kbm"), is_text=True),
    Kind("text", (".txt", ".md", ".json", ".xml", ".midnam", ".html", ".py", ".sh"), is_text=True),
    Kind(
        "another sound format",
        (
            *(".mp3", ".flac", ".ogg", ".oga", ".opus", ".m4a", ".aac", ".aif", ".aiff", ".aifc"),
            *(".au", ".caf", ".wma", ".w64", ".wv", ".sf2", ".sid", ".nsf", ".mp4", ".webm"),
        ),
        rb"\A(ID3[\x02-\x04]|fLaC|OggS|FORM....AIF|\.snd|caff|....ftyp)",
        advice="only WAV files can be written, so convert one afterwards",
    ),
    Kind(
        "another picture format",
        (".jpg", ".jpeg", ".gif", ".bmp", ".webp", ".tif", ".tiff", ".pdf"),
        rb"\A(\xff\xd8\xff[\xdb\xe0\xe1]|GIF8[79]a|%PDF-)",
    ),
    Kind("an archive", (".zip", ".gz", ".tar", ".7z"), rb"\A(PK\x03\x04|\x1f\x8b\x08)"),
)


def named_kind(path: Path) -> Kind | None:
    """The first kind with this name's ending."""
    return next((kind for kind in KINDS if path.suffix.lower() in kind.endings), None)


def evident_kind(path: Path, head: bytes) -> Kind | None:
    """What a file plainly is. Marks in text are weak, so they count only with the right ending."""
    for kind in KINDS:
        counts = path.suffix.lower() in kind.endings or not kind.is_text
        if kind.mark and counts and kind.is_in(head):
            return kind
    return None


def _is_text(head: bytes) -> bool:
    is_wide = head.startswith((b"\xff\xfe", b"\xfe\xff"))
    return is_wide or not re.search(rb"[\0-\x08\x0e-\x19]", head)
