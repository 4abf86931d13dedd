"""A hall, and fleet files for it that are written out by hand."""

import json

import ezdxf

RING = {"a": (4, 5), "b": (12, 5), "c": (12, 15), "d": (4, 15)}


def hall(folder, lanes=(), metre=1, corner=(0, 0), parted=True):
    """30 by 20 m, with a wall at x = 15 and in it a door of 1.6 m at y = 5."""
    document = ezdxf.new(units={1: 6, 1000: 4}[metre])

    def draw(layer, *points):
        placed = [(corner[0] + x * metre, corner[1] + y * metre, *bulge) for x, y, *bulge in points]
        document.modelspace().add_lwpolyline(placed, format="xyb", dxfattribs={"layer": layer})

    draw("WALLS", (0, 0), (30, 0), (30, 20), (0, 20), (0, 0))
    if parted:
        draw("WALLS", (15, 0), (15, 4.2))
        draw("WALLS", (15, 5.8), (15, 20))
    for line in lanes:
        draw("MINE", *line)
    document.saveas(folder / "hall.dxf")
    return folder / "hall.dxf"


def lif(folder, nodes, edges, stations="", **trajectories):
    """`edges` such as 'ab bc' are one-way. A station is named as its node, in capitals."""
    layout = {
        "nodes": [{"nodeId": n, "nodePosition": {"x": x, "y": y}} for n, (x, y) in nodes.items()],
        "edges": [
            {
                "startNodeId": edge[0],
                "endNodeId": edge[1],
                "vehicleTypeEdgeProperties": [{"trajectory": trajectories.get(edge)}],
            }
            for edge in edges.split()
        ],
        "stations": [{"stationId": n.upper(), "interactionNodeIds": [n]} for n in stations],
    }
    (folder / "today.json").write_text(json.dumps({"layouts": [layout]}))
    return folder / "today.json"


def places(result, code):
    return [each.location for each in result.findings if each.code == code]


def errors(result):
    return [each.code for each in result.findings if each.severity == "error"]
