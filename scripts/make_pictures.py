"""Makes the pictures in docs/images from real runs. Needs tmux and the `dev` extra.

python -m scripts.make_pictures
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import matplotlib
import mido
from PIL import Image, ImageDraw, ImageFont, ImageOps
from rich.console import Console
from rich.text import Text
from skoolkit import sna2img, tap2sna

from chipsynthd.formats.beeper.player import START
from tests.support.terminal import Terminal

ROOT = Path(__file__).resolve().parents[1]
IMAGES = ROOT / "docs" / "images"
TUNE = ROOT / "examples" / "crowded.mid"
CHIPSYNTHD = (sys.executable, "-m", "chipsynthd")

FONTS = Path(matplotlib.get_data_path()) / "fonts" / "ttf"
FONT_PIXELS, CELL_WIDTH, CELL_HEIGHT = 15, 9, 18
BRAILLE = range(0x2800, 0x2900)
BRAILLE_DOTS = ((0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3))  # by bit
PAPER, INK = (20, 23, 28), (228, 232, 238)

BORDER_PIXELS = 32  # of the Spectrum

EIGHTH_TICKS = 240
KICK, SNARE, HAT, CRASH = 36, 38, 42, 49
# For each MIDI channel: its program, and each note's key (0 is a rest) and length in eighths.
PARTS = {
    0: (38, [(key + up, 2) for key in (45, 41, 36, 43) for up in (0, 0, 12, 7)]),
    2: (46, [(key + up, 1) for key in (57, 53, 60, 55) for up in (0, 7, 12, 7) * 2]),
    1: (80, [(76, 3), (74, 1), (72, 2), (0, 2), (69, 4), (72, 2), (77, 2), (76, 5), (0, 3),
             (74, 3), (71, 1), (67, 4)]),
    3: (48, [note for key in (60, 57, 55, 59) for note in ((0, 2), (key, 4), (key + 5, 2))]),
}  # fmt: skip
DRUMS = [(HAT, step) for step in range(1, 32, 2)] + [(CRASH, 16)]
DRUMS += [(SNARE if step % 8 else KICK, step) for step in range(0, 32, 4)]


def write_tune() -> None:
    """Four parts and drums: one voice more than a Lynx has."""
    notes = [(9, key, step, 1) for key, step in DRUMS]
    track, now = mido.MidiTrack(), 0
    for channel, (program, line) in PARTS.items():
        track.append(mido.Message("program_change", channel=channel, program=program))
        starts = [sum(length for _, length in line[:index]) for index in range(len(line))]
        notes += [(channel, key, at, n) for (key, n), at in zip(line, starts, strict=True) if key]
    events = [(at * EIGHTH_TICKS, 100, channel, key) for channel, key, at, _ in notes]
    events += [((at + n) * EIGHTH_TICKS - 30, 0, channel, key) for channel, key, at, n in notes]
    for tick, velocity, channel, key in sorted(events):
        fields = {"channel": channel, "note": key, "velocity": velocity}
        track.append(mido.Message("note_on", time=tick - now, **fields))
        now = tick
    mido.MidiFile(ticks_per_beat=2 * EIGHTH_TICKS, tracks=[track]).save(TUNE)


def paint(captured: str, columns: int) -> Image.Image:
    """A terminal's text and colours, as tmux reports them."""
    rows, console = Text.from_ansi(captured.rstrip("\n")).split(), Console()
    image = Image.new("RGB", (columns * CELL_WIDTH, len(rows) * CELL_HEIGHT), PAPER)
    draw = ImageDraw.Draw(image)
    plain, bold = (
        ImageFont.truetype(FONTS / f"DejaVuSansMono{name}.ttf", FONT_PIXELS)
        for name in ("", "-Bold")
    )
    for y, row in enumerate(rows):
        for x, letter in enumerate(row.plain):
            style = row.get_style_at_offset(console, x)
            ink = tuple(style.color.get_truecolor()) if style.color else INK
            paper = tuple(style.bgcolor.get_truecolor()) if style.bgcolor else PAPER
            ink, paper = (paper, ink) if style.reverse else (ink, paper)
            left, top = x * CELL_WIDTH, y * CELL_HEIGHT
            draw.rectangle((left, top, left + CELL_WIDTH, top + CELL_HEIGHT), paper)
            if ord(letter) not in BRAILLE:
                draw.text((left, top), letter, ink, bold if style.bold else plain)
                continue
            for bit, (across, down) in enumerate(BRAILLE_DOTS):  # the font has no Braille
                if ord(letter) >> bit & 1:
                    dot = (left + 1 + across * CELL_WIDTH / 2, top + 1 + down * CELL_HEIGHT / 4)
                    draw.rectangle((*dot, dot[0] + 1, dot[1] + 1), ink)
    return image


def screenshot(folder: Path) -> Image.Image:
    """The example game's tune, with its three effects fired over it."""
    columns, rows = 120, 30
    with Terminal(folder / "tmux", columns, rows) as terminal:
        flags = ("--backend", "null", "--socket", folder / "control")
        terminal.run(*CHIPSYNTHD, "audition", ROOT / "examples/handymusic/game.yaml", *flags)
        terminal.wait_for("Coin")
        terminal.keys("1", "a", "d", "g")
        for keys in ("Enter", "Right Enter", "Right Enter", "Left Left") * 4 + ("Right Enter",):
            time.sleep(0.7)
            terminal.keys(*keys.split())
        terminal.keys("a", "d", "g")
        time.sleep(0.25)
        captured = terminal.text(colours=True)
        terminal.keys("q")
        terminal.wait_for("status 0")
    return paint(captured, columns)


def tape_screen(folder: Path) -> Image.Image:
    """What SkoolKit's Spectrum shows once a tape has loaded, inside its border."""
    song = ROOT / "tests/reference/beeper/octode/chords.asm"
    tape, snapshot, picture = (str(folder / f"song.{end}") for end in ("tap", "z80", "png"))
    credits = ("--title", "Night Drive", "--composer", "A. Composer")
    subprocess.run([*CHIPSYNTHD, "convert", song, "-o", tape, *credits], check=True)
    tap2sna.main(["--start", str(START), tape, snapshot])
    sna2img.main(["--scale", "2", snapshot, picture])
    return ImageOps.expand(Image.open(picture).convert("RGB"), BORDER_PIXELS, "black")


def save_small(image: Image.Image, name: str) -> None:
    palette = image.convert("RGB").quantize(
        255, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE
    )
    palette.save(IMAGES / name, optimize=True)


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    write_tune()
    with tempfile.TemporaryDirectory() as name:
        folder, plot = Path(name), Path(name) / "plot.png"
        os.environ["XDG_CONFIG_HOME"] = name  # none of the user's own banks
        render = ("render", TUNE, "--config", "authentic", "-o", folder, "--plot", plot)
        preset = ("presets", "--plot", "lynx/violin", "-o", plot)
        convert = ("convert", TUNE, "-o", folder / "tune.mus", "--plot", plot)
        pictures = {"contention.png": render, "preset.png": preset, "convert.png": convert}
        for picture, command in pictures.items():
            subprocess.run([*CHIPSYNTHD, *command], check=True)
            save_small(Image.open(plot), picture)
        save_small(screenshot(folder), "audition.png")
        save_small(tape_screen(folder), "tape.png")


if __name__ == "__main__":
    main()
