"""Occupancy maps of known floors, as a laser would leave them."""

import numpy as np
import shapely
import yaml
from PIL import Image
from shapely import affinity

CELL = 0.05
RACKS = [shapely.box(3, y, 15, y + 1) for y in (2.5, 6)]
HALL = shapely.box(0, 0, 18, 9.5) - shapely.union_all(RACKS)
AISLES = (1.25, 4.75, 8.25)
STOPS = {"A": (5, 1.25), "B": (6, 4.75), "C": (8, 8.25)}


def save(path, pixels, image="map.pgm", **fields):
    picture = pixels if isinstance(pixels, Image.Image) else Image.fromarray(pixels)
    picture.save(path.parent / image)
    defaults = {"resolution": CELL, "origin": [0, 0, 0], "negate": 0}
    defaults |= {"occupied_thresh": 0.65, "free_thresh": 0.196}
    path.write_text(yaml.safe_dump({"image": image} | defaults | fields))
    return path


def scan(path, floor=HALL, *, yaw=0.0, ragged=0.0, specks=(), image="map.pgm"):
    """The map, and the squares of its solid cells that border on free ones, in the map's frame."""
    turned = affinity.rotate(floor, -yaw, (0, 0), use_radians=True)
    left, bottom, right, top = turned.buffer(0.5).bounds
    xs, ys = np.meshgrid(np.arange(left, right, CELL), np.arange(bottom, top, CELL))
    noise = np.random.default_rng(0).normal(0, ragged, (2, *xs.shape))
    free = shapely.contains_xy(turned, xs + CELL / 2 + noise[0], ys + CELL / 2 + noise[1])
    for x, y in specks:
        at = complex(x, y) * np.exp(-1j * yaw)
        free[int((at.imag - bottom) / CELL), int((at.real - left) / CELL)] = False
    beside = sum(np.roll(free, step, axis) for step in (-1, 1) for axis in (0, 1)) > 0
    pixels = np.where(free, 254, np.where(beside, 0, 205)).astype(np.uint8)
    corner = complex(left, bottom) * np.exp(1j * yaw)
    save(path, pixels[::-1], image, origin=[float(corner.real), float(corner.imag), yaw])
    x, y = xs[beside & ~free], ys[beside & ~free]
    cells = shapely.GeometryCollection(list(shapely.box(x, y, x + CELL, y + CELL)))
    return path, shapely.get_parts(affinity.rotate(cells, yaw, (0, 0), use_radians=True))


def stops_table(folder, stops=STOPS):
    rows = "".join(f"{name},{x},{y}\n" for name, (x, y) in stops.items())
    (folder / "stops.csv").write_text(f"name,x,y\n{rows}")
    return folder / "stops.csv"


def lanes(result):
    return shapely.MultiLineString(result.path)


def codes(result):
    return {finding.code for finding in result.findings}
