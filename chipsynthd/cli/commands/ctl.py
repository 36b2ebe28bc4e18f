"""`chipsynthd ctl`: one request to the running daemon. It must not import NumPy."""

import argparse
import json
import os
import re
from pathlib import Path
from typing import Any

from chipsynthd.cli.flags import (
    add_song_flags,
    add_start_flag,
    daemon_name,
    seconds,
    warn,
    whole_number,
)
from chipsynthd.cli.status_text import learning_lines, status_lines
from chipsynthd.daemon.control.client import Client, default_socket
from chipsynthd.model.errors import ChipsynthError, Problem, printable

_SUMMARIES = {
    "status": "show the stream, the ports and the channels",
    "reload": "read the config and banks again",
    "panic": "stop all sound",
    "preset": "select a channel's preset",
    "note": "play a note",
    "sfx": "fire a sound effect",
    "midi": "send MIDI bytes",
    "play": "play a MIDI file or a native song",
    "stop": "stop the file that plays",
    "pause": "pause it",
    "resume": "let it go on",
    "call": "call the song's driver",
    "mute": "silence these channels and no others",
    "solo": "hear only these channels; with none, all",
    "record": "start or stop a recording",
    "save": "save what all the channels are set to, as a scene",
    "load": "bring a scene back",
    "keep": "save a channel's sound, with its knobs, as a preset",
    "learn": "bind the next controller that moves; with no target, list those that are bound",
    "quit": "fade out and exit",
}
_NOT_FIELDS = ("run", "command", "socket", "daemon", "json", "stop")
_CHANNEL, _SEVEN_BITS = whole_number(1, 16), whole_number(0, 127)


def _key(text: str) -> int:
    if text[:1].isalpha():
        from chipsynthd.formats.yaml.scalars import parse_note

        if (key := parse_note(text)) is not None:
            return key
    return _SEVEN_BITS(text)


def _hex_byte(text: str) -> int:
    if not re.fullmatch(r"(0x|\$)?[0-9a-f]{1,2}", text, re.I):
        raise argparse.ArgumentTypeError(f"{text!r} is not a byte in hex")
    return int(text.removeprefix("$"), 16)


def configure(parser: argparse.ArgumentParser) -> None:
    commands = parser.add_subparsers(metavar="COMMAND", dest="command", required=True)
    of = {
        name: commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        for name, summary in _SUMMARIES.items()
    }
    for each in (parser, *of.values()):  # before the command or after it
        each.add_argument(
            "--socket", metavar="PATH", type=Path, default=argparse.SUPPRESS, help="the daemon's"
        )
        each.add_argument(
            "--name",
            dest="daemon",
            metavar="NAME",
            type=daemon_name,
            default=argparse.SUPPRESS,
            help="the daemon's",
        )
    parser.set_defaults(socket=None, daemon=None)
    of["status"].add_argument("--json", action="store_true", help="print one JSON object")
    of["preset"].add_argument("channel", type=_CHANNEL, nargs="?", help="1 to 16 (default: 1)")
    of["preset"].add_argument("name", help="such as lynx/square")
    of["note"].add_argument("key", type=_key, help="0 to 127, or a name such as C4")
    of["note"].add_argument("--velocity", type=_SEVEN_BITS, help="default: 100; 0 ends a note")
    of["note"].add_argument("--channel", type=_CHANNEL, help="default: 1")
    of["note"].add_argument("--seconds", type=seconds, help="default: 1; 0 holds it")
    of["sfx"].add_argument("name", help="a preset, or the number of one of the song's effects")
    of["sfx"].add_argument("--key", type=_key, help="default: C4")
    of["midi"].add_argument("bytes", type=_hex_byte, nargs="+", help="in hex, such as 90 3C 64")
    of["play"].add_argument("file", type=os.path.abspath, nargs="?", help="default: the last one")
    of["play"].add_argument("--loops", type=whole_number(0, 10_000), help="0 is for ever")
    add_start_flag(of["play"])
    add_song_flags(of["play"])
    of["call"].add_argument("name", help="such as play_music or stop_effect")
    of["call"].add_argument("argument", type=whole_number(0, 255), nargs="?")
    for each in (of["mute"], of["solo"]):
        each.add_argument("channels", type=_CHANNEL, nargs="*", help="MIDI channels, from 1")
        each.add_argument("--tracks", type=_CHANNEL, nargs="+", help="a song's channels, from 1")
    target = of["record"].add_mutually_exclusive_group(required=True)
    target.add_argument("file", type=os.path.abspath, nargs="?", help="a WAV or MIDI file")
    target.add_argument("--stop", action="store_true", help="end the recording")
    of["record"].add_argument(
        "--midi", action="store_const", const=True, help="the MIDI recording, not the WAV one"
    )
    of["record"].add_argument("--bits", type=int, choices=(16, 24), help="default: 16")
    _configure_keeping(of)


