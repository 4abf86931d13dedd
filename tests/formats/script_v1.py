"""A user's script for version 1 of the API. Never edit it: every later release must run it."""

import json
from pathlib import Path

from shapely import box

import spdp_cad

seen = []
result = spdp_cad.solve("plant.dxf", layer="DEP*", time_limit="30s", progress=seen.append)
assert (result.status, result.length, result.cost, result.lower_bound) == ("optimal", 25, 25, 25)
assert (result.gap, result.units, result.unserved, result.findings) == (0, "m", (), ())
assert sorted(d.polygon.area for d in result.departments) == [25, 25, 50, 200]
assert sorted(station.name for station in result.stations) == ["1", "2", "3", "4"]
assert sorted(result.routes[0].served) == ["1", "2", "3", "4"]
assert len(result.path) == 1 and len(result.path[0][0]) == 2
assert result.settings.time_limit == 30 and result.seconds["solve"] >= 0
assert seen and all(isinstance(progress.activity, str) for progress in seen)

result.write("plant.path.dxf")
result.write(Path("plant.json"))
assert json.loads(Path("plant.json").read_bytes()) == result.to_dict()
assert spdp_cad.verify("plant.path.dxf").status == "feasible"
assert spdp_cad.verify("plant.path.dxf", shape="loop").status == "error"

understood = spdp_cad.inspect("plant.dxf")
assert understood.status is None and understood.length is None
assert (len(understood.problem.nodes), len(understood.problem.edges)) == (11, 14)

comparison = spdp_cad.compare({d.name: d.polygon for d in understood.departments})
assert {shape: r.length for shape, r in comparison.shapes.items()} == {
    "path": 25,
    "loop": 60,
    "tree": 25,
}
comparison.write("shapes.json")
assert json.loads(Path("shapes.json").read_bytes())["status"] == "optimal"

assert spdp_cad.solve([box(0, 0, 4, 3), box(4, 0, 9, 3)]).length == 3
assert len(spdp_cad.generate(12, family="bays", seed=2)) == 12

code = None
try:
    spdp_cad.solve("plant.dxf", shape="star")
except spdp_cad.InputError as error:
    code = error.finding.code
assert code == "bad-option"
