"""Region rows: the inequalities that make the relaxation strong.

A region is a set of nodes and edges that holds every way to meet one demand. The line has at least
one piece in it, and a piece without a cycle has one node more than it has edges. So the sum of
(2 - legs inside) over the moves that take part is twice the number of pieces, and at least 2.
"""

from __future__ import annotations

import numpy as np

from spdp_cad.solve.sweep.compiled import Flags, Floats, Ints, Lists, kernel, totals
from spdp_cad.solve.sweep.moves import NodeMoves
from spdp_cad.solve.sweep.network import ProblemArrays, random_names
from spdp_cad.solve.sweep.rows import Rows

# The region of a row is the demand's own edges, or all edges among its nodes. A loop that might lie
# wholly in the region has no piece with ends, so its row only counts the legs that meet the demand.
_OWN, _GROWN, _LEGS = 0, 1, 2
_LEAST_VIOLATION = 0.05
# A region of more nodes is too long an equation for parity cuts, and gets no halves.
_MOST_HALVED = 64


def demand_rows(network: ProblemArrays, moves: NodeMoves) -> Rows:
    """One row for each demand, in their order."""
    demands = np.arange(len(network.penalty))
    kinds = np.where(_may_hold_loop(network, network.sites), _LEGS, _OWN)
    return _rows(network, moves, demands, network.sites, kinds)


def violated_rows(
    network: ProblemArrays, moves: NodeMoves, mix: Floats, reach: int, rng: np.random.Generator
) -> Rows:
    """Rows that `mix` breaks. A demand grows by `reach` nodes, and one in k by k times that."""
    used = totals(moves.legs.items, mix[moves.leg_moves], len(network.cost)) / 2
    visited = totals(moves.node, mix * moves.visits, network.size)
    binding = np.flatnonzero(np.isinf(network.penalty))
    arcs = used[network.incident.items]
    reaches = np.minimum(reach / (1 - rng.random(len(binding))), network.size).astype(np.int64)
    demands, names, *lists = _grow(
        *network.sites, binding, *network.neighbours, arcs, visited,
        random_names(network.size), reaches,
    )  # fmt: skip
    regions = Lists(*lists)
    keep = np.zeros(len(demands), np.bool_)
    keep[np.unique(names, return_index=True)[1]] = True
    keep &= ~_may_hold_loop(network, regions)
    return _rows(network, moves, demands, regions, np.full(len(demands), _GROWN)).selected(keep)


def _may_hold_loop(network: ProblemArrays, regions: Lists) -> Flags:
    """The regions that touch every demand that must be met, where the line is a loop."""
    count = len(regions.starts) - 1
    if network.shape != "loop":
        return np.zeros(count, np.bool_)
    binding = np.isinf(network.penalty)
    near = network.sites.inverted(network.size)
    holds = np.zeros(count, np.bool_)
    reach = np.bincount(regions.owners(), near.sizes()[regions.items], count)
    for region in np.flatnonzero(reach >= binding.sum()).tolist():
        touched = {
            demand for node in regions.of(region).tolist() for demand in near.of(node).tolist()
        }
        holds[region] = binding[list(touched)].sum() == binding.sum()
    return holds


def _rows(
    network: ProblemArrays, moves: NodeMoves, demands: Ints, regions: Lists, kinds: Ints
) -> Rows:
    room = int((moves.starts[regions.items + 1] - moves.starts[regions.items]).sum())
    owners, columns = np.empty(room, np.int64), np.empty(room, np.int64)
    weights, halves = np.empty(room), np.empty(room, np.bool_)
    size = _fill(
        demands, kinds, *regions, *network.demand_edges, *network.demand_nodes, network.tails,
        network.heads, moves.starts, *moves.legs, moves.visits, owners, columns, weights, halves,
    )  # fmt: skip
    targets = np.full(len(demands), 2.0)
    return Rows(owners[:size], columns[:size], weights[:size], halves[:size], targets)


