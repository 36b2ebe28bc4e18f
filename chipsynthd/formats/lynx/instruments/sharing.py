"""Which copies of a sound are worth their bytes, and who gets which."""

import numpy as np

from chipsynthd.formats.lynx.instruments.course import Floats, Ints

FORBIDDEN = 1e6
_TIE = 1e-5


def penalties(errors: Floats, limits: Floats | float) -> Floats:
    """The share by which each error is over its limit. Smaller errors only settle ties."""
    shares = errors / limits
    over: Floats = np.where(shares > 1, shares - 0.9, 0) + _TIE * np.minimum(shares, 1) ** 2
    return over


def share(penalty: Floats, weights: Floats, copy_worth: float) -> Ints:
    """`penalty` has a row for each possible copy and a column for each user. Gives each its row."""
    chosen = [int((penalty @ weights).argmin())]
    present = penalty[chosen[0]]
    least_saving = max(copy_worth, 2 * _TIE * weights.sum())
    while True:
        savings = np.maximum(present - penalty, 0) @ weights
        best = int(savings.argmax())
        if savings[best] <= least_saving:
            break
        chosen.append(best)
        present = np.minimum(present, penalty[best])
    for row in chosen[:-1]:  # later choices may have left an early one little to do
        others = [other for other in chosen if other != row]
        if (penalty[others].min(axis=0) - penalty[chosen].min(axis=0)) @ weights <= least_saving:
            chosen = others
    rows: Ints = np.array(chosen)[penalty[chosen].argmin(axis=0)]
    return rows
