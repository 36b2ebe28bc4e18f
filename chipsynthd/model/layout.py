"""A short way to write the record layouts that Python and compiled code share."""

from typing import Any, TypeAlias

import numpy as np

# A record, or an array, as a kernel sees it. Its fields have no static type.
Record: TypeAlias = Any
Array: TypeAlias = Any

U8, I8, I16, I32, I64 = np.uint8, np.int8, np.int16, np.int32, np.int64
F32, F64 = np.float32, np.float64


def record(**fields: Any) -> np.dtype[Any]:
    """`record(volume=I64, taps=(U8, 9))`: a C-aligned layout. A pair makes an array."""
    return np.dtype(list(fields.items()), align=True)


def blank(layout: np.dtype[Any]) -> Record:
    """One zeroed record whose fields Python can set by name; `.tobytes()` gives its image."""
    return np.zeros(1, layout).view(np.recarray)[0]
