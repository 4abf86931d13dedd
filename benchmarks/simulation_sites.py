"""Seeded and awkward random sites for the simulator, and a run on one that checks itself."""

import cmath
import contextlib
import itertools
import math
import random
from dataclasses import replace

import networkx as nx
import shapely

from spdp_cad.errors import InputError
from spdp_cad.lanes.vehicles import PRESETS
from spdp_cad.simulation.fleets import Fleets
from spdp_cad.simulation.motion import trace_of
from spdp_cad.simulation.shift import Shift
from spdp_cad.simulation.site import Scenario, SiteLane, StationPost
from spdp_cad.simulation.study import verify_trace
from spdp_cad.stages import Context

KINDS = ("tree", "mesh", "one-way", "switches", "zones")


def random_site(seed):
    """Lanes cross without a junction, run too close to pass, and have stations on one spot."""
    draw, kind = random.Random(seed), KINDS[seed % len(KINDS)]
    vehicle = PRESETS[
        draw.choice(("stacker", "tugger") if kind == "switches" else ("amr", "pallet"))
    ]
    ways = _switches(draw, vehicle.turn_radius) if kind == "switches" else _grid(draw, kind, 0, 0)
    if kind != "switches" and draw.random() < 0.2:
        vehicle = replace(vehicle, length=1.9)  # With its gap, exactly as long as many a drive.
    if kind == "zones":
        ways += _grid(draw, "mesh", 1, complex(draw.uniform(0, 6), draw.uniform(0, 6)))

    def spot(zone):
        way = draw.choice([way for way in ways if way.zone == zone])
        start, end = draw.choice(list(itertools.pairwise(way.points)))
        return start + (end - start) * draw.choice((0, 1, draw.random()))

    zones = [draw.randrange(2) if kind == "zones" else 0 for _ in range(draw.randint(2, 8))]
    posts = {
        f"S{n}": StationPost(spot(z), z, pinned=draw.random() < 0.2) for n, z in enumerate(zones)
    }
    flows = {tuple(draw.sample(sorted(posts), 2)): draw.uniform(20, 150) for _ in range(6)}
    if kind == "zones":
        posts |= {
            "T01": StationPost(spot(0), 0, transfer_to=1),
            "T10": StationPost(spot(1), 1, transfer_to=0),
        }
    return Scenario(
        ways=tuple(ways),
        posts=posts,
        flows=flows,
        vehicle=vehicle,
        speed=draw.choice((0.5, 1.0, 2.5)),
        acceleration=draw.choice((0.2, 0.5, 3.0)),
        handling_time=draw.choice((0.0, 5.0, 30.0)),
        battery=draw.choice((None, 200.0)),
        charge_time=60.0,
        free=_floor(draw, ways, vehicle) if draw.random() < 0.7 else None,
    )


def crowded_run(seed, loads=40):
    """Work flat out with as many of up to 12 vehicles as can park, and check the whole trace.

    Where not even two can, the walls are taken away. The shift, which is returned, ends only once
    the loads are delivered.
    """
    site, wanted = random_site(seed), random.Random(seed).randint(2, 12)
    fleets, by_zone, bays = _parked(site, wanted) or _parked(replace(site, free=None), wanted)
    shift = Shift(fleets.course(by_zone, bays), fleets.orders, by_zone, (seed, 1), math.inf)
    shift.run_flat_out(loads // 2, 1)
    end = max(handling.end for handling in shift.handlings) + 1
    verify_trace(trace_of(shift, end), shift.course, fleets.site.free)
    return shift


def _parked(site, wanted):
    fleets = Fleets(site, Context())
    with contextlib.suppress(InputError):
        return fleets, *fleets.lay_out(wanted)
    most = fleets.most_parked(wanted)
    return (fleets, *fleets.lay_out(most)) if most > 1 else None


def _grid(draw, kind, zone, corner):
    columns, rows = draw.randint(2, 3), draw.randint(2, 3)
    xs, ys = (
        list(itertools.accumulate(draw.choice((0.5, 1.2, 4, 6, 8)) for _ in range(count)))
        for count in (columns, rows)
    )
    grid, turn = nx.grid_2d_graph(columns, rows), cmath.rect(1, draw.choice((0, draw.random())))
    grid.add_edge((0, 0), (columns - 1, rows - 1))
    for edge in grid.edges:
        grid.edges[edge]["weight"] = draw.random()
    if kind == "one-way":
        # Down a depth-first tree and back up all other edges, every node reaches every other.
        down = list(nx.dfs_edges(grid, (0, 0)))
        rank = {node: index for index, node in enumerate([(0, 0), *(v for _, v in down)])}
        others = (sorted(edge, key=rank.get) for edge in grid.edges)
        edges = down + [(v, u) for u, v in others if (u, v) not in down]
    else:
        edges = (grid if kind == "mesh" else nx.minimum_spanning_tree(grid)).edges
    at = {(x, y): corner + turn * complex(xs[x], ys[y]) for x, y in grid}
    number = {node: index for index, node in enumerate(grid)}
    return [
        SiteLane(number[u], number[v], (at[u], at[v]), kind == "one-way", zone) for u, v in edges
    ]


def _switches(draw, radius):
    """A straight, from which branches curve off either way."""
    xs = list(itertools.accumulate(draw.choice((1, 4, 7)) for _ in range(draw.randint(3, 5))))
    ways = [SiteLane(n, n + 1, (complex(xs[n]), complex(xs[n + 1]))) for n in range(len(xs) - 1)]
    for node, x in list(enumerate(xs))[1:-1]:
        arc = [1j * radius * (1 - cmath.rect(1, math.pi * step / 24)) for step in range(13)]
        arc.append(arc[-1] + 1j * draw.uniform(1, 10))
        along, side = draw.choice((1, -1)), draw.choice((1, -1))
        points = tuple(complex(x + along * p.real, side * p.imag) for p in arc)
        ways.append(SiteLane(node, len(xs) + node, points))
    return ways


def _floor(draw, ways, vehicle):
    """Aisles that are just wide enough to turn in, and a few halls."""
    lines = [shapely.LineString([(p.real, p.imag) for p in way.points]) for way in ways]
    aisles = [line.buffer(vehicle.spin_radius) for line in lines]
    halls = [line.buffer(draw.uniform(1, 5)) for line in draw.sample(lines, draw.randint(0, 2))]
    return shapely.union_all(aisles + halls)