def _configure_keeping(of: dict[str, argparse.ArgumentParser]) -> None:
    for each in (of["save"], of["load"]):
        each.add_argument("file", type=os.path.abspath, help="such as verse.yaml")
    of["keep"].add_argument("channel", type=_CHANNEL, help="1 to 16")
    of["keep"].add_argument("name", help="such as my-bass")
    of["keep"].add_argument("--replace", action="store_true", help="if a preset has that name")
    of["learn"].add_argument("channel", nargs="?", help="1 to 16 (default: 1)")
    of["learn"].add_argument(
        "target", nargs="?", help="a knob, a controller's number, or a name such as volume"
    )
    action = of["learn"].add_mutually_exclusive_group()
    action.add_argument(
        "--forget", action="store_true", help="unbind the target, or all of a channel's, or all"
    )
    action.add_argument("--cancel", action="store_true", help="stop waiting for a controller")


def _learn(client: Client, args: argparse.Namespace) -> None:
    channel, target = args.channel, args.target
    if target is None and channel is not None and not channel.isdecimal():
        channel, target = None, channel
    channel, target = (
        int(w) if w and re.fullmatch("[0-9]{1,9}", w) else w for w in (channel, target)
    )
    if args.forget:
        client.request("forget", channel=channel, target=target)
    elif args.cancel:
        client.request("learn")
    elif target is not None:
        client.request("learn", channel=channel, target=target)
    elif channel is not None:
        remedy = "write `ctl learn 1 brightness`, or `ctl learn 1 74`"
        raise ChipsynthError("a lone number could be a channel or a controller", remedy=remedy)
    print("\n".join(learning_lines(client.request("status"))) or "no controls are learned")


def _mention_other_take(status: dict[str, Any]) -> None:
    if other := status["recording"] or status.get("recording_midi"):
        warn([Problem(f"{other} is still being recorded", remedy="give --stop again to end it")])


def run(args: argparse.Namespace) -> int:
    fields = {name: value for name, value in vars(args).items() if name not in _NOT_FIELDS}
    if args.command == "sfx" and re.fullmatch(r"[0-9]{1,9}", args.name):
        fields["number"] = int(fields.pop("name"))
    with Client(args.socket or default_socket(args.daemon)) as client:
        if args.command == "learn":
            _learn(client, args)
            return 0
        reply = client.request(args.command, **fields)
        if args.command == "record" and args.stop:
            _mention_other_take(client.request("status"))
    warn(map(Problem, reply.get("warnings", ())))
    if args.command == "status":
        lines = [json.dumps(reply, indent=2)] if args.json else map(printable, status_lines(reply))
        print("\n".join(lines))
    elif args.command == "keep":
        print(printable("{outcome} {name} in {file}".format_map(reply)))
    elif "seconds" in reply:
        print(printable(f"{reply['file']}: {reply['seconds']:.1f} s"))
    return 0
