"""A window: some nodes as a small network of their own, with the rest of a line held fixed."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from spdp_cad.solve.sweep.compiled import Flags, Ints, Lists
from spdp_cad.solve.sweep.network import Line, ProblemArrays, components, marked, prohibitive


class Change(NamedTuple):
    removed: Ints
    added: Ints
    node: int


class Window(NamedTuple):
    network: ProblemArrays
    nodes: Ints
    edges: Ints
    """The nodes and edges of the whole network, which come first in the window's."""
    line: Line
    """The line as it stands, in the window's terms."""

    def change(self, better: Line) -> Change:
        old, new = (line.edges[line.edges < len(self.edges)] for line in (self.line, better))
        return Change(
            self.edges[old], self.edges[new], int(self.nodes[min(better.node, len(self.nodes) - 1)])
        )


def cut_window(whole: ProblemArrays, line: Line, inside: Flags, wanted: Flags) -> Window | None:
    """The window on the nodes `inside`, or None if the line offers it nothing to work on.

    Each piece of the line outside becomes forced edges between the nodes where it comes in, so the
    window may connect the pieces anew. Demands that are met must stay so. Of those that are not,
    the `wanted` ones carry a penalty.
    """
    used, visited = marked(line.edges, len(whole.cost)), whole.visited(line.edges, line.node)
    if not (visited & inside).any():
        return None
    free = inside[whole.tails] & inside[whole.heads]
    nodes, edges = np.flatnonzero(inside), np.flatnonzero(free)
    fixed = np.flatnonzero(used & ~free)
    node_index, edge_index = np.cumsum(inside) - 1, np.cumsum(free) - 1

    tails, heads = whole.tails[fixed], whole.heads[fixed]
    away = ~inside[tails] & ~inside[heads]
    piece = components(whole.size, tails[away], heads[away])
    gates = np.where(inside[tails], tails, heads)[~away]
    pieces = piece[(tails + heads)[~away] - gates]
    by_piece = np.argsort(pieces, kind="stable")
    gates, pieces = gates[by_piece], pieces[by_piece]
    linked = pieces[1:] == pieces[:-1]
    if (gates[1:] == gates[:-1])[linked].any():
        return None
    # A piece that comes in only once leads to an end of the line, which gets a node of its own.
    single = np.bincount(pieces, minlength=whole.size)[pieces] == 1
    stubs = len(nodes) + np.arange(single.sum())
    link_tails = node_index[np.concatenate([gates[:-1][linked], gates[single]])]
    link_heads = np.concatenate([node_index[gates[1:][linked]], stubs])
    links = len(edges) + np.arange(len(link_tails))

    terminals = None
    if whole.terminals is not None:
        degree = np.bincount(np.concatenate([tails, heads]), minlength=whole.size)
        tips = np.flatnonzero((degree == 1) & ~inside)
        stand_for = np.concatenate([nodes, tips[np.argsort(piece[tips])]])
        terminals = whole.terminals[0][stand_for], whole.terminals[1][stand_for]

    held = marked(np.concatenate([tails, heads]), whole.size)
    met = whole.met(used, visited)
    open_ = ~whole.met(used & ~free, held) & (met | wanted) & whole.met(free, inside)
    demand_edges = _restricted(whole.demand_edges, open_, free, edge_index)
    demand_nodes = _restricted(whole.demand_nodes, open_, inside, node_index)
    cost = np.concatenate([whole.cost[edges], np.zeros(len(links))])
    # A demand that must be met in the end outweighs one that may be left.
    weight = np.where(np.isinf(whole.penalty), 2.0, 1.0)
    penalty = np.where(met, np.inf, weight * prohibitive(cost))[open_]
    network = ProblemArrays(
        whole.shape,
        whole.points[np.concatenate([nodes, gates[single]])],
        np.concatenate([node_index[whole.tails[edges]], link_tails]),
        np.concatenate([node_index[whole.heads[edges]], link_heads]),
        cost,
        _extended(demand_edges, links, np.ones(len(links), np.int64)),
        _extended(demand_nodes, links[:0], np.zeros(len(links), np.int64)),
        np.concatenate([penalty, np.full(len(links), np.inf)]),
        terminals,
    )
    standing = np.concatenate([np.flatnonzero(used[edges]), links])
    return Window(network, nodes, edges, network.line(standing, int(node_index[line.node])))


def changed(whole: ProblemArrays, line: Line, change: Change) -> Line | None:
    """The line after a window's change, unless another change has made that invalid meanwhile."""
    used = marked(line.edges, len(whole.cost))
    used[change.removed] = False
    used[change.added] = True
    new = whole.line(np.flatnonzero(used), change.node)
    nodes = np.flatnonzero(whole.visited(new.edges, new.node))
    piece = components(whole.size, whole.tails[new.edges], whole.heads[new.edges])
    spare_nodes = 0 if whole.shape == "loop" else 1
    sound = (piece[nodes] == nodes[0]).all() and len(nodes) - len(new.edges) == spare_nodes
    return new if sound else None


def _restricted(lists: Lists, owners: Flags, items: Flags, index: Ints) -> Lists:
    keep = owners[lists.owners()] & items[lists.items]
    renumbered = (np.cumsum(owners) - 1)[lists.owners()[keep]]
    return Lists.grouped(renumbered, index[lists.items[keep]], int(owners.sum()))


def _extended(lists: Lists, items: Ints, sizes: Ints) -> Lists:
    starts = np.concatenate([lists.starts, lists.starts[-1] + np.cumsum(sizes)])
    return Lists(starts, np.concatenate([lists.items, items]))
