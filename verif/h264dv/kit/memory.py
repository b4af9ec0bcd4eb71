"""A memory that the core reads and writes, as a test sees it. A kind of bus adds the peer."""

import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import BinaryIO

from h264dv.exchange import Interface
from h264dv.kit.job import Job
from h264dv.kit.link import Link
from h264dv.kit.stalls import LONGEST_PAUSE

PAGE_BYTES = 1 << 24
FIRST_LATENCY = 20  # as in the harness
MARK = 1
_WIDEST_WORD = 128


class Writes:
    """What a transaction expects a memory to be given: bytes by their address.

    They may come in any order and any bursts, but each comes once. Where two overlap, in order.
    """

    def __init__(self, regions: Mapping[int, bytes] | Iterable[tuple[int, bytes]]) -> None:
        pairs = regions.items() if isinstance(regions, Mapping) else regions
        self.regions = [(int(address), bytes(data)) for address, data in pairs]

    def __len__(self) -> int:
        return sum(len(data) for _, data in self.regions)


class Pages:
    """Bytes in pages of 16 MiB, each a file in the job's folder, which the harness reads too."""

    def __init__(self, name: str, suffix: str) -> None:
        self._name, self._suffix = name, suffix

    def path(self, address: int) -> Path:
        return Path(f"{self._name}.{address // PAGE_BYTES}.{self._suffix}")

    def write(self, address: int, data: bytes) -> None:
        for at, size in _pieces(address, len(data)):
            with self._opened(at) as page:
                page.seek(at % PAGE_BYTES)
                page.write(memoryview(data)[at - address :][:size])

    def extend(self, address: int, size: int) -> None:
        """So that the pages have these bytes."""
        for at, count in _pieces(address, size):
            with self._opened(at) as page:
                page.truncate(max(page.seek(0, os.SEEK_END), at % PAGE_BYTES + count))

    def read(self, address: int, size: int) -> bytes:
        """Zeros where a page has ended."""
        return b"".join(self.held(at, n).ljust(n, b"\0") for at, n in _pieces(address, size))

    def held(self, address: int, size: int) -> bytes:
        """As many of these as their page has."""
        try:
            with self.path(address).open("rb", buffering=0) as page:
                page.seek(address % PAGE_BYTES)
                return page.read(size)
        except FileNotFoundError:
            return b""

    def clear(self) -> None:
        for page in Path().glob(f"{self._name}.[0-9]*.{self._suffix}"):
            page.unlink()

    def _opened(self, address: int) -> BinaryIO:
        return os.fdopen(os.open(self.path(address), os.O_RDWR | os.O_CREAT, 0o666), "r+b")


def remove_pages(job: Job) -> None:
    """A page is mostly a hole, but a copy of the job's folder would fill it."""
    for interface in () if job.keeps_files else job.order.interfaces:
        for suffix in ("in", "readable", "writable"):
            Pages(interface.name, suffix).clear()


def _pieces(address: int, size: int) -> Iterator[tuple[int, int]]:
    end = address + size
    while address < end:
        yield address, (count := min(end - address, PAGE_BYTES - address % PAGE_BYTES))
        address += count


class Memory(Link):
    """Where it is guarded, the core may touch only the bytes that the test has allowed.

    Else a page ends with the last byte stored in it, and a read past that gets an error response.
    """

    def __init__(self, job: Job, interface: Interface, address_bits: int, guarded: bool) -> None:
        super().__init__(job, interface)
        self._address_bits, self._guarded = address_bits, guarded
        self.contents = Pages(self.name, "in")
        self.readable = Pages(self.name, "readable")  # MARK for each byte that is
        self.writable = Pages(self.name, "writable")

    def store(self, address: int, data: bytes) -> None:
        """The core may read it from now on."""
        self._require_inside(address, len(data))
        if self.job.opening.is_open:
            self.job.opening.note(self.name, "store", address, bytes(data), size=len(data))
        self.contents.write(address, data)
        if self._guarded:
            self._let_read(address, len(data))

    def allow(self, address: int, size: int, write: bool = False) -> None:
        """The core may read these bytes; with `write`, also write to them whatever it likes."""
        self._require_inside(address, size)
        self.job.opening.note(self.name, "allow", address, size, write)
        self._let_read(address, size)
        if write:
            self.writable.write(address, bytes([MARK]) * size)

    def _let_read(self, address: int, size: int) -> None:
        """A narrow beat at the end gets a whole word too."""
        self.contents.extend(address, size + -(address + size) % _WIDEST_WORD)
        self.readable.write(address, bytes([MARK]) * size)

    def forbid(self, address: int, size: int) -> None:
        """Takes back what `store` and `allow` gave, and leaves the contents."""
        self._require_inside(address, size)
        self.job.opening.note(self.name, "forbid", address, size)
        for pages in (self.readable, self.writable) if not self.job.keeps_files else ():
            pages.write(address, bytes(size))

    def load(self, address: int, size: int) -> bytes:
        """With each write that has got its response."""
        self._require_inside(address, size)
        return self.contents.read(address, size)

    def discard(self, address: int) -> None:
        """The whole page of this address."""
        self.job.opening.note(self.name, "discard", address)
        if not self.job.keeps_files:
            for pages in (self.contents, self.readable, self.writable):
                pages.path(address).unlink(missing_ok=True)

    def fail_at(self, address: int | None) -> None:
        """From now on, the beat at this address alone gets an error response."""
        self.job.opening.note(self.name, "fail_at", address)
        self._fail_at(address)

    def set_latency(self, clocks: int) -> None:
        """From a burst's address to its first beat, or from its last beat to its response."""
        if not 1 <= clocks <= LONGEST_PAUSE:
            raise ValueError(f"a latency is 1..{LONGEST_PAUSE} clocks, not {clocks}")
        self.job.opening.note(self.name, "set_latency", clocks)
        self._set_latency(clocks)

    def restore(self) -> None:
        for pages in (self.contents, self.readable, self.writable):
            pages.clear()
        self._fail_at(None)
        self._set_latency(FIRST_LATENCY)

    @property
    def bytes_read(self) -> int:
        raise NotImplementedError

    @property
    def bytes_written(self) -> int:
        raise NotImplementedError

    @property
    def most_in_flight(self) -> int:
        """Of reads."""
        raise NotImplementedError

    def _fail_at(self, address: int | None) -> None:
        raise NotImplementedError

    def _set_latency(self, clocks: int) -> None:
        raise NotImplementedError

    def _require_inside(self, address: int, size: int) -> None:
        if not 0 <= address <= address + size <= 1 << self._address_bits:
            bits = self._address_bits
            raise ValueError(f"{size} bytes at {address:#x} do not fit {bits} bits of address")
