"""Makes a loop repeat as it is drawn.

Every engine starts a repeat from the loop's last value. So a loop that ends elsewhere than it began
gets a *reset*, a first step that sets the value back. Resets are not drawn and have no handles:
they come off before a stroke, and are worked out again after it.
"""

from collections.abc import Callable, Collection
from copy import deepcopy

from chipsynthd.editor.curves.curve import Curve
from chipsynthd.editor.spelling import Data

Reader = Callable[[Data], dict[str, Curve]]


def with_resets(read: Reader, data: Data, keys: Collection[str]) -> Data:
    """One that would change the first pass is left out, as where ATMlib strikes the note again."""
    for key in (key for key in read(data) if key in keys):
        if read(data)[key].drift():
            curve = read(trial := deepcopy(data))[key]
            curve.add_reset()
            if not curve.reset_strikes or _volumes(read, trial) == _volumes(read, data):
                data = trial
    return data


def _volumes(read: Reader, data: Data) -> set[tuple[float, float, bool]]:
    """The corners of the line, with the one at which the loop begins."""
    curve = read(data)["volume"]
    corners = {(point.tick, point.value, point.is_released) for point in curve.points}
    return corners | {(curve.loop_start(), curve.loop_entry(), False)}


def without_resets(read: Reader, data: Data) -> Data:
    """A step counts as one only if `with_resets` would write it just so."""
    for key in reversed([key for key, curve in read(data).items() if curve.loops]):
        trial = deepcopy(data)
        if read(trial)[key].drop_reset() and with_resets(read, trial, [key]) == data:
            data = trial
    return data
