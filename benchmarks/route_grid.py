"""The yardstick of length: a tree on a fine grid, which hugs every corner.

It is the better of two runs of the shortest-path heuristic for Steiner trees, and so is no bound.
"""

import math
from collections.abc import Collection

import networkx as nx
import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from benchmarks.drawn import Room
from benchmarks.route_reach import PLAY, Reach

CELL = 0.25
MOST_CELLS = 60_000
"""A larger floor gets larger cells."""
MOVE = 2.3
"""In cells: as far as a knight moves, which gives 16 directions."""


def grid_tree(reach: Reach, rooms: Collection[Room]) -> shapely.MultiLineString:
    """Serves these rooms, all of them reachable."""
    if len(rooms) < 2:
        return shapely.MultiLineString()
    points, graph = _grid(reach.space)
    groups = [found for room, found in reach.places(points).items() if room in rooms and len(found)]
    trees = [_pruned(_grown(graph, groups, pick), groups) for pick in (np.argmin, np.argmax)]
    lanes = [shapely.MultiLineString([points[[a, b]] for a, b in tree.edges]) for tree in trees]
    return shapely.multilinestrings(
        shapely.get_parts(shapely.line_merge(min(lanes, key=shapely.length)))
    )


def _grid(space: shapely.Polygon) -> tuple[np.ndarray, csr_array]:
    """With points along the edge of the floor too, which lead through the tightest door."""
    cell = max(CELL, math.sqrt(space.area / MOST_CELLS))
    left, bottom, right, top = space.bounds
    cells = np.mgrid[left:right:cell, bottom:top:cell].reshape(2, -1).T
    edge = shapely.get_coordinates(space.segmentize(cell))
    points = np.unique(np.vstack([cells[shapely.contains_xy(space, *cells.T)], edge]), axis=0)
    pairs = KDTree(points).query_pairs(MOVE * cell, output_type="ndarray")
    deep = shapely.contains_xy(space.buffer(-MOVE * cell / 2), *points.T)
    clear, roomy = deep[pairs].all(axis=1), space.buffer(PLAY / 2)
    shapely.prepare(roomy)
    clear[~clear] = shapely.contains_properly(roomy, shapely.linestrings(points[pairs[~clear]]))
    pairs = np.vstack([pairs[clear], pairs[clear, ::-1]]).astype(np.int32)
    lengths = np.hypot(*(points[pairs[:, 0]] - points[pairs[:, 1]]).T)
    return points, csr_array((lengths, tuple(pairs.T)), shape=(len(points),) * 2)


def _grown(graph: csr_array, groups: list[np.ndarray], pick) -> nx.Graph:
    """From an outermost room, join the nearest or the farthest room that is left, and so on."""
    distance = dijkstra(graph, indices=groups[0], min_only=True)
    first = max(groups, key=lambda group: distance[group].min())
    distance, before, _ = dijkstra(graph, indices=first, min_only=True, return_predecessors=True)
    tree = nx.Graph()
    while left := [group for group in groups if distance[group].min() > 0]:
        group = left[pick([distance[group].min() for group in left])]
        path = [group[distance[group].argmin()]]
        while before[path[-1]] >= 0:
            path.append(before[path[-1]])
        if not tree:  # Of the first room, only the place that the path starts from is on the tree.
            distance[:], limit = np.inf, np.inf
        else:
            limit = max(distance[group].min() for group in left)
        nx.add_path(tree, path)
        new, via, _ = dijkstra(
            graph, indices=path, min_only=True, return_predecessors=True, limit=limit
        )
        nearer = new < distance
        distance[nearer], before[nearer] = new[nearer], via[nearer]
    return tree


def _pruned(tree: nx.Graph, groups: list[np.ndarray]) -> nx.Graph:
    """Less the ends that later branches have made needless."""
    on_tree = [set(tree).intersection(group.tolist()) for group in groups]
    ends = [node for node, degree in tree.degree if degree == 1]
    while ends:
        end = ends.pop()
        if tree.degree[end] == 1 and {end} not in on_tree:
            ends += tree[end]
            tree.remove_node(end)
            for nodes in on_tree:
                nodes.discard(end)
    return tree