@kernel
def _fill(
    demands: Ints, kinds: Ints, region_starts: Ints, regions: Ints, edge_starts: Ints, edges: Ints,
    node_starts: Ints, nodes: Ints, tails: Ints, heads: Ints, move_starts: Ints, leg_starts: Ints,
    legs: Ints, visits: Flags, owners: Ints, columns: Ints, weights: Floats, halves: Flags,
) -> int:  # fmt: skip
    """Write the entries of the regions' rows, and return how many there are."""
    # Each mark is the number of the last row that it held for, plus 1.
    own_edge = np.zeros(len(tails), np.int64)
    own_node = np.zeros(len(move_starts), np.int64)
    member = np.zeros(len(move_starts), np.int64)
    size = 0
    for row in range(len(demands)):
        demand, mark = demands[row], row + 1
        for at in range(edge_starts[demand], edge_starts[demand + 1]):
            own_edge[edges[at]] = mark
        for at in range(node_starts[demand], node_starts[demand + 1]):
            own_node[nodes[at]] = mark
        for at in range(region_starts[row], region_starts[row + 1]):
            member[regions[at]] = mark
        by_node = node_starts[demand] < node_starts[demand + 1]
        halved = region_starts[row + 1] - region_starts[row] <= _MOST_HALVED
        whole = kinds[row] == _GROWN or (kinds[row] == _OWN and by_node)
        for at in range(region_starts[row], region_starts[row + 1]):
            node = regions[at]
            for move in range(move_starts[node], move_starts[node + 1]):
                inside = leaving = 0
                for leg in range(leg_starts[move], leg_starts[move + 1]):
                    edge = legs[leg]
                    among = member[tails[edge]] == mark and member[heads[edge]] == mark
                    if own_edge[edge] == mark or (whole and among):
                        inside += 1
                        leaving += tails[edge] == node
                meets = visits[move] and own_node[node] == mark
                # A piece of one node counts only where that alone meets the demand.
                if not inside and not meets:
                    continue
                # Counted once, the pieces are the nodes less the edges, each at its tail.
                weight, half = 2 - inside, halved and leaving % 2 == 0
                if kinds[row] == _LEGS:
                    weight, half = inside + (2 if meets else 0), False
                if weight or half:
                    owners[size], columns[size] = row, move
                    weights[size], halves[size] = weight, half
                    size += 1
    return size


@kernel
def _grow(
    site_starts: Ints, sites: Ints, demands: Ints, starts: Ints, neighbours: Ints,
    used: Floats, visited: Floats, keys: Ints, reaches: Ints,
) -> tuple[Ints, Ints, Ints, Ints]:  # fmt: skip
    """From each demand's nodes, keep adding the node that adds least to nodes minus edges.

    Returns the demands whose region fell below one piece, a hash of each region, and the regions.
    """
    count = len(visited)
    found, names = np.zeros(len(demands), np.int64), np.zeros(len(demands), np.int64)
    region_starts = np.zeros(len(demands) + 1, np.int64)
    regions = np.zeros(len(sites) + reaches.sum(), np.int64)
    # `adding` is what a node on the rim would add; `seen` and `member` hold the turn, plus 1.
    adding, rim = np.zeros(count), np.zeros(count, np.int64)
    seen, member = np.zeros(count, np.int64), np.zeros(count, np.int64)
    total = 0
    for turn in range(len(demands)):
        first = site_starts[demands[turn]]
        own = site_starts[demands[turn] + 1] - first
        pieces, least, best_size, best_name = 0.0, 1 - _LEAST_VIOLATION, 0, 0
        rim_size, name = 0, 0
        for size in range(own + reaches[turn]):
            if size < own:
                node = sites[first + size]
            else:
                node, cheapest = -1, np.inf
                kept = 0
                for at in range(rim_size):
                    rim[kept] = other = rim[at]
                    kept += member[other] != turn + 1
                    # Of near equals, follow the line, and take the earliest to stay compact.
                    price = adding[other] - 0.05 * visited[other]
                    if member[other] != turn + 1 and price < cheapest - 0.01:
                        node, cheapest = other, price
                rim_size = kept
                if node < 0:
                    break
            pieces += adding[node] if seen[node] == turn + 1 else visited[node]
            member[node], name = turn + 1, name ^ keys[node]
            regions[region_starts[total] + size] = node
            for arc in range(starts[node], starts[node + 1]):
                other = neighbours[arc]
                if seen[other] != turn + 1:
                    seen[other], adding[other], rim[rim_size] = turn + 1, visited[other], other
                    rim_size += 1
                adding[other] -= used[arc]
            if size + 1 >= own and pieces < least:
                least, best_size, best_name = pieces - 0.01, size + 1, name
        if best_size:
            found[total], names[total] = demands[turn], best_name
            region_starts[total + 1] = region_starts[total] + best_size
            total += 1
    return found[:total], names[:total], region_starts[: total + 1], regions[: region_starts[total]]
