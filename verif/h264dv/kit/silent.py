"""Brings the transactions that expect no output to coverage, once their silence means something."""

from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from h264dv.kit.clocks import this_cycle
from h264dv.kit.scoreboard import Scoreboard
from h264dv.kit.source import Source
from h264dv.kit.transaction import Transaction


@dataclass
class _Silent:
    number: int
    transaction: Transaction
    blocks: dict[Source, int]  # it is taken when each source has done so many
    taken_at: int | None = None


class SilentTransactions:
    """One counts when the core has taken all of it, all output before it has matched, and then a
    later transaction has matched, or the test has drained, or the latency has passed.
    """

    def __init__(
        self,
        sources: Mapping[str, Source],
        scoreboard: Scoreboard,
        cover: Callable[[Transaction], None],
    ) -> None:
        self._sources, self._scoreboard, self._cover = sources, scoreboard, cover
        self._waiting: deque[_Silent] = deque()
        self._not_taken: deque[_Silent] = deque()
        self._reset_at: int | None = None
        for source in sources.values():
            source.on_block_done = self._note_taken

    def add(self, transaction: Transaction) -> None:
        """The latest that was played."""
        blocks = {source: source.blocks_pushed for source in self._sources.values()}
        self._waiting.append(silent := _Silent(self._scoreboard.played, transaction, blocks))
        self._not_taken.append(silent)
        self._note_taken()

    def cover_before(self, number: int) -> None:
        self._cover_while(lambda silent, _: silent.number < number)

    def cover_after(self, clocks: int) -> None:
        now = this_cycle() if self._reset_at is None else self._reset_at
        self._cover_while(lambda _, taken_at: taken_at + clocks <= now)

    def begin_reset(self) -> None:
        """The blocks that the sources drop in it are not taken."""
        self._reset_at = this_cycle()

    def end_reset(self, latency: int) -> None:
        self.cover_after(latency)
        self._waiting.clear()
        self._not_taken.clear()
        self._reset_at = None

    def _note_taken(self) -> None:
        while self._not_taken and self._reset_at is None:
            if any(s.blocks_done < blocks for s, blocks in self._not_taken[0].blocks.items()):
                return
            self._not_taken.popleft().taken_at = this_cycle()

    def _cover_while(self, is_due: Callable[[_Silent, int], bool]) -> None:
        while self._waiting:
            first = self._waiting[0]
            if first.taken_at is None or self._scoreboard.awaits_any_before(first.number):
                return
            if not is_due(first, first.taken_at):
                return
            self._cover(self._waiting.popleft().transaction)
