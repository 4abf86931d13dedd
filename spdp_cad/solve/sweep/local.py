"""Growing and improving a line on a big network, by solving windows of it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from concurrent.futures import Executor

import numpy as np

from spdp_cad.solve.sweep.compiled import Flags, Floats, Ints
from spdp_cad.solve.sweep.network import Line, ProblemArrays, marked
from spdp_cad.solve.sweep.prover import Prover
from spdp_cad.solve.sweep.seed import reachable, seed_line, walk
from spdp_cad.solve.sweep.solver import WIDEST_BRANCHING
from spdp_cad.solve.sweep.window import Change, changed, cut_window

# In nodes. A pass of still larger windows would keep the prover waiting.
_FIRST_SIZE, _LAST_SIZE = 130, 700
_TRIES = 6
# Windows are solved in batches of a fixed size, so the result does not depend on the threads.
_BATCH = 8


class LocalSearch:
    def __init__(self, network: ProblemArrays, memory: int, pool: Executor, halt: Ints) -> None:
        self._network, self._memory, self._pool, self._halt = network, memory, pool, halt
        self._rng = np.random.default_rng(0)
        self._size, self._rounds = _FIRST_SIZE, 2
        sites = network.sites
        self._counts = np.maximum(sites.sizes(), 1)
        self._centres = (
            np.column_stack(
                [
                    np.bincount(sites.owners(), axis[sites.items], len(self._counts))
                    for axis in network.points.T
                ]
            )
            / self._counts[:, None]
        )
        self.windows = 0
        self.effort = 0

    def grow(self) -> Line | None:
        """Extend a new seed to one unmet demand after another. None if it gets stuck."""
        network = self._network
        line = seed_line(network, self._rng)
        if line is None:
            return None
        within = reachable(network)
        hopeless = ~network.met(within[network.tails], within)
        distance = np.hypot(*(self._centres - network.points[line.node]).T)
        tries = np.zeros(len(distance), np.int64)
        binding = np.isinf(network.penalty)
        while not self._halt[0]:
            unmet = network.unmet(line.edges, line.node)
            # Where demands may be left, one that resists is not worth as many tries.
            waiting = np.flatnonzero(unmet & ~hopeless & (tries < np.where(binding, _TRIES, 2)))
            if not len(waiting) or (tries[unmet] >= _TRIES).any():
                break
            target = int(waiting[np.lexsort((distance[waiting], tries[waiting]))[0]])
            inside = self._around_demand(line, target, int(tries[target]))
            # A demand on the window's rim is left to a later window that can meet it better.
            wanted = (
                np.bincount(network.sites.owners(), inside[network.sites.items], len(tries))
                == self._counts
            )
            wanted[target] = True
            change, _ = self._solve(line, inside, wanted, rounds=1 + min(int(tries[target]), 3))
            self.windows += 1
            line = (change and changed(network, line, change)) or line
            tries[target] += 1
        return line if math.isfinite(line.value) else None

    def improve(self, line: Line, announce: Callable[[Line], None]) -> None:
        """Cover the floor with windows once. They get larger when that gains little."""
        network, before = self._network, line.value
        wanted = np.ones(len(network.penalty), np.bool_)
        for batch in self._batches():
            if self._halt[0]:
                break
            solving = [
                self._pool.submit(self._solve, line, inside, wanted, self._rounds)
                for inside in batch
            ]
            for future in solving:
                change, effort = future.result()
                self.effort += effort
                new = change and changed(network, line, change)
                if new and new.value < line.value:
                    line = new
                    announce(line)
            self.windows += len(batch)
        if before - line.value < 0.002 * network.cost[line.edges].sum():
            self._size = min(
                int(self._size * 1.4), _LAST_SIZE, max(_FIRST_SIZE, 2 * network.size // 3)
            )
            self._rounds = min(2 + int(math.log2(self._size / _FIRST_SIZE) * 1.2), 4)

    def _batches(self) -> Iterator[list[Flags]]:
        """Batches of windows that share no node, until every node was near the middle of one."""
        network = self._network
        waiting = np.ones(network.size, np.bool_)
        while waiting.any():
            batch: list[Flags] = []
            taken = np.zeros(network.size, np.bool_)
            for _ in range(3 * _BATCH):
                choices = np.flatnonzero(waiting & ~taken)
                if not len(choices) or len(batch) == _BATCH:
                    break
                middle = self._rng.choice(choices)
                nearest = self._nearest(network.points[middle], self._size)
                if not taken[nearest].any():
                    batch.append(marked(nearest, network.size))
                    taken[nearest] = True
                    waiting[middle] = waiting[nearest[: 3 * len(nearest) // 4]] = False
            yield batch

    def _nearest(self, centre: Floats, count: int) -> Ints:
        """The nodes of an ellipse that points any way, from the middle outwards."""
        angle, stretch = self._rng.uniform(0, math.pi), self._rng.uniform(1, 2.5)
        x, y = (self._network.points - centre).T
        along, across = (
            x * math.cos(angle) + y * math.sin(angle),
            y * math.cos(angle) - x * math.sin(angle),
        )
        return np.argsort(along**2 + (stretch * across) ** 2, kind="stable")[:count]

    def _around_demand(self, line: Line, demand: int, tries: int) -> Flags:
        """A window that holds a demand and reaches the line; after failures, one of its ends."""
        network = self._network
        sites, visited = network.sites.of(demand), network.visited(line.edges, line.node)
        inside = marked(
            self._nearest(self._centres[demand], _FIRST_SIZE + 30 * tries), network.size
        )
        inside[sites] = True
        goals = visited
        if tries >= 2 and network.shape == "path" and len(line.edges):
            # A dead end can only be served by an end of the path, which has to be led there.
            ends = np.concatenate([network.tails[line.edges], network.heads[line.edges]])
            tips = np.flatnonzero(np.bincount(ends) == 1)
            goals = marked(tips[[tries % 2]], network.size)
        if (tries or not (visited & inside).any()) and (found := walk(network, sites, goals)):
            strip = marked(found[0], network.size)
            for _ in range(4):
                strip[network.neighbours.items[strip[network.neighbours.owners()]]] = True
            inside |= strip
        return inside

    def _solve(
        self, line: Line, inside: Flags, wanted: Flags, rounds: int
    ) -> tuple[Change | None, int]:
        """What the window would change, and the effort that it took."""
        window = cut_window(self._network, line, inside, wanted)
        if window is None or self._halt[0]:
            return None, 0
        if (
            window.network.shape == "tree"
            and window.network.incident.sizes().max() > WIDEST_BRANCHING
        ):
            return None, 0
        prover, best = Prover(window.network, self._memory, self._halt), window.line
        for _ in range(rounds):
            best = prover.round(best.value) or best
        return None if best is window.line else window.change(best), prover.effort
