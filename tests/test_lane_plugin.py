"""Another author's source of lanes needs only what the plugin guide names."""

import pytest

import spdp_cad
from tests.plugin_site import add_plugin, on_path
from tests.support import SAMPLES

SPINE = """
class Plugin:
    @dataclass(frozen=True)
    class Options:
        y: float = 13500

    def __init__(self, options):
        self.y = options.y

    def pose(self, plan, context):
        ends = ((20000.0, self.y), (40000.0, self.y))
        edge = Edge(u=0, v=1, length=20000, cost=20000, points=ends)
        demands = tuple(
            Demand(name, nodes=frozenset({node})) for node, name in enumerate(("West", "East"))
        )
        return Problem(nodes=ends, edges=(edge,), demands=demands, shape=context.settings.shape)
"""


@pytest.fixture
def route(tmp_path):
    def along(y):
        stops = tmp_path / "stops.csv"
        stops.write_text(f"name,x,y\nWest,20000,{y}\nEast,40000,{y}\n")
        return spdp_cad.route(SAMPLES / "warehouse.dxf", lanes="spine", spine_y=y, stops=stops)

    with on_path(tmp_path):
        add_plugin(tmp_path, "lane", "spine", SPINE)
        yield along


def test_its_lanes_are_solved_written_and_verified(route, tmp_path):
    result = route(13500)
    assert (result.status, result.length) == ("optimal", 20000)
    assert {each.name: each.position[0] for each in result.stations} == {
        "West": 20000,
        "East": 40000,
    }
    result.write(tmp_path / "lanes.dxf")
    result.write(tmp_path / "lanes.lif.json")
    assert spdp_cad.verify(tmp_path / "lanes.dxf").length == pytest.approx(20000)


def test_its_lanes_are_held_against_the_walls(route):
    with pytest.raises(spdp_cad.VerificationError):
        route(4800)
