"""Finds a set of high total merit in which no two members are rivals, by local search from two greedy starts."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

_ROUNDS = 3


class Contest(NamedTuple):
    merits: list[float]
    """In falling order."""
    rivals: list[set[int]]
    shared: list[dict[int, float]]
    """The merit that a member has in common with each of some others, and which counts once if both win."""

    def winners(self, side: set[int]) -> set[int]:
        """One start prefers the members of `side`, and the other the rest: rows or columns win only all together."""
        found: set[int] = set()
        for group in self._groups():
            orders = {tuple(sorted(group, key=lambda member: (member in side) == last)) for last in (False, True)}
            starts = (self._filled(set(), order) for order in sorted(orders))
            found |= max((self._improved(start, group) for start in starts), key=self._total)
        return found

    def _groups(self) -> Iterator[list[int]]:
        """Yield the members that rivalries connect, the best first."""
        waiting = set(range(len(self.merits)))
        while waiting:
            group = [waiting.pop()]
            for member in group:
                group += self.rivals[member] & waiting
                waiting -= self.rivals[member]
            yield sorted(group)

    def _filled(self, taken: set[int], others: Iterable[int]) -> set[int]:
        for member in others:
            if self.rivals[member].isdisjoint(taken):
                taken.add(member)
        return taken

    def _improved(self, taken: set[int], group: list[int]) -> set[int]:
        """Let each loser in, with those that its rivals kept out, wherever that raises the total."""
        for _ in range(_ROUNDS):
            before = taken
            for loser in (member for member in group if member not in before):
                beaten = self.rivals[loser] & taken
                freed = sorted(set().union(*(self.rivals[member] for member in beaten)))
                trial = self._filled(taken - beaten | {loser}, freed)
                if self._gain(trial - taken, trial) > self._gain(beaten, taken):
                    taken = trial
            if taken is before:
                break
        return taken

    def _total(self, members: set[int]) -> float:
        return self._gain(members, members)

    def _gain(self, members: set[int], among: set[int]) -> float:
        """Return what the members add to the total of the rest."""
        twice = sum(
            merit / (2 if other in members else 1)
            for member in members
            for other, merit in self.shared[member].items()
            if other in among
        )
        return sum(self.merits[member] for member in members) - twice
