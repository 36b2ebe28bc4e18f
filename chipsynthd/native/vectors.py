"""Explicit vector code, for two short loops that LLVM will not vectorise by itself.

LLVM splits these vectors into whatever the processor has.
"""

from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir
from numba import types
from numba.core import cgutils

from chipsynthd.model.records import Array
from chipsynthd.native.intrinsics import intrinsic

SUM_WIDTH = 8

_I32 = ir.IntType(32)
_I64 = ir.IntType(64)


class _Floats:
    """Builds operations on vectors of `width` float32."""

    def __init__(self, context: Any, builder: Any, width: int) -> None:
        self.context, self.builder, self.width = context, builder, width
        self.type = ir.VectorType(ir.FloatType(), width)

    def pointer(self, kind: Any, value: Any, index: Any) -> Any:
        builder = self.builder
        array = self.context.make_array(kind)(self.context, builder, value)
        if self.context.enable_boundscheck:
            for end in (index, builder.add(index, _I64(self.width - 1))):
                cgutils.do_boundscheck(self.context, builder, end, array.nitems)
        return builder.bitcast(builder.gep(array.data, [index]), self.type.as_pointer())

    def load(self, kind: Any, value: Any, index: Any) -> Any:
        return self.builder.load(self.pointer(kind, value, index), align=4)

    def spread(self, value: Any, kind: Any) -> Any:
        single = self.context.cast(self.builder, value, kind, types.float32)
        return self._shuffle(self.builder.insert_element(self.type(None), single, _I32(0)), [0])

    def total(self, vector: Any) -> Any:
        """As a float64. The halves are folded together, always in the same order."""
        half = self.width // 2
        while half:
            upper = self._shuffle(vector, list(range(half, 2 * half)))
            vector, half = self.builder.fadd(vector, upper), half // 2
        return self.builder.fpext(self.builder.extract_element(vector, _I32(0)), ir.DoubleType())

    def _shuffle(self, vector: Any, order: list[int]) -> Any:
        mask = ir.VectorType(_I32, self.width)(order * (self.width // len(order)))
        return self.builder.shuffle_vector(vector, vector, mask)


RowAdder = Callable[[Array[float], int, Array[float], int, tuple[float, ...]], None]
PowerSummer = Callable[[Array[float], int, float, float], tuple[float, ...]]


def row_adder(width: int) -> RowAdder:
    """Return a kernel function `(target, at, table, row, weights)` on float32 arrays.

    It adds `weights[k]` times row `row + k` of the flat table to `target[at:at + width]`.
    """

    @intrinsic
    def add_rows(_: Any, target: Any, at: Any, table: Any, row: Any, weights: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            floats, total = _Floats(context, builder, width), None
            for k, weight in enumerate(cgutils.unpack_tuple(builder, args[4])):
                index = builder.mul(builder.add(args[3], _I64(k)), _I64(width))
                values = floats.load(table, args[2], index)
                term = builder.fmul(values, floats.spread(weight, weights[k]))
                total = term if total is None else builder.fadd(total, term)
            place = floats.pointer(target, args[0], args[1])
            builder.store(builder.fadd(builder.load(place, align=4), total), place, align=4)
            return context.get_dummy_value()

        return types.void(target, types.int64, table, types.int64, weights), build

    return cast(RowAdder, add_rows)


def power_summer(powers: int) -> PowerSummer:
    """Return a kernel function `(heights, count, first, step)` on a float32 array.

    Item k of its result is the sum of `heights[j] * (first + j * step) ** k` for j below `count`.
    It reads up to the next multiple of SUM_WIDTH.
    """
    result = types.UniTuple(types.float64, powers)

    @intrinsic
    def sum_powers(_: Any, heights: Any, count: Any, first: Any, step: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            floats = _Floats(context, builder, SUM_WIDTH)
            zero, lanes = floats.type(None), floats.type([float(n) for n in range(SUM_WIDTH)])
            end, origin, pitch = map(floats.spread, args[1:], signature.args[1:])
            sums = [cgutils.alloca_once_value(builder, zero) for _ in range(powers)]
            with cgutils.for_range_slice(builder, _I64(0), args[1], _I64(SUM_WIDTH)) as (at, _):
                numbers = builder.fadd(floats.spread(at, types.int64), lanes)
                places = builder.fadd(origin, builder.fmul(numbers, pitch))
                wanted = builder.fcmp_ordered("<", numbers, end)
                term = builder.select(wanted, floats.load(heights, args[0], at), zero)
                for cell in sums:
                    builder.store(builder.fadd(builder.load(cell), term), cell)
                    term = builder.fmul(term, places)
            totals = [floats.total(builder.load(cell)) for cell in sums]
            return context.make_tuple(builder, result, totals)

        return result(heights, types.int64, types.float64, types.float64), build

    return cast(PowerSummer, sum_powers)
