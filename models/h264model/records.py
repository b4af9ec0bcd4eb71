"""Typed records, which both Python and compiled kernels read by the names of their fields."""

from collections.abc import Iterator
from operator import itemgetter
from typing import TYPE_CHECKING, Any, ClassVar, Protocol, Self, TypeVar, cast, overload

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    _Row = object
else:
    _Row = np.void

Array = NDArray[Any]

_Record = TypeVar("_Record")
_WIDEST_BYTES = 8


class Table(Protocol[_Record]):
    """A numpy array of records. The name of a field gives that column."""

    def __len__(self) -> int: ...

    def __iter__(self) -> Iterator[_Record]: ...

    @overload
    def __getitem__(self, index: int) -> _Record: ...

    @overload
    def __getitem__(self, index: str) -> Array: ...

    @overload
    def __getitem__(self, index: slice | Array) -> Self: ...

    def __setitem__(self, index: int | slice | Array, record: _Record | Self) -> None: ...

    def copy(self) -> Self: ...


def field(kind: Any, *shape: int) -> Any:
    """One value or an array, of a numpy type or of another record."""
    return np.dtype((getattr(kind, "DTYPE", kind), shape))


def _laid_out(fields: list[tuple[str, np.dtype[Any]]]) -> dict[str, Any]:
    """numpy's own `align` forgets the alignment of a record that lies inside another."""
    offsets, size = [], 0
    for _, kind in fields:
        size += -size % min(kind.base.itemsize, _WIDEST_BYTES)
        offsets.append(size)
        size += kind.itemsize
    names, formats = zip(*fields, strict=True)
    size += -size % _WIDEST_BYTES
    return {"names": names, "formats": formats, "offsets": offsets, "itemsize": size}


def _accessor(name: str) -> property:
    def put(record: Any, value: Any) -> None:
        record[name] = value

    return property(itemgetter(name), put)


class Record(_Row):
    """A subclass declares a layout with `field`. Its records are rows of numpy arrays."""

    DTYPE: ClassVar[np.dtype[Any]]
    __slots__ = ()

    def __init_subclass__(cls) -> None:
        fields = [(name, each) for name, each in vars(cls).items() if isinstance(each, np.dtype)]
        for name, _ in fields:
            setattr(cls, name, _accessor(name))
        cls.DTYPE = np.dtype((cls, _laid_out(fields)))

    @property
    def data(self) -> Self:
        """numba finds the bytes by this. numpy's own would first describe every field, slowly."""
        return self

    @classmethod
    def table(cls, rows: int) -> Table[Self]:
        """All zero."""
        return cast(Table[Self], np.zeros(rows, cls.DTYPE))

    @classmethod
    def new(cls, **values: Any) -> Self:
        """The other fields are zero."""
        record = cls.table(1)[0]
        update(record, **values)
        return record


def update(record: Record, **values: Any) -> None:
    row: Any = record
    for name, value in values.items():
        row[name] = value
