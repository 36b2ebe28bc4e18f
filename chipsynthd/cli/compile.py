"""`chipsynthd compile`: SASS scripts and project files to HandyMusic's blocks."""

import argparse
from pathlib import Path

from chipsynthd.cli.flags import warn, whole_number
from chipsynthd.cli.outputs import Output, named_outputs, write_all
from chipsynthd.model.errors import ChipsynthError


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        metavar="FILE",
        type=Path,
        nargs="+",
        help="a project file, an effects script, or an instruments script and its 1 to 4 tracks",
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
        type=whole_number(0, 0xFFFF),
        help="where the block will be in the Lynx's memory (default: $B000, effects $A6B0)",
    )


def run(args: argparse.Namespace) -> int:
    from chipsynthd.formats.lynx.project import read_projects

    projects = read_projects(args.files, args.base)
    if args.base is not None and len(projects) > 1:
        raise ChipsynthError("--base fits only one block", remedy="compile them one at a time")
    outputs: list[Output] = []
    for project in projects:
        warn(project.warnings)
        outputs += named_outputs(project.compiled_files(), args.output, project.path)
    write_all(outputs, [path for project in projects for path in project.files])
    return 0
