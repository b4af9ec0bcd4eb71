"""Compares a stream's beats with the model's: all in order, or in order for each key."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from h264dv.kit.beats import Beats, Observed, Rows, Stream, UnfitError
from h264dv.kit.expected_trace import Shown
from h264dv.kit.job import Job
from h264dv.kit.lane import Lane, MismatchError, Open
from h264dv.kit.notes import note_ignored, note_meanings
from h264dv.kit.transaction import Difference, Meaning, Transaction

Indices = NDArray[np.intp]


class Key(NamedTuple):
    signal: str
    low: int
    bits: int
    of_packet: bool  # the first beat's holds for all of its packet


class _Keys:
    """Sorts a run of beats by key. A packet may go on in the next run."""

    def __init__(self, key: Key) -> None:
        self._key = key
        self._in_packet: int | None = None

    def groups(self, beats: Beats) -> dict[int, Indices]:
        key, groups = self._key, dict[int, list[int]]()
        for index in range(len(beats)):
            value = self._in_packet
            if value is None:
                value = beats.value(index, key.signal) >> key.low & (1 << key.bits) - 1
            self._in_packet = value if key.of_packet and not beats.last[index] else None
            groups.setdefault(value, []).append(index)
        return {value: np.array(indices) for value, indices in groups.items()}


@dataclass
class _Awaited:
    owner: Open
    beats: Beats
    indices: Indices | None  # of these among the transaction's; None for all
    meanings: Iterator[Meaning] | None  # while a pattern is captured
    matched: int = 0
    labels: list[str] | None = None  # by place, once a trace has needed them

    def place(self, number: int) -> int:
        return number if self.indices is None else int(self.indices[number])


class BeatLane(Lane):
    def __init__(self, job: Job, stream: Stream, key: list[Any] | None = None) -> None:
        self._job, self._stream, self._key = job, stream, key and Key(*key)
        self.has_free_order = bool(key)
        self._queues: dict[int, deque[_Awaited]] = {}  # by key; none is empty
        self._seen = self._outstanding = 0
        self._begin()

    def _begin(self) -> None:
        self._keys = (_Keys(self._key), _Keys(self._key)) if self._key else None

    def expect(self, owner: Open, expected: Any) -> None:
        if not isinstance(expected, Beats):
            raise UnfitError(f"it takes Beats, not {type(expected).__name__}")
        name, transaction = self._stream.name, owner.transaction
        beats = self._stream.without_null_bytes(self._stream.complete(expected))
        if name not in self._job.outcome.fields and (layout := transaction.layout_at(name, 0)):
            self._job.outcome.fields[name] = layout.places()
        elif name not in self._job.outcome.fields and beats.layout:
            self._job.outcome.fields[name] = beats.layout.places()
        meanings = _meanings(transaction, name, beats) if self._job.capturing else None
        parts = {0: _Awaited(owner, beats, None, meanings)}
        if self._keys:
            listed = [next(meanings) for _ in range(len(beats))] if meanings else None
            parts = {
                key: _Awaited(
                    owner, beats[at], at, iter([listed[n] for n in at]) if listed else None
                )
                for key, at in self._keys[0].groups(beats).items()
            }
        for key, part in parts.items():
            self._queues.setdefault(key, deque()).append(part)
        owner.parts_left += len(parts)
        self._outstanding += len(beats)

    def compare(self, observed: Observed) -> list[Open]:
        done: list[Open] = []
        numbers = self._seen + np.arange(len(observed.beats))
        self._seen += len(numbers)
        if not self._keys:
            note_meanings(self._job, self._stream.name, self._match(0, observed, numbers, done))
            return done
        meanings, mismatches = [], []
        for key, at in self._keys[1].groups(observed.beats).items():
            try:
                meanings += self._match(key, observed[at], numbers[at], done)
            except MismatchError as mismatch:
                mismatches.append(mismatch)
        if mismatches:
            raise min(mismatches, key=lambda mismatch: mismatch.cycle)
        note_meanings(self._job, self._stream.name, sorted(meanings))
        return done

    def _match(
        self, key: int, observed: Observed, numbers: Indices, done: list[Open]
    ) -> list[tuple[int, Meaning]]:
        start, meanings = 0, list[tuple[int, Meaning]]()
        while start < len(observed.beats):
            if key not in self._queues:
                raise self._unexpected(key, observed[start:])
            head = self._queues[key][0]
            count = min(len(head.beats) - head.matched, len(observed.beats) - start)
            expected = head.beats[head.matched : head.matched + count]
            got = observed[start : start + count]
            if self.trace:
                self._show(head, expected, got)
            self._require_same(head, expected, got)
            if expected.ignored:
                note_ignored(self._job, self._stream.name, numbers[start:], expected)
            if head.meanings:
                meanings += zip(got.cycles.tolist(), head.meanings, strict=False)
            start += count
            self._advance(key, head, count, done)
        return meanings

    def _advance(self, key: int, head: _Awaited, count: int, done: list[Open]) -> None:
        head.matched += count
        self._outstanding -= count
        self._job.outcome.compared += count
        if head.matched < len(head.beats):
            return
        self._queues[key].popleft()
        if not self._queues[key]:
            del self._queues[key]
        head.owner.parts_left -= 1
        if not head.owner.parts_left:
            done.append(head.owner)

    def _unexpected(self, key: int, observed: Observed) -> MismatchError:
        under = f" under the key {key:#x}" * bool(self._key)
        message = f"{observed.beats.value(0):#x} was not expected{under}"
        return MismatchError("unexpected output", message, observed.cycles[0])

    def _require_same(self, head: _Awaited, expected: Beats, got: Observed) -> None:
        first: tuple[int, str] | None = None
        for signal in self._stream.compared:
            if (differing := _differing_bits(signal, expected, got.beats)).any():
                at = int(differing.any(axis=1).argmax())
                first = first if first and first[0] <= at else (at, signal)
        if first:
            at, signal = first
            index, transaction = head.place(head.matched + at), head.owner.transaction
            difference = self._explain(transaction, index, signal, expected[at:], got.beats[at:])
            place = transaction.locate(self._stream.name, index)
            message = f"{place}: expected {difference.expected}, got {difference.got}"
            raise MismatchError(f"wrong {difference.field}", message, got.cycles[at])

    def _explain(
        self, transaction: Transaction, index: int, signal: str, expected: Beats, got: Beats
    ) -> Difference:
        name, theirs = self._stream.name, got.value(0, signal)
        ignored = expected.ignored_bits(0).get(signal, 0)
        ours = expected.value(0, signal) & ~ignored | theirs & ignored
        if signal == "last":
            return Difference("last", f"last {ours}", f"last {theirs}")
        if signal != "data":
            return Difference(signal, f"{signal} {ours:#x}", f"{signal} {theirs:#x}")
        layout = transaction.layout_at(name, index) or expected.layout
        if layout:
            self._job.outcome.fields[name] = layout.places()
        if layout and not transaction.explains_itself():
            field = layout.differing_field(ours, theirs)
            return Difference(field, layout.shown(ours), layout.shown(theirs))
        return transaction.explain_at(name, index, ours, theirs)

    def _show(self, head: _Awaited, expected: Beats, got: Observed) -> None:
        assert self.trace
        signals = (_differing_bits(name, expected, got.beats) for name in self._stream.compared)
        differs = np.any([bits.any(axis=1) for bits in signals], axis=0)
        for n, cycle in enumerate(got.cycles.tolist()):
            if self.trace.covers(cycle):
                shown = self._shown(head, head.matched + n, got.beats.value(n))
                self.trace.note(shown._replace(cycle=cycle, differs=bool(differs[n])))

    def show_awaited(self, until: int) -> None:
        first = self._first()
        assert first
        assert self.trace
        self.trace.note(self._shown(first, first.matched, None)._replace(cycle=until))

    def _shown(self, awaited: _Awaited, number: int, got: int | None) -> Shown:
        name, transaction, beats = self._stream.name, awaited.owner.transaction, awaited.beats
        if awaited.labels is None:
            meanings = islice(transaction.meanings(name), awaited.place(len(beats) - 1) + 1)
            awaited.labels = [meaning.text for meaning in meanings]
        place, data = awaited.place(number), beats.value(number)
        label = awaited.labels[place] if place < len(awaited.labels) else ""
        shown = Shown(0, False, data, bool(beats.last[number]), label)
        if not (layout := transaction.layout_at(name, place) or beats.layout):
            return shown
        actual = "" if got is None else layout.shown(got)
        return shown._replace(expected_fields=layout.shown(data), actual_fields=actual)

    def outstanding(self) -> int:
        return self._outstanding

    def _first(self) -> _Awaited | None:
        heads = (queue[0] for queue in self._queues.values())
        return min(heads, key=lambda head: head.owner.number, default=None)

    def oldest(self) -> Open | None:
        return first.owner if (first := self._first()) else None

    def next_awaited(self) -> str:
        first = self._first()
        assert first
        return first.owner.transaction.locate(self._stream.name, first.place(first.matched))

    def in_mid_output(self) -> bool:
        return any(queue[0].matched for queue in self._queues.values())

    def abandon(self) -> None:
        # One of these may have been on offer, and a tester must not compare its other bits.
        for head, *_ in self._queues.values():
            if head.beats.ignored and self._job.capturing:
                offered = head.beats[head.matched :][:1]
                note_ignored(self._job, self._stream.name, np.array([self._seen]), offered)
        self._queues.clear()
        self._outstanding = 0
        self._begin()


def _differing_bits(signal: str, expected: Beats, got: Beats) -> Rows:
    differing = expected.rows(signal) ^ got.rows(signal)
    return differing & ~expected.ignored[signal] if signal in expected.ignored else differing


def _meanings(transaction: Transaction, stream: str, beats: Beats) -> Iterator[Meaning]:
    for index, meaning in zip(range(len(beats)), transaction.meanings(stream), strict=False):
        layout = transaction.layout_at(stream, index) or beats.layout
        yield meaning._replace(fields=layout.starts()) if layout and not meaning.fields else meaning
