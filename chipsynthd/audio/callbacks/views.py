"""The records behind a callback's address, and the C types of its arguments."""

from numba import types

from chipsynthd.audio.records import CallbackState
from chipsynthd.model.core import Core
from chipsynthd.native.intrinsics import record_at

UINT32 = 0xFFFF_FFFF  # the upper half of a register that returns a C int is rubbish
POINTER, INT, UINT = types.int64, types.int32, types.uint32

state_at = record_at(CallbackState)
core_at = record_at(Core)
