"""Small buildings in metres, and measures of their lanes that need nothing from spdp-cad."""

import cmath
import math
from collections import Counter
from itertools import pairwise

import ezdxf
import shapely
from shapely import LineString, box


class Hall:
    """Single-line walls round a rectangle. `solid` is the truth."""

    def __init__(self, folder, width, depth):
        self.folder, self._layers, self._texts = folder, [], []
        self.wall(box(0, 0, width, depth).exterior)

    def wall(self, line, *doors):
        """Each door is (x, y, width)."""
        for x, y, width in doors:
            line = line - box(x - width / 2, y - width / 2, x + width / 2, y + width / 2)
        for part in shapely.get_parts(line):
            self.add("A-WALL", part)
        return self

    def room(self, name, bounds, *doors):
        return self.wall(box(*bounds).exterior, *doors).zone(name, bounds)

    def zone(self, name, bounds):
        return self.text(name, box(*bounds).centroid.coords[0]).add("ZONES", box(*bounds))

    def text(self, text, point, layer="NAMES"):
        self._texts.append((text, point, layer))
        return self

    def add(self, layer, shape):
        self._layers.append((layer, shape))
        return self

    @property
    def solid(self):
        solid = ("A-WALL", "S-COLS", "RACKS")
        return shapely.union_all([shape for layer, shape in self._layers if layer in solid])

    @property
    def path(self):
        document = ezdxf.new(units=6)
        space = document.modelspace()
        for layer, shape in self._layers:
            closed = shape.geom_type == "Polygon"
            points = shapely.get_coordinates(shape).tolist()[: -1 if closed else None]
            space.add_lwpolyline(points, close=closed, dxfattribs={"layer": layer})
        for text, point, layer in self._texts:
            space.add_text(text, height=0.2, dxfattribs={"layer": layer, "insert": point})
        document.saveas(self.folder / "hall.dxf")
        return self.folder / "hall.dxf"

    def stops(self, **stops):
        rows = (f"{name},{','.join(map(str, (*at, '')[:3]))}\n" for name, at in stops.items())
        (self.folder / "stops.csv").write_text("name,x,y,heading\n" + "".join(rows))
        return self.folder / "stops.csv"


def lanes(result):
    return shapely.MultiLineString(result.path)


def bends(result):
    """The change of direction at each inner point of each line, in degrees."""
    found = []
    for line in result.path:
        steps = [complex(*b) - complex(*a) for a, b in pairwise(line)]
        found += (abs(math.degrees(cmath.phase(b / a))) for a, b in pairwise(steps))
    return found


def ends(result, arms=1):
    tips = Counter(line[end] for line in result.path for end in (0, -1))
    return {point for point, count in tips.items() if count == arms}


def footprints(result, length, width):
    """The vehicle at every few centimetres of the lanes."""
    for line in result.path:
        for a, b in pairwise(LineString(line).segmentize(0.1).coords):
            middle, along = (complex(*a) + complex(*b)) / 2, complex(*b) - complex(*a)
            ends = (middle + side * along / abs(along) * length / 2 for side in (-1, 1))
            yield LineString([(z.real, z.imag) for z in ends]).buffer(width / 2, cap_style="flat")


def finding(result, code):
    (found,) = [each for each in result.findings if each.code == code]
    return found
