"""Code coverage on disk: a few kilobytes of counts for each job, and the places of each build."""

import gzip
import hashlib
import json
import re
import shutil
import zlib
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel

from h264dv.flow.coverage.code import CodeCoverage, Place, place_of
from h264dv.flow.host.paths import for_display, write_atomically
from h264model.errors import InputError

COUNTS_FILE = "coverage.counts"  # in a job's folder: the name of its places, then their hits
_NAME_BYTES = 32
_COUNT = re.compile(rb"' (\d+)$", re.MULTILINE)
_HITS = np.dtype("<i8")


class DamagedError(InputError):
    def __init__(self, path: Path) -> None:
        super().__init__(f"{for_display(path)}: missing or damaged")


class _Places(BaseModel):
    format: Literal[1]
    files: list[str]
    places: list[tuple[int, int, int, str, str, str, str]]  # a Place, with its file's number


class Counts(NamedTuple):
    name: str  # of the list of places
    hits: NDArray[np.int64]


class CoverageStore:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._places: dict[str, list[Place]] = {}
        self._numbers: dict[str, NDArray[np.intp]] = {}  # of each point's place, from 1

    def add(self, coverage_file: Path) -> Path:
        """Puts the job's counts in place of Verilator's megabytes."""
        text = coverage_file.read_bytes()
        keys = _COUNT.sub(b"", text)
        name = hashlib.sha256(keys).hexdigest()[:_NAME_BYTES]
        if name not in self._numbers:
            self._learn(name, keys)
        hits = np.zeros(1 + len(self._places[name]), _HITS)
        np.add.at(hits, self._numbers[name], list(map(int, _COUNT.findall(text))))
        file = coverage_file.with_name(COUNTS_FILE)
        write_atomically(file, name.encode() + zlib.compress(hits[1:].tobytes(), 1))
        return file

    def _learn(self, name: str, keys: bytes) -> None:
        lines = keys.decode("utf-8", "surrogateescape").split("\n")
        found = [place_of(line) for line in lines if line.startswith("C '")]
        self._places[name] = places = sorted(set(filter(None, found)))
        numbers = {None: 0} | {place: number for number, place in enumerate(places, 1)}
        self._numbers[name] = np.array([numbers[place] for place in found], np.intp)
        files = {file: n for n, file in enumerate(dict.fromkeys(place.file for place in places))}
        rows = [(files[place.file], *place[1:]) for place in places]
        text = json.dumps({"format": 1, "files": list(files), "places": rows})
        self._folder.mkdir(parents=True, exist_ok=True)
        write_atomically(self._path(name), gzip.compress(text.encode(), compresslevel=1))

    def _path(self, name: str) -> Path:
        return self._folder / f"{name}.places.json.gz"

    def places(self, name: str) -> list[Place]:
        if name not in self._places:
            try:
                text = gzip.decompress(self._path(name).read_bytes())
                stored = _Places.model_validate(json.loads(text))
                self._places[name] = [Place(stored.files[r[0]], *r[1:]) for r in stored.places]
            except (OSError, EOFError, ValueError, IndexError, zlib.error):
                raise DamagedError(self._path(name)) from None
        return self._places[name]

    def counts(self, file: Path) -> Counts:
        try:
            data = file.read_bytes()
            name = bytes.fromhex(data[:_NAME_BYTES].decode()).hex()
            hits = np.frombuffer(zlib.decompress(data[_NAME_BYTES:]), _HITS)
        except (OSError, ValueError, zlib.error):
            raise DamagedError(file) from None
        if len(hits) != len(self.places(name)):
            raise DamagedError(file)
        return Counts(name, hits)

    def take_places(self, other: "CoverageStore", file: Path) -> None:
        """Those that the other's job needs."""
        if (name := other.counts(file).name) not in self._places:
            self._folder.mkdir(parents=True, exist_ok=True)
            shutil.copy(other._path(name), self._path(name))
            self._places[name] = other.places(name)

    def sum(self, jobs: Iterable[tuple[str, Path]]) -> CodeCoverage:
        """Of these jobs' files."""
        sums: dict[str, NDArray[np.int64]] = {}
        covers: dict[str, list[int]] = {}
        witnesses: dict[Place, str] = {}
        for job, file in jobs:
            name, hits = self.counts(file)
            sums[name], places = sums.get(name, 0) + hits, self.places(name)
            if name not in covers:
                covers[name] = [number for number, place in enumerate(places) if place.is_a_cover]
            witnesses = {places[n]: job for n in covers[name] if hits[n]} | witnesses
        total: Counter[Place] = Counter()
        for name, hits in sums.items():
            total.update(dict(zip(self.places(name), hits.tolist(), strict=True)))
        return CodeCoverage(total, witnesses)
