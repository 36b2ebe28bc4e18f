"""`chipsynthd init`: a commented config and bank to start from."""

import argparse
import os

from chipsynthd.cli.outputs import tell
from chipsynthd.cli.signals import exit_on_signals
from chipsynthd.formats import kinds
from chipsynthd.formats.writing import Output, making_folder, write_files
from chipsynthd.model.errors import printable


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "A file that is already there is left as it is."


def run(args: argparse.Namespace) -> int:
    from chipsynthd.formats import locations

    starters = locations.data_dir("config") / "starter"
    outputs = {
        "config.yaml": Output(locations.user_config(), kinds.CONFIG),
        "bank.yaml": Output(locations.user_bank_dir() / locations.FIRST_BANK, kinds.BANK),
    }
    missing = [name for name, output in outputs.items() if not os.path.lexists(output.path)]
    exit_on_signals()
    with making_folder(locations.user_bank_dir()):
        write_files([(outputs[name], (starters / name).read_bytes()) for name in missing], tell)
    for name, output in outputs.items():
        print(printable(f"{'wrote' if name in missing else 'kept'} {output.path}"))
    print("Start `chipsynthd`, edit the bank, and save to hear each change.")
    return 0
