"""Every writing command, crossed with awkward names: no byte of a user's file is ever lost."""

import os
import random
import signal
from pathlib import Path

import pytest

from chipsynthd.audio.messages import DeviceError, Trouble
from chipsynthd.audio.shared_memory import Shared
from chipsynthd.daemon.log import Log
from chipsynthd.daemon.recorder import Recorder
from chipsynthd.formats.ledger import forget_inputs
from chipsynthd.formats.load import load_setup
from chipsynthd.model.errors import ChipsynthError
from tests.support.studio import EFFECTS, contents, furnish, run, write_tune, write_wav

BANK, GAME = ["bank.yaml", "hit.wav"], ["game.yaml", "fx.sass", "game.wav"]
SOUNDS = "--bank bank.yaml --seconds 0.02"
# The command up to its output, the files that it reads, and the ending that it writes.
COMMANDS = {
    "render": (f"render game.yaml {SOUNDS} -o", GAME + BANK, ".wav"),
    "stems": (f"render tune.mid --stems {SOUNDS} -o", ["tune.mid", *BANK], ".wav"),
    "batch": (f"render hit.mid music.asm game.yaml --stems {SOUNDS} -o", GAME + BANK, ".wav"),
    "plot": (f"render tune.mid {SOUNDS} -o /dev/null --plot", ["tune.mid", *BANK], ".svg"),
    "preview": ("presets --bank bank.yaml --preview lynx/b -o", BANK, ".wav"),
    "picture": ("presets --bank bank.yaml --plot lynx/b -o", BANK, ".svg"),
    "import": ("import game.yaml -o", GAME, ".yaml"),
    "import-asm": ("import music.asm -o", ["music.asm", "rows.asm"], ".yaml"),
    "export": ("export bank.yaml -o", BANK, ".sass"),
    "compile": ("compile game.yaml -o", GAME, ".sfx"),
    "module": ("compile tune.xm -o", ["tune.xm"], ".asm"),
    "demo": (f"--demo {SOUNDS} --record", BANK, ".wav"),
    "record": (None, BANK, ".wav"),
    "init": ("init", [], ".yaml"),
    "service": ("service install", [], ".service"),
}
FIXED_NAMES = {"init": "user/config.yaml", "service": "systemd/user/chipsynthd.service"}
REMAKES = ("render", "stems", "batch", "plot", "preview", "picture")
SLOW = ("plot", "picture", "export")
STEMS = ["out", "Game", "HIT", "-a b", "x" * 64, ".hidden", "a.mid", "a\nb", "\udcff", "x", "音"]
OTHER_ENDINGS = ["", ".bin", ".mid", ".asm", ".yaml", ".wav", ".bak", ".vgm", ".txt"]
OBSTACLES = [
    *("nothing", "an input", "link to an input", "hard link", "an input in capitals", "folder"),
    *("same kind", "another kind", "backups", "link", "dangling link", "link to itself"),
]


@pytest.fixture(autouse=True)
def no_sound_device(monkeypatch):
    def refuse(*_):
        raise DeviceError(Trouble.BUSY, "there is no device", None)

    monkeypatch.setattr("chipsynthd.daemon.supervisor.run", refuse)
    monkeypatch.setattr("chipsynthd.formats.locations.user_dir", lambda: Path("user").absolute())
    monkeypatch.setattr(signal, "signal", lambda *_: None)  # `run` would take pytest's Ctrl-C


def record(name):
    """As the daemon does for `--record` and `ctl record`."""
    forget_inputs()
    load_setup(None, [Path("bank.yaml")])
    try:
        recorder = Recorder(Path(name), 16, Log())
    except ChipsynthError:
        return 1
    shared = Shared()
    shared.close_descriptors()
    recorder.follow(shared, 0, 48_000)
    recorder.finish(60)
    assert recorder.failure is None
    return 0


