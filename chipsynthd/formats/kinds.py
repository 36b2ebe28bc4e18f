"""The kinds of file, as told by a name's ending and by the first bytes.

Writing uses these to refuse a misleading name, and to spare a file of another kind. Reading must
also tell apart kinds of text that have the wrong ending, which `content.py` does.
"""

import re
from dataclasses import dataclass
from functools import partial
from pathlib import Path

HEAD_BYTES = 1 << 16  # how much of a file tells its kind
XM_SIGNATURE = b"Extended Module:"


@dataclass(frozen=True)
class FileKind:
    name: str
    endings: tuple[str, ...]
    mark: bytes | None = None  # a pattern that the head of such a file holds
    is_text: bool = False
    is_vague: bool = False  # other kinds have its mark too
    also: tuple[str, ...] = ()  # other kinds' endings that are true of this one too
    is_rendered: bool = False  # it is remade at will, so a new one simply replaces the old
    advice: str = ""  # for someone who asks for it in vain
    keys: tuple[str, ...] = ()  # at the top of a YAML file, those that only this kind has

    def is_in(self, head: bytes) -> bool:
        if self.is_text and not _is_text(head):
            return False
        return bool(re.search(self.mark, head, re.DOTALL)) if self.mark else not _is_text(head)

    def suits(self, path: Path) -> bool:
        """Whether the name promises no other kind."""
        return path.suffix.lower() in (*self.endings, *self.also) or not named_kind(path)


YAML_ENDINGS = (".yaml", ".yml")
_TXT, _RAW = (".txt",), (".raw",)


def _yaml(
    name: str, keys: tuple[str, ...], hints: tuple[str, ...] = (), also: tuple[str, ...] = ()
) -> FileKind:
    """`hints` are further keys, which mark such a file but could be a slip in another."""
    words = "|".join((*keys, *hints))
    mark = rf"""(?m)^(?:\xef\xbb\xbf)?(?:{{\s*)?["']?(?:{words})["']? *:""".encode()
    return FileKind(name, YAML_ENDINGS, mark, is_text=True, also=also, keys=keys)


WAV = FileKind("a WAV file", (".wav", ".wave"), rb"\A(RIFF|RF64|BW64)....WAVE", is_rendered=True)
PNG = FileKind("a PNG picture", (".png",), rb"\A\x89PNG", is_rendered=True)
SVG = FileKind("an SVG picture", (".svg",), rb"<svg\b", is_text=True, is_rendered=True)
BANK = _yaml("a bank", ("presets",), also=_TXT)
CONFIG = _yaml(
    "a config",
    ("channels", "engines", "tuning", "banks"),
    hints=("audio", "midi", "extends", "gain_db"),
)
SCENE = _yaml("a scene", ("scene",))
PROJECT = _yaml("a HandyMusic project", ("sfx", "music", "songs"))
SASS = FileKind("a SASS script", (".sass",), rb"(?m)^[ \t]*\{\s", is_text=True, also=_TXT)
EQUATES = FileKind("a list of equates", (".equ",), rb"(?i)\sequ\s", is_text=True)
ASSEMBLY = FileKind(
    "assembler source", (".asm",), rb"(?i)\s(db|dw|defb|defw)\s", is_text=True, also=_TXT
)
UNIT = FileKind("a systemd unit", (".service",), rb"(?m)^\[Service\]", is_text=True)
SONG_BLOCK = FileKind("a song block", (".mus",), also=_RAW)
EFFECTS_BLOCK = FileKind("an effects block", (".sfx",), also=_RAW)
RAW_SAMPLE = FileKind("a raw sample", _RAW)
MIDI = FileKind("a MIDI file", (".mid", ".midi", ".kar", ".rmi", ".smf"), rb"\A(MThd|RIFF....RMID)")
XM = FileKind("an XM module", (".xm",), rb"\A" + XM_SIGNATURE)
C_SOURCE = FileKind("C source", (".h", ".hpp", ".c", ".cpp", ".ino"), is_text=True)
ATMLIB_SONG = FileKind("an ATMlib song", (".atm",))
TRACKER_PROJECT = FileKind("an ATMlib tracker project", (".atm",), is_text=True)
HEX = FileKind("a block in hex", (".hex",), is_text=True)
_converted = partial(FileKind, advice="`chipsynthd convert` makes such a file")
VGM = _converted("a VGM file", (".vgm",), rb"\AVgm ")
VGZ = _converted("a packed VGM file", (".vgz",), rb"\A\x1f\x8b\x08", is_vague=True)
AY = _converted("an AY file", (".ay",), rb"\AZXAYEMUL")
TAPE = _converted("a Spectrum tape", (".tap", ".tzx"), rb"\A(\x13\0\0[\0-\x03]|ZXTape!)")
LYNX_PROGRAM = _converted("a Lynx program", (".o", ".lnx", ".lyx"), rb"\A(\x80\x08....BS93|LYNX\0)")
CONVERTED = (VGM, VGZ, AY, TAPE, LYNX_PROGRAM)  # these are written, and never read
TEXT = FileKind(
    "text", (".txt", ".md", ".json", ".xml", ".midnam", ".html", ".py", ".sh"), is_text=True
)
BYTES = FileKind("a binary file", ())

KINDS = (
    *(WAV, PNG, SVG, BANK, CONFIG, SCENE, PROJECT, SASS, EQUATES, ASSEMBLY, UNIT),
    *(SONG_BLOCK, EFFECTS_BLOCK, RAW_SAMPLE, MIDI, XM, C_SOURCE, ATMLIB_SONG, TRACKER_PROJECT),
    *(HEX, TEXT, BYTES),
    FileKind("a tracker module", (".mod", ".it", ".s3m", ".1tm"), rb"\AIMPM"),
    *CONVERTED,
    FileKind("a tuning", (".scl", ".kbm"), is_text=True),
    FileKind(
        "another sound format",
        (
            *(".mp3", ".flac", ".ogg", ".oga", ".opus", ".m4a", ".aac", ".aif", ".aiff", ".aifc"),
            *(".au", ".caf", ".wma", ".w64", ".wv", ".sf2", ".sid", ".nsf", ".mp4", ".webm"),
        ),
        rb"\A(ID3[\x02-\x04]|fLaC|OggS|FORM....AIF|\.snd|caff|....ftyp)",
        advice="only WAV files can be written, so convert one afterwards",
    ),
    FileKind(
        "another picture format",
        (".jpg", ".jpeg", ".gif", ".bmp", ".webp", ".tif", ".tiff", ".pdf"),
        rb"\A(\xff\xd8\xff[\xdb\xe0\xe1]|GIF8[79]a|%PDF-)",
    ),
    FileKind("an archive", (".zip", ".gz", ".tar", ".7z"), rb"\A(PK\x03\x04|\x1f\x8b\x08)"),
)


def named_kind(path: Path) -> FileKind | None:
    """The first kind with this name's ending."""
    return next((kind for kind in KINDS if path.suffix.lower() in kind.endings), None)


def evident_kind(path: Path, head: bytes) -> FileKind | None:
    """What a file plainly is. Marks in text are weak, so they count only with the right ending."""
    for kind in KINDS:
        counts = path.suffix.lower() in kind.endings or not (kind.is_text or kind.is_vague)
        if kind.mark and counts and kind.is_in(head):
            return kind
    return None


def _is_text(head: bytes) -> bool:
    is_wide = head.startswith((b"\xff\xfe", b"\xfe\xff"))
    return is_wide or not re.search(rb"[\0-\x08\x0e-\x19]", head)
