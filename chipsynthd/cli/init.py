"""`chipsynthd init`: a commented config and bank to start from."""

import argparse
import os

from chipsynthd.formats.writing import write_bytes
from chipsynthd.model.errors import ChipsynthError, printable

_BANK_NAME = "my-presets.yaml"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "A file that is already there is left as it is."


def run(args: argparse.Namespace) -> int:
    from chipsynthd.formats import locations

    starters = locations.data_dir("config") / "starter"
    folder = locations.user_bank_dir()
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        remedy = "check the permissions of your config folder"
        raise ChipsynthError(f"cannot make it: {error.strerror}", folder, remedy=remedy) from None
    targets = {"config.yaml": locations.user_config(), "bank.yaml": folder / _BANK_NAME}
    for name, target in targets.items():
        if os.path.lexists(target):
            print(printable(f"kept {target}"))
        else:
            write_bytes(target, (starters / name).read_bytes())
            print(printable(f"wrote {target}"))
    print("Start `chipsynthd`, edit the bank, and save to hear each change.")
    return 0
