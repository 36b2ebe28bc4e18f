"""Standard output and error that are full, closed or broken."""

import os
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from chipsynthd.cli.main import COMMANDS, main
from tests.support.commands import COMMAND, with_checkout
from tests.support.reference import OWN
from tests.support.studio import furnish, run, write_tune


@pytest.fixture(autouse=True)
def studio(files, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    furnish()


def shell(line, stdout=subprocess.PIPE):
    command = ["sh", "-c", f"exec {shlex.join(COMMAND)} {line}"]
    return subprocess.run(
        command, env=with_checkout(), stdout=stdout, stderr=subprocess.PIPE, text=True, timeout=300
    )


@pytest.mark.parametrize(
    "line",
    [
        *(f"{command} --help" for command in COMMANDS),
        *("--version", "presets", "presets --midnam", "import fx.sass", "check bank.yaml"),
        *("trace music.asm", "init", "service install --print", "export bank.yaml"),
    ],
)
def test_a_full_output_is_one_line_and_a_failure(monkeypatch, capsys, line):
    with open("/dev/full", "w") as full, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", full)
        assert main(line.split()) == 1
    assert capsys.readouterr().err.endswith("standard output: No space left on device\n")


@pytest.mark.parametrize("redirection", [">&-", ">/dev/full", "<&- >&-"])
@pytest.mark.parametrize("line", ["--version", "import fx.sass"])
def test_a_process_exits_cleanly_without_its_output(line, redirection):
    result = shell(f"{line} {redirection}")
    [message] = result.stderr.splitlines()
    assert result.returncode == 1 and "cannot write to standard output" in message


def test_an_endless_trace_stops_quietly_when_nobody_reads():
    song = min((OWN / "atmlib").rglob("*.h"))
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as pipe:
        result = shell(f"trace {shlex.quote(str(song))} --samples {1 << 40}", pipe)
    assert (result.returncode, result.stderr) == (1, "")


@pytest.mark.parametrize(
    ("redirection", "status"), [("2>&-", 0), ("2>/dev/full", 0), ("<&- >&- 2>&-", 1)]
)
def test_a_batch_with_a_warning_is_finished_all_the_same(redirection, status):
    write_tune("b.mid")
    assert run("render tune.mid -o plain.wav") == 0
    Path("odd.yaml").write_text("presets: {lynx/odd: {script: [end, {wait: 2}]}}")
    result = shell(f"render tune.mid b.mid --bank odd.yaml -o out {redirection}")
    assert result.returncode == status and "warning" not in result.stdout
    assert [p.read_bytes() for p in Path("out").iterdir()] == [Path("plain.wav").read_bytes()] * 2


def test_no_file_gets_the_number_of_a_closed_descriptor():
    script = (
        "import os, sys; from chipsynthd.cli import main; from chipsynthd.cli.commands import init;"
        "init.run = lambda _: os.open('tune.mid', os.O_RDONLY); sys.exit(main.main(['init']))"
    )
    command = ["sh", "-c", 'exec "$0" -c "$1" <&- >&- 2>&-', sys.executable, script]
    assert subprocess.run(command, env=with_checkout()).returncode == 3


@pytest.mark.parametrize("redirection", ["2>&-", "2>/dev/full"])
@pytest.mark.parametrize(("line", "status"), [("render none.mid", 1), ("render", 2)])
def test_an_error_that_cannot_be_told_keeps_its_status(line, status, redirection):
    result = shell(f"{line} {redirection}")
    assert (result.returncode, result.stdout) == (status, "")
