"""Records: the memory layouts that Python and compiled code share, each declared once.

    class Voice(Record):
        hz: F64
        knobs: Array[I16] = array(8)

The class is the type that kernels are annotated with, so mypy checks every field. Its `dtype` is
the C-aligned layout that numba compiles them for. In plain Python an instance is a view of such
memory, whose fields read and write as they do in a kernel.
"""

import inspect
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, ClassVar, Generic, NamedTuple, Self, TypeVar, get_args, overload

import numpy as np
from numpy.typing import NDArray

U8 = Annotated[int, np.uint8]
I16 = Annotated[int, np.int16]
I32 = Annotated[int, np.int32]
U32 = Annotated[int, np.uint32]
I64 = Annotated[int, np.int64]
F32 = Annotated[float, np.float32]
F64 = Annotated[float, np.float64]

LINE_BYTES = 64

Item = TypeVar("Item")


class Array(Generic[Item]):
    """So many numbers, records or arrays, one after the other."""

    __slots__ = ("_record", "numpy")

    def __init__(self, memory: NDArray[Any], record: "type[Record] | None" = None) -> None:
        self.numpy = memory  # for work on all the items at once
        self._record = record

    def __len__(self) -> int:
        return len(self.numpy)

    def __iter__(self) -> Iterator[Item]:
        return (self[index] for index in range(len(self)))

    @overload
    def __getitem__(self, index: int) -> Item: ...

    @overload
    def __getitem__(self, index: slice) -> "Array[Item]": ...

    def __getitem__(self, index: int | slice) -> object:
        return _view(self.numpy[index, ...], self._record)

    def __setitem__(self, index: int, value: Item) -> None:
        self.numpy[index] = value


def array(*shape: int) -> Any:
    """Gives an `Array` field its length, or an array of arrays its two."""
    return shape


class _Slot(NamedTuple):
    name: str
    dtype: np.dtype[Any]
    alignment: int


def padded(size: int, alignment: int = LINE_BYTES) -> int:
    return size + -size % alignment


def _laid_out(slots: tuple[_Slot, ...], alignment: int) -> np.dtype[np.void]:
    offsets, end = [], 0
    for slot in slots:
        offsets.append(padded(end, slot.alignment))
        end = offsets[-1] + slot.dtype.itemsize
    names, formats = [slot.name for slot in slots], [slot.dtype for slot in slots]
    size = padded(end, alignment)
    return np.dtype(
        {"names": names, "formats": formats, "offsets": offsets, "itemsize": size}, align=True
    )


def aligned_zeros(size: int) -> NDArray[np.uint8]:
    memory = np.zeros(size + LINE_BYTES, np.uint8)
    return memory[-memory.ctypes.data % LINE_BYTES :][:size]


class Record:
    """A subclass of a record has its base's fields first.

    A generic base may leave an array without a length, for each subclass to declare again.
    With `aligned=True` it starts on a line of the processor's cache, where vectors are quickest.
    """

    __slots__ = ("numpy",)
    dtype: ClassVar[np.dtype[np.void]] = np.dtype([])

    _layout: ClassVar[tuple[_Slot, ...]] = ()
    _alignment: ClassVar[int] = 1

    def __init_subclass__(cls, aligned: bool = False) -> None:
        super().__init_subclass__()
        for name, item in inspect.get_annotations(cls).items():
            shape = vars(cls).get(name, ())
            for _ in shape:
                [item] = get_args(item)
            if hasattr(item, "__metadata__"):  # a number, annotated with its NumPy type
                number = np.dtype((item.__metadata__[0], shape))
                cls._layout += (_Slot(name, number, number.alignment),)
                setattr(cls, name, _field(name, None))
            elif isinstance(item, type) and issubclass(item, Record):
                cls._layout += (_Slot(name, np.dtype((item.dtype, shape)), item._alignment),)
                setattr(cls, name, _field(name, item))
        least = LINE_BYTES if aligned else cls._alignment
        cls._alignment = max([least, *(slot.alignment for slot in cls._layout)])
        cls.dtype = _laid_out(cls._layout, cls._alignment)

    def __init__(self, memory: NDArray[np.void] | None = None) -> None:
        """A view of `memory`, an array of no dimensions; or else a new record of zeros."""
        self.numpy = np.zeros((), self.dtype) if memory is None else memory

    @classmethod
    def of(cls, **values: float) -> Self:
        record = cls()
        record.fill(values)
        return record

    @classmethod
    def over(cls, buffer: Any, offset: int = 0) -> Self:
        """A view of the bytes at `offset` in anything that has the buffer protocol."""
        return cls(np.frombuffer(buffer, cls.dtype, 1, offset)[0, ...])

    @classmethod
    def zeros(cls, count: int) -> Array[Self]:
        return Array(np.zeros(count, cls.dtype), cls)

    def fill(self, values: Mapping[str, object]) -> None:
        """Set fields by name. One value for an array goes into all of its items."""
        for name, value in values.items():
            self.numpy[name] = value

    def __bytes__(self) -> bytes:
        return self.numpy.tobytes()


def address(view: Record | Array[Any]) -> int:
    """For Python to hand to compiled code. A kernel has `native.intrinsics.address_of`."""
    return view.numpy.ctypes.data


def _field(name: str, record: type[Record] | None) -> property:
    def read(owner: Record) -> object:
        return _view(owner.numpy[name], record)

    def write(owner: Record, value: float) -> None:
        owner.numpy[name] = value

    return property(read, write)


def _view(memory: NDArray[Any], record: type[Record] | None) -> object:
    if memory.ndim:
        return Array(memory, record)
    return record(memory) if record else memory.item()
