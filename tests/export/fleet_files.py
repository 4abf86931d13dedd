"""Reading the fleet formats back, with the checks that their schemas leave out."""

import json
from dataclasses import dataclass

from lxml import etree


@dataclass
class Graph:
    nodes: dict
    """Metres, by id."""
    edges: list
    """Pairs of ids."""
    stations: list
    """Pairs of a name and an id."""

    def __post_init__(self):
        assert len(set(self.edges)) == len(self.edges)
        assert {(end, start) for start, end in self.edges} == set(self.edges)
        assert all(self.nodes[start] != self.nodes[end] for start, end in self.edges)
        assert all(node in self.nodes for _, node in self.stations)


def assert_distinct(ids):
    assert len(set(ids)) == len(ids)


def read_lif(content):
    (layout,) = json.loads(content)["layouts"]
    assert_distinct(
        [item[f"{k}Id"] for k in ("node", "edge", "station") for item in layout[k + "s"]]
    )
    nodes = {node["nodeId"]: node for node in layout["nodes"]}
    types = {
        name: [kind["vehicleTypeId"] for kind in node["vehicleTypeNodeProperties"]]
        for name, node in nodes.items()
    }
    for name, node in nodes.items():
        assert node["mapId"] and types[name]
        assert_distinct(types[name])
    for edge in layout["edges"]:
        (kind,) = edge["vehicleTypeEdgeProperties"]
        assert kind["vehicleTypeId"] in types[edge["startNodeId"]]
    stations = [(s["stationName"], *s["interactionNodeIds"]) for s in layout["stations"]]
    for _, name in stations:
        kinds = nodes[name]["vehicleTypeNodeProperties"]
        actions = [action for kind in kinds for action in kind.get("actions", ())]
        assert {a["actionType"] for a in actions if a["requirementType"]} == {"pick", "drop"}
    return Graph(
        {name: (n["nodePosition"]["x"], n["nodePosition"]["y"]) for name, n in nodes.items()},
        [(edge["startNodeId"], edge["endNodeId"]) for edge in layout["edges"]],
        stations,
    )


def read_opentcs(content):
    model = etree.fromstring(content)
    assert_distinct(model.xpath("*/@name"))
    paths = {path.get("name"): path for path in model.findall("path")}
    assert all(int(path.get("length")) >= 1 for path in paths.values())
    assert sorted(model.xpath("block/member/@name")) == sorted(paths)
    assert set(model.xpath("location/@type")) <= set(model.xpath("locationType/@name"))
    outgoing = {(o.getparent().get("name"), o.get("name")) for o in model.iter("outgoingPath")}
    assert outgoing == {(path.get("sourcePoint"), name) for name, path in paths.items()}
    return Graph(
        {
            point.get("name"): tuple(int(point.get(f"position{axis}")) / 1000 for axis in "XY")
            for point in model.findall("point")
        },
        [(path.get("sourcePoint"), path.get("destinationPoint")) for path in paths.values()],
        [(place.get("name"), place.find("link").get("point")) for place in model.iter("location")],
    )


def read_nav2(content):
    features = json.loads(content)["features"]
    ids = [feature["properties"]["id"] for feature in features]
    assert_distinct(ids)
    assert 0 <= min(ids) <= max(ids) <= 65535
    nodes, edges, stations = {}, [], []
    for feature in features:
        properties, geometry = feature["properties"], feature["geometry"]
        metadata = properties.get("metadata", {})
        assert None not in metadata.values()
        if geometry["type"] == "Point":
            nodes[properties["id"]] = tuple(geometry["coordinates"])
            stations += [(name, properties["id"]) for name in metadata.get("stations", ())]
        else:
            edges.append((properties["startid"], properties["endid"]))
            assert geometry["coordinates"] == [[list(nodes[end]) for end in edges[-1]]]
    return Graph(nodes, edges, stations)
