"""What numba has no words for: addresses, C calls and atomics.

An address is a plain int64 everywhere, so that it can sit in a record.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from llvmlite import ir
from numba import from_dtype, types
from numba.core import cgutils
from numba.extending import intrinsic as _intrinsic
from numba.np.arrayobj import populate_array

from chipsynthd.model.records import Array, Record

intrinsic: Callable[[Callable[..., Any]], Any] = _intrinsic
Layout = TypeVar("Layout", bound=Record)

_I64 = ir.IntType(64)


def record_at(layout: type[Layout]) -> Callable[[int], Layout]:
    """Return a kernel function `(address) -> record` for one layout."""
    record = from_dtype(layout.dtype)

    def view(_: Any, address: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            return builder.inttoptr(args[0], context.get_value_type(record))

        return record(types.int64), build

    return cast(Callable[[int], Layout], intrinsic(view))


def array_at(layout: type[Layout]) -> Callable[[int, int], Array[Layout]]:
    """Return a kernel function `(address, count) -> array`, which checked builds bound."""
    return cast(Callable[[int, int], Array[Layout]], _array_at(layout.dtype))


def _array_at(dtype: np.dtype[Any]) -> Any:
    array_type = types.Array(from_dtype(dtype), 1, "C")

    @intrinsic
    def view(_: Any, address: Any, count: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            array = context.make_array(array_type)(context, builder)
            size = _I64(dtype.itemsize)
            data = builder.inttoptr(args[0], array.data.type)
            populate_array(array, data, [args[1]], [size], size, meminfo=None)
            return array._getvalue()

        return array_type(types.int64, types.int64), build

    return view


def _address_of(_: Any, value: Any) -> Any:
    """The address of a record, or of an array's first item."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        if isinstance(value, types.Array):
            return builder.ptrtoint(context.make_array(value)(context, builder, args[0]).data, _I64)
        return builder.ptrtoint(args[0], _I64)

    return types.int64(value), build


def _copy_record(_: Any, target: Any, source: Any) -> Any:
    """Assignment would copy a record byte by byte, which takes LLVM long to undo."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        cgutils.raw_memmove(builder, args[0], args[1], _I64(target.size), 1)
        return context.get_dummy_value()

    return types.void(target, target), build


def _zero_record(_: Any, target: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        cgutils.memset(builder, args[0], _I64(target.size), 0)
        return context.get_dummy_value()

    return types.void(target), build


def _call(_: Any, address: Any, arguments: Any) -> Any:
    """`call(address, (a, b, ...))`: call a C function of int64s, such as another unit's export."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        values = [
            context.cast(builder, value, kind, types.int64)
            for value, kind in zip(cgutils.unpack_tuple(builder, args[1]), arguments, strict=True)
        ]
        function = ir.FunctionType(_I64, [_I64] * len(values))
        return builder.call(builder.inttoptr(args[0], function.as_pointer()), values)

    return types.int64(types.int64, arguments), build


def _load_acquire(_: Any, cell: Any) -> Any:
    """Read `cell[0]`, an int64, and see all that its writer wrote before it."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        data = context.make_array(cell)(context, builder, args[0]).data
        return builder.load_atomic(data, "acquire", 8)

    return types.int64(cell), build


def _store_release(_: Any, cell: Any, value: Any) -> Any:
    """Write `cell[0]`, an int64, after all earlier writes."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        data = context.make_array(cell)(context, builder, args[0]).data
        builder.store_atomic(args[1], data, "release", 8)
        return context.get_dummy_value()

    return types.void(cell, types.int64), build


def _popcount(_: Any, value: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.ctpop(args[0])

    return types.int64(types.int64), build


def _bit_cast(source: Any, target: Any) -> Any:
    def reinterpret(_: Any, value: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            return builder.bitcast(args[0], context.get_value_type(target))

        return target(source), build

    return intrinsic(reinterpret)


def _bytes_of(_: Any, value: Any) -> Any:
    """A record's own bytes, as an array."""
    array_type = types.Array(types.uint8, 1, "C")

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        array = context.make_array(array_type)(context, builder)
        data = builder.bitcast(args[0], array.data.type)
        populate_array(array, data, [_I64(value.size)], [_I64(1)], _I64(1), meminfo=None)
        return array._getvalue()

    return array_type(value), build


# What kernels call, with the types that they see.
bytes_at: Callable[[int, int], Array[int]] = _array_at(np.dtype(np.uint8))
shorts_at: Callable[[int, int], Array[int]] = _array_at(np.dtype(np.int16))
longs_at: Callable[[int, int], Array[int]] = _array_at(np.dtype(np.int64))
floats_at: Callable[[int, int], Array[float]] = _array_at(np.dtype(np.float32))
address_of: Callable[[Record | Array[Any]], int] = intrinsic(_address_of)
bytes_of: Callable[[Record], Array[int]] = intrinsic(_bytes_of)
copy_record: Callable[[Layout, Layout], None] = intrinsic(_copy_record)
zero_record: Callable[[Record], None] = intrinsic(_zero_record)
call: Callable[[int, tuple[int, ...]], int] = intrinsic(_call)
load_acquire: Callable[[Array[int]], int] = intrinsic(_load_acquire)
store_release: Callable[[Array[int], int], None] = intrinsic(_store_release)
popcount: Callable[[int], int] = intrinsic(_popcount)
bits_of_float: Callable[[float], int] = _bit_cast(types.float64, types.int64)
float_of_bits: Callable[[int], float] = _bit_cast(types.int64, types.float64)
# numba adds two unsigned fields as uint64, which then makes a float of any int64 that it meets.
widen = cast(Callable[[int], int], np.int64)
# To and from a float, 32 bits convert in one vector instruction.
narrow = cast(Callable[[float], int], np.int32)
# A product that is cut to 32 bits at once is a single vector instruction too.
wrap_32 = cast(Callable[[int], int], np.uint32)
# Arithmetic stays in single precision, which vectorises twice as wide, only while all of it is.
single = cast(Callable[[float], float], np.float32)
double = cast(Callable[[float], float], np.float64)
# An index that numba need not test for wrap-around.
unsigned = cast(Callable[[int], int], np.uint64)
