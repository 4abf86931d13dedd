"""Lanes on ROS maps, beside the graph that Nav2's makers drew for their depot.

python -m benchmarks.maps FOLDER, where FOLDER holds depot.yaml,
depot_graph.geojson and ipa_production_plant/map.yaml.
"""

import argparse
import itertools
import json
import math
import random
import statistics
import tempfile
import time
from pathlib import Path

import networkx as nx
import shapely

import spdp_cad
from spdp_cad.errors import InputError

SAME_PLACE = 0.01
NETWORK_SECONDS = 10
DRAWS, STOPS_DRAWN = 3, (4, 8, 16)
SMALL_ROBOT = {"vehicle_length": "0.35m", "vehicle_width": "0.35m", "clearance": "0.05m"}
"""It fits at every node of their graph, which the default vehicle does not."""


def their_graph(file):
    """Its nodes are points, so that two at one place are one."""
    features = json.loads(file.read_text())["features"]
    at = {
        each["properties"]["id"]: tuple(round(v, 2) for v in each["geometry"]["coordinates"])
        for each in features
        if each["geometry"]["type"] == "Point"
    }
    ends = [each["properties"] for each in features if "startid" in each["properties"]]
    return graph_of((at[each["startid"]], at[each["endid"]]) for each in ends)


def graph_of(steps):
    graph = nx.DiGraph()
    graph.add_weighted_edges_from((a, b, math.dist(a, b)) for a, b in steps)
    return graph


def our_graph(result, stops):
    """In the directions of travel, with a node at each stop."""
    steps = []
    for line in result.to_dict()["arcs"]:
        for a, b in itertools.pairwise(map(tuple, line)):
            step = shapely.LineString([a, b])
            on = [stop for stop in stops if step.distance(shapely.Point(stop)) < SAME_PLACE]
            points = [a, *sorted(on, key=lambda stop: math.dist(a, stop)), b]
            steps += itertools.pairwise(tuple(round(v, 4) for v in each) for each in points)
    return graph_of(steps)


def shortest_tree(graph, stops):
    """Exactly: some spanning tree holds it, and a graph with so few rings has few of those."""
    lanes, best = graph.to_undirected(), math.inf
    rings = lanes.number_of_edges() - len(lanes) + 1
    on_rings = set(map(frozenset, lanes.edges)) - set(map(frozenset, nx.bridges(lanes)))
    for cut in itertools.combinations(on_rings, rings):
        tree = lanes.copy()
        tree.remove_edges_from(map(tuple, cut))
        if nx.is_connected(tree):
            ways = nx.single_source_shortest_path(tree, stops[0])
            used = {node for stop in stops for node in ways[stop]}
            best = min(best, tree.subgraph(used).size("weight"))
    return best


def some_flows(count):
    """Each stop sends loads to two others."""
    rng = random.Random(count)
    others = {a: [b for b in range(count) if b != a] for a in range(count)}
    return {(a, b): rng.randint(1, 10) for a in others for b in rng.sample(others[a], 2)}


def mean_trip(graph, stops, flows):
    trips = [nx.dijkstra_path_length(graph, stops[a], stops[b]) for a, b in flows]
    return statistics.fmean(trips, flows.values())


def routed(file, stops, flows=None, **options):
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder, "stops.csv")
        table.write_text(
            "name,x,y\n" + "".join(f"S{i},{x},{y}\n" for i, (x, y) in enumerate(stops))
        )
        if flows:
            rows = (f"S{a},S{b},{trips}\n" for (a, b), trips in flows.items())
            options["flows"] = Path(folder, "flows.csv")
            options["flows"].write_text("from,to,trips per hour\n" + "".join(rows))
        return spdp_cad.route(file, stops=table, **options)


def where_it_fits(file, points, **options):
    """The makers drew for a smaller robot, and some of their nodes are too near a wall for ours."""
    points = list(points)
    while True:
        try:
            routed(file, points, **options)
            return points
        except InputError as error:
            if error.finding.code != "stop-blocked":
                raise
            points.remove(error.finding.location)


def compare(file, theirs, shapes, **options):
    fitting = where_it_fits(file, theirs, **options)
    ends = [node for node in fitting if theirs.to_undirected().degree(node) == 1]
    draws = [
        random.Random(seed).sample(fitting, count) for count in STOPS_DRAWN for seed in range(DRAWS)
    ]
    print(f"{file.name} {options or ''}: the vehicle fits at {len(fitting)} of {len(theirs)} nodes")
    print("stops  unserved  tree: ours theirs   lane: ours theirs   mean trip: ours theirs")
    for stops in (fitting, ends, *draws):
        tree = routed(file, stops, **options)
        row = f"{len(stops):5} {len(tree.unserved):9} {tree.length:11.1f}"
        row += f" {shortest_tree(theirs, stops):6.1f}"
        if "network" in shapes:
            flows = some_flows(len(stops))
            network = routed(
                file, stops, flows, shape="network", time_limit=NETWORK_SECONDS, **options
            )
            row += f" {network.length:12.1f} {theirs.to_undirected().size('weight'):6.1f}"
            row += f" {mean_trip(our_graph(network, stops), stops, flows):17.2f}"
            row += f" {mean_trip(theirs, stops, flows):6.2f}"
        print(row, flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--shapes", nargs="+", default=["tree", "network"])
    parser.add_argument("--default-vehicle", action="store_true", help="with that too")
    arguments = parser.parse_args()
    folder = arguments.folder
    theirs = their_graph(folder / "depot_graph.geojson")
    compare(folder / "depot.yaml", theirs, arguments.shapes, **SMALL_ROBOT)
    if arguments.default_vehicle:
        compare(folder / "depot.yaml", theirs, arguments.shapes)
    started = time.process_time()
    plant = spdp_cad.route(folder / "ipa_production_plant" / "map.yaml")
    seconds = time.process_time() - started
    print(f"production plant, every aisle: {plant.length:.0f} m in {seconds:.1f} s of CPU")


if __name__ == "__main__":
    main()
