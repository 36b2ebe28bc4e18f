"""`chipsynthd compile`: SASS scripts to HandyMusic's blocks, or an XM module to Octode source."""

import argparse
from pathlib import Path

from chipsynthd.cli.flags import address, warn
from chipsynthd.cli.outputs import File, named_outputs, write_all
from chipsynthd.model.errors import ChipsynthError


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        metavar="FILE",
        type=Path,
        nargs="+",
        help="a project file or its folder, an effects script, an instruments script and its 1 to "
        "4 tracks, or an XM module",
    )
    parser.add_argument(
        "-o",
        "--output",
        metavar="PATH",
        help="a file, or a folder for all the files (default: beside the input)",
    )
    parser.add_argument(
        "--base",
        metavar="ADDRESS",
        type=address,
        help="where the block will be in the Lynx's memory (default: $B000, effects $A6B0)",
    )


def run(args: argparse.Namespace) -> int:
    from chipsynthd.formats.beeper.octode.xm import is_module

    if any(map(is_module, args.files)):
        _convert_module(args)
    else:
        _compile_scripts(args)
    return 0


def _convert_module(args: argparse.Namespace) -> None:
    from chipsynthd.formats.beeper.octode.xm_convert import xm_to_asm

    path, *others = args.files
    if others:
        raise ChipsynthError("an XM module is converted alone", remedy="give one file")
    if args.base is not None:
        raise ChipsynthError("--base is only for the Lynx", path, remedy="leave it out")
    text, warnings = xm_to_asm(path)
    warn(warnings)
    # Octode's player includes its song by this name.
    outputs = named_outputs({".asm": text.encode()}, args.output, path.with_stem("music"))
    write_all(outputs)


def _compile_scripts(args: argparse.Namespace) -> None:
    from chipsynthd.formats.lynx.project import read_projects
    from chipsynthd.formats.songs import song_file

    projects = read_projects(list(map(song_file, args.files)), args.base)
    if args.base is not None and len(projects) > 1:
        raise ChipsynthError("--base fits only one block", remedy="compile them one at a time")
    outputs: list[File] = []
    for project in projects:
        warn(project.warnings)
        outputs += named_outputs(project.compiled_files(), args.output, project.path)
    write_all(outputs)
