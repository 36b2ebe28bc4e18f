"""Explicit vector code, for the sums that turn steps into samples.

LLVM splits these vectors into whatever the processor has.
"""

from collections.abc import Callable
from functools import reduce
from itertools import count
from typing import Any, cast

from llvmlite import ir
from numba import types
from numba.core import cgutils

from chipsynthd.model.records import Array
from chipsynthd.model.stream import PIECE_FRAMES
from chipsynthd.native.intrinsics import intrinsic

_I32 = ir.IntType(32)
_I64 = ir.IntType(64)


class Floats:
    """Builds operations on vectors of `width` float32."""

    def __init__(self, context: Any, builder: Any, width: int) -> None:
        self.context, self.builder, self.width = context, builder, width
        self.type = ir.VectorType(ir.FloatType(), width)
        self.places = self.type([float(place) for place in range(width)])

    def pointer(self, kind: Any, value: Any, index: Any) -> Any:
        builder = self.builder
        array = self.context.make_array(kind)(self.context, builder, value)
        if self.context.enable_boundscheck:
            for end in (index, builder.add(index, _I64(self.width - 1))):
                cgutils.do_boundscheck(self.context, builder, end, array.nitems)
        return builder.bitcast(builder.gep(array.data, [index]), self.type.as_pointer())

    def load(self, kind: Any, value: Any, index: Any) -> Any:
        return self.builder.load(self.pointer(kind, value, index), align=4)

    def store(self, kind: Any, value: Any, index: Any, vector: Any) -> None:
        self.builder.store(vector, self.pointer(kind, value, index), align=4)

    def spread(self, value: Any, kind: Any) -> Any:
        single = self.context.cast(self.builder, value, kind, types.float32)
        return self.shuffle(self.builder.insert_element(self.type(None), single, _I32(0)), [0])

    def totals(self, vectors: list[Any]) -> list[Any]:
        """Of `width` vectors. Neighbours are added in pairs, always in the same order."""
        builder, order = self.builder, ir.VectorType(_I32, self.width)
        evens, odds = (order([*range(first, 2 * self.width, 2)]) for first in (0, 1))
        while len(vectors) > 1:
            vectors = [
                builder.fadd(
                    builder.shuffle_vector(*pair, evens), builder.shuffle_vector(*pair, odds)
                )
                for pair in zip(vectors[::2], vectors[1::2], strict=True)
            ]
        return [builder.extract_element(vectors[0], _I32(place)) for place in range(self.width)]

    def shuffle(self, vector: Any, order: list[int]) -> Any:
        mask = ir.VectorType(_I32, self.width)(order * (self.width // len(order)))
        return self.builder.shuffle_vector(vector, vector, mask)


RowAdder = Callable[[Array[float], int, Array[float], int, tuple[float, ...]], None]
PowerSummer = Callable[[Array[float], int, float, float], tuple[float, ...]]


def row_adder(width: int) -> RowAdder:
    """Return a kernel function `(target, at, table, start, weights)` on float32 arrays.

    The flat table has rows of `width` from `start` on. It adds `weights[k]` times row k to
    `target[at:at + width]`, in pieces of PIECE_FRAMES.
    """

    @intrinsic
    def add_rows(_: Any, target: Any, at: Any, table: Any, start: Any, weights: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            floats = Floats(context, builder, PIECE_FRAMES)
            factors = [*map(floats.spread, cgutils.unpack_tuple(builder, args[4]), weights)]
            for piece in range(0, width, PIECE_FRAMES):
                terms = [
                    builder.fmul(floats.load(table, args[2], builder.add(args[3], _I64(row))), by)
                    for row, by in zip(count(piece, width), factors)
                ]
                place = builder.add(args[1], _I64(piece))
                total = builder.fadd(
                    floats.load(target, args[0], place), reduce(builder.fadd, terms)
                )
                floats.store(target, args[0], place, total)
            return context.get_dummy_value()

        return types.void(target, types.int64, table, types.int64, weights), build

    return cast(RowAdder, add_rows)


def power_summer(powers: int) -> PowerSummer:
    """Return a kernel function `(heights, count, first, step)` on a float32 array.

    Item k of its result is the sum of `heights[j] * (first + j * step) ** k` for j below
    `count`. It reads on to the next multiple of `powers`.
    """
    result = types.UniTuple(types.float32, powers)

    @intrinsic
    def sum_powers(_: Any, heights: Any, number: Any, first: Any, step: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            floats = Floats(context, builder, powers)
            zero = floats.type(None)
            end, origin, pitch = map(floats.spread, args[1:], signature.args[1:])
            sums = [cgutils.alloca_once_value(builder, zero) for _ in range(powers)]
            with cgutils.for_range_slice(builder, _I64(0), args[1], _I64(powers)) as (j, _):
                numbers = builder.fadd(floats.spread(j, types.int64), floats.places)
                places = builder.fadd(origin, builder.fmul(numbers, pitch))
                some = floats.load(heights, args[0], j)
                term = builder.select(builder.fcmp_ordered("<", numbers, end), some, zero)
                for cell in sums:
                    builder.store(builder.fadd(builder.load(cell), term), cell)
                    term = builder.fmul(term, places)
            return context.make_tuple(builder, result, floats.totals([*map(builder.load, sums)]))

        return result(heights, types.int64, types.float64, types.float64), build

    return cast(PowerSummer, sum_powers)
