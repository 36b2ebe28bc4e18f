"""The one way to write a file. docs/files.md gives its rules as users see them.

Read every input first. Then describe each file as an `Output`, and give them to `write_files`, or
open them in a `Delivery`; a recording is a `LiveFile`. A new format is a row in `formats.kinds`.
A file that is read in order to be written again is an `Output` with `is_update`.
"""

from chipsynthd.formats.writing.delivery import Delivery, LiveFile, making_folder, write_files
from chipsynthd.formats.writing.locks import FileLock, InUse
from chipsynthd.formats.writing.rules import CannotWrite, Claims, Output, blaming, check

__all__ = [
    "CannotWrite",
    "Claims",
    "Delivery",
    "FileLock",
    "InUse",
    "LiveFile",
    "Output",
    "blaming",
    "check",
    "making_folder",
    "write_files",
]
