"""A number type for kernels: GROUP_FRAMES neighbouring samples, which are worked on at once.

LLVM vectorises a plain loop only behind checks that cost as much as a span's work, and never a
running sum. It splits a group into whatever the processor has, and the results are the same.
"""

import operator
from collections.abc import Callable
from typing import Any, Protocol

from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, models, register_model, type_callable

from chipsynthd.model.records import Array
from chipsynthd.model.stream import GROUP_FRAMES
from chipsynthd.native.intrinsics import intrinsic
from chipsynthd.native.jit import inlined
from chipsynthd.native.vectors import Floats


class Group(Protocol):
    def __add__(self, other: "Group") -> "Group": ...

    def __sub__(self, other: "Group") -> "Group": ...

    def __mul__(self, other: "Group") -> "Group": ...


_GROUP = type("GroupType", (types.Type,), {})("Group")
_VECTOR = ir.VectorType(ir.FloatType(), GROUP_FRAMES)
_FLAGS = ir.VectorType(ir.IntType(1), GROUP_FRAMES)
register_model(type(_GROUP))(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _operator(function: Callable[..., Any], instruction: str) -> None:
    def result(left: Any, right: Any) -> Any:
        return _GROUP if left == right == _GROUP else None

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return getattr(builder, instruction)(*args)

    type_callable(function)(lambda context: result)
    lower_builtin(function, _GROUP, _GROUP)(build)


_operator(operator.add, "fadd")
_operator(operator.sub, "fsub")
_operator(operator.mul, "fmul")


def _floats(context: Any, builder: Any) -> Floats:
    return Floats(context, builder, GROUP_FRAMES)


def _load(_: Any, samples: Any, at: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _floats(context, builder).load(samples, *args)

    return _GROUP(samples, types.int64), build


def _store(_: Any, samples: Any, at: Any, group: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        _floats(context, builder).store(samples, *args)
        return context.get_dummy_value()

    return types.void(samples, types.int64, _GROUP), build


def _spread(_: Any, value: Any) -> Any:
    """The same number in every place."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _floats(context, builder).spread(args[0], value)

    return _GROUP(value), build


def _counting_down(_: Any, first: Any) -> Any:
    """`first`, `first - 1` and so on, but never below 0."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        floats, zero = _floats(context, builder), _VECTOR(None)
        counts = builder.fsub(floats.spread(args[0], types.int64), floats.places)
        return builder.select(builder.fcmp_ordered(">", counts, zero), counts, zero)

    return _GROUP(types.int64), build


def _running_sum(_: Any, group: Any) -> Any:
    """Each place depends on none that comes after it, even in its rounding."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        floats, sums, half = _floats(context, builder), args[0], 1
        while half < GROUP_FRAMES:  # the upper half of each block gets the lower half's sum
            places = range(GROUP_FRAMES)
            lower = floats.shuffle(sums, [place & -2 * half | half - 1 for place in places])
            is_upper = _FLAGS([place & half != 0 for place in places])
            sums, half = builder.select(is_upper, builder.fadd(sums, lower), sums), 2 * half
        return sums

    return _GROUP(_GROUP), build


def _last(_: Any, group: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.extract_element(args[0], ir.IntType(32)(GROUP_FRAMES - 1))

    return types.float32(_GROUP), build


load: Callable[[Array[float], int], Group] = intrinsic(_load)
store: Callable[[Array[float], int, Group], None] = intrinsic(_store)
spread: Callable[[float], Group] = intrinsic(_spread)
counting_down: Callable[[int], Group] = intrinsic(_counting_down)
running_sum: Callable[[Group], Group] = intrinsic(_running_sum)
last_of: Callable[[Group], float] = intrinsic(_last)


@inlined
def groups(begin: int, end: int) -> range:
    """The first frame of each group that has any of these frames."""
    return range(begin & -GROUP_FRAMES, end, GROUP_FRAMES)
