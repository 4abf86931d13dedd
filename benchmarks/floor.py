"""The survey against drawings whose truth is known: python -m benchmarks.floor [--held-out]

A vehicle here is a disc 0.6 m across, and shares are of the places where its middle can be.

  safe      drawings on which it can nowhere be 5 cm into something solid, or outdoors
  floor     the share of its true places that the survey leaves free
  reach     the share of the largest true region that is one region of the survey's too
  doors     recall and precision; a door is found if both jambs are within 0.25 m
  scale     drawings whose unit is right
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
import shapely

from benchmarks import drawn
from spdp_cad.dxf.reader import DxfReader
from spdp_cad.floor.survey import survey
from spdp_cad.settings import Settings
from spdp_cad.stages import Context

RADIUS = 0.3
GRAZE = 0.05
JAMB = 0.25
PLANTS = (drawn.warehouse, drawn.machine_hall, drawn.winged, drawn.curved)


def sites(held_out):
    for name in drawn.HELD_OUT if held_out else drawn.TUNING:
        yield drawn.building(name)
    for make in PLANTS:
        for seed in (100, 101) if held_out else (0, 1):
            yield make(seed)


def places(floor):
    return shapely.get_parts(shapely.buffer(shapely.get_parts(floor), -RADIUS, quad_segs=3))


def unsafe(found, truth):
    """Where the vehicle could be, and must not."""
    allowed = truth.free.buffer(GRAZE - RADIUS, quad_segs=3)
    doorways = [door.line.buffer(0.5) for door in truth.doors]
    return found - shapely.union_all([allowed, *doorways])


def score(floor, truth):
    true, found = places(truth.free), places(shapely.make_valid(truth.to_metres(floor.free)))
    whole, main = shapely.union_all(found), max(true, key=lambda region: region.area)
    doors = [truth.to_metres(shapely.MultiPoint(door.jambs)) for door in floor.doors]
    wanted = np.array([shapely.MultiPoint(door.jambs) for door in truth.doors])
    # In a few traced buildings, a sliver of another wall blocks a door. Either answer will do.
    ways = [door.line.buffer(0.5, cap_style="flat").buffer(-0.2) for door in truth.doors]
    clear = ~shapely.intersects(ways, truth.solid)
    same = shapely.hausdorff_distance(wanted[:, None], np.array(doors, dtype=object)) < JAMB
    return {
        "safe": unsafe(whole, truth).area < 0.01,
        "floor": shapely.area(shapely.intersection(true, whole)).sum() / shapely.area(true).sum(),
        "reach": shapely.area(shapely.intersection(found, main)).max(initial=0) / main.area,
        "door recall": same[clear].any(axis=1).mean(),
        "door precision": same.any(axis=0).mean() if doors else 0.0,
        "scale": floor.units == truth.units,
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--held-out", action="store_true")
    chosen = list(sites(parser.parse_args().held_out))
    print(f"{len(chosen)} sites in each style")
    with tempfile.TemporaryDirectory() as folder:
        for name, style in drawn.STYLES.items():
            scores = []
            for site in chosen:
                truth = drawn.draw(site, style, Path(folder) / "plan.dxf")
                floor = survey(DxfReader().read(truth.path, Context()), Settings())
                scores.append(score(floor, truth))
            means = (f"{key} {np.mean([each[key] for each in scores]):.3f}" for key in scores[0])
            print(f"{name:10}", "  ".join(means), flush=True)


if __name__ == "__main__":
    main()