def make(path, ending, chance):
    """A file of the user's, unlike any other."""
    number = chance.randrange(3000, 30_000)
    texts = {
        ".svg": f"<svg id='{number}'/>",
        ".yaml": f"presets: {{lynx/n{number}: {{}}}}",
        ".sass": EFFECTS.format(volume=1) + f"; {number}",
        ".asm": f" dw {number}",
        ".service": f"[Service]\nNice={number}",
        ".txt": f"Take {number} was the best",
    }
    if ending == ".wav":
        write_wav(path, number)
    elif ending == ".mid":
        write_tune(path, number % 128)
    else:
        path.write_bytes(texts[ending].encode() if ending in texts else chance.randbytes(200))


def awkward_name(ending, chance):
    ending = chance.choice([ending, ending, ending.upper(), chance.choice(OTHER_ENDINGS)])
    stem = chance.choice(STEMS)
    if len(stem) == 1:  # as long as a name can be, or just short of that
        stem *= (chance.choice([255, 250]) - len(ending)) // len(os.fsencode(stem))
    return stem + ending


def obstruct(path, obstacle, inputs, ending, chance):
    """Returns the name to write to."""
    read = Path(chance.choice([*inputs, *inputs[-1:]] or ["bank.yaml"])).absolute()
    if obstacle == "an input":
        return f"../{read.parent.name}/{read.name}"
    if obstacle == "an input in capitals":
        return read.name.upper()
    if obstacle == "link to an input":
        path.symlink_to(read)
    elif obstacle == "hard link":
        path.hardlink_to(read)
    elif obstacle == "folder":
        path.mkdir()
        for name in ("game.sfx", "game.equ", "music.asm", "bank-effects.sass", "hit.wav"):
            make(path / name, chance.choice([Path(name).suffix, ".txt"]), chance)
    elif obstacle in ("same kind", "backups"):
        make(path, ending, chance)
        if obstacle == "backups" and len(os.fsencode(path.name)) < 240:
            for name in (f"{path.name}.bak", f"{path.name}.2.bak", f"{path.stem}.1.wav"):
                make(path.with_name(name), ".txt", chance)
    elif obstacle == "another kind":
        make(path, chance.choice([".mid", ".txt", ".sfx", ".asm", ".yaml", ".wav"]), chance)
    elif obstacle != "nothing":
        path.symlink_to(path.name if obstacle == "link to itself" else f"far{ending}")
        if obstacle == "link":
            make(path.with_name(f"far{ending}"), ending, chance)
    return f"./{path}"


@pytest.mark.parametrize("command", COMMANDS)
def test_no_byte_is_lost(tmp_path, monkeypatch, command):
    line, inputs, ending = COMMANDS[command]
    statuses = []
    for number, obstacle in enumerate(OBSTACLES * (1 if command in SLOW else 3)):
        chance = random.Random(f"{command} {number}")
        (tmp_path / str(number)).mkdir()
        monkeypatch.chdir(tmp_path / str(number))
        furnish()
        write_tune("hit.mid")
        path = Path(FIXED_NAMES.get(command) or awkward_name(ending, chance))
        path.parent.mkdir(parents=True, exist_ok=True)
        name = obstruct(path, obstacle, inputs, ending, chance)
        before = contents()

        words = [] if command in FIXED_NAMES else [name]
        statuses.append(run(line, *words) if line else record(name))

        after, story = contents(), f"{obstacle} at {name!r}"
        assert all(after[read] == before[read] for read in inputs), story
        assert not [file for file in after if file.endswith(".part")], story
        if statuses[-1] and command != "batch":
            assert after == before, story
        for file, data in before.items():
            mark = b"WAVE" if ending == ".wav" else b"<svg"
            is_remade = command in REMAKES and mark in data[:12] and mark in after[file]
            assert is_remade or data in after.values(), f"{file} is lost, with {story}"
    assert set(statuses) == ({0} if command == "init" else {0, 1})
