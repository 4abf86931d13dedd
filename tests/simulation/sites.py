"""Small sites whose right answers are known."""

import itertools

from spdp_cad.lanes.vehicles import PRESETS
from spdp_cad.simulation.fleets import Fleets
from spdp_cad.simulation.orders import HOUR
from spdp_cad.simulation.shift import Shift
from spdp_cad.simulation.site import Scenario, SiteLane, StationPost
from spdp_cad.stages import Context


def site(corners, stations, flows, *, one_way=False, **changes):
    """One line through the corners, which may close."""
    number = {point: index for index, point in enumerate(dict.fromkeys(corners))}
    ways = (SiteLane(number[a], number[b], (a, b), one_way) for a, b in itertools.pairwise(corners))
    posts = {name: StationPost(complex(at)) for name, at in stations.items()}
    usual = {"vehicle": PRESETS["amr"], "speed": 1.0, "acceleration": 0.5, "handling_time": 30.0}
    return Scenario(ways=tuple(ways), posts=posts, flows=flows, **usual | changes)


def shuttle(rate, **changes):
    """Loads from one end of 100 m of lane to the other."""
    return site([0, 100], {"A": 0, "B": 100}, {("A", "B"): rate}, **changes)


def fleets(site):
    return Fleets(site, Context())


def shift(site, vehicles, hours, seed=1, traced=False):
    on_site = fleets(site)
    by_zone, bays = on_site.lay_out(vehicles)
    end = hours * HOUR
    run = Shift(on_site.course(by_zone, bays), on_site.orders, by_zone, (seed, 1), traced * end)
    run.run(end)
    return run
