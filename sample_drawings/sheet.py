"""Drawing with ezdxf as a draughtsman would: walls, doors, machines, a frame and a title block."""

import io
import itertools
import math

import ezdxf
import shapely
from ezdxf.enums import TextEntityAlignment
from shapely import Point, box

_HEADER_UNITS = {"m": (6, 1), "mm": (4, 1000)}
_COLORS = {
    "DEPARTMENTS": 5,
    "MACHINES": 8,
    "DOORS": 30,
    "KEEP-OUT": 6,
    "DOCKS": 3,
    "EXISTING-LANES": 4,
}


class Sheet:
    """Takes metres, and draws in the given units."""

    def __init__(self, units):
        code, self.scale = _HEADER_UNITS[units]
        ezdxf.options.write_fixed_meta_data_for_testing = True  # No dates or random ids.
        self.document = ezdxf.new("R2010", units=code)
        self.space = self.document.modelspace()
        self.drawn = []

    def outline(self, polygon, layer):
        for ring in (polygon.exterior, *polygon.interiors):
            self.space.add_lwpolyline(
                self._points(ring)[:-1], close=True, dxfattribs=self._on(layer)
            )
        self.drawn.append(polygon)

    def polyline(self, line, layer):
        self.space.add_lwpolyline(self._points(line), dxfattribs=self._on(layer))

    def lines(self, area, layer):
        """The boundary of an area as loose lines, as walls are usually drawn."""
        for part in shapely.get_parts(area.simplify(1e-9).normalize()):
            for ring in (part.exterior, *part.interiors):
                points = self._points(ring)
                for start, end in itertools.pairwise(points):
                    self.space.add_line(start, end, dxfattribs=self._on(layer))
        self.drawn.append(area)

    def circle(self, centre, radius, layer):
        self.space.add_circle(self._at(centre), radius * self.scale, dxfattribs=self._on(layer))

    def text(self, text, middle, height, layer):
        entity = self.space.add_text(text, height=height * self.scale, dxfattribs=self._on(layer))
        entity.set_placement(self._at(middle), align=TextEntityAlignment.MIDDLE_CENTER)

    def names(self, departments, height):
        for name, polygon in departments.items():
            middle = polygon.centroid
            if not polygon.buffer(-2 * height).contains(middle):
                middle = polygon.representative_point()
            self.text(name, (middle.x, middle.y), height, "NAMES")

    def departments(self, departments, name_height):
        for polygon in departments.values():
            self.outline(polygon, "DEPARTMENTS")
        self.names(departments, name_height)

    def door(self, hinge, width, degrees):
        """A leaf and its swing, in an opening that runs from the hinge in that direction."""
        across = math.radians(degrees + 90)
        tip = (hinge[0] + width * math.cos(across), hinge[1] + width * math.sin(across))
        self.space.add_line(self._at(hinge), self._at(tip), dxfattribs=self._on("DOORS"))
        self.space.add_arc(
            self._at(hinge), width * self.scale, degrees, degrees + 90, dxfattribs=self._on("DOORS")
        )

    def machines(self, name, width, depth, centres):
        block = self.document.blocks.new(name)
        body = box(-width / 2, -depth / 2, width / 2, depth / 2)
        block.add_lwpolyline(self._points(body.exterior)[:-1], close=True)
        block.add_line(self._at((width / 4, -depth / 2)), self._at((width / 4, depth / 2)))
        block.add_circle(self._at((-width / 8, 0)), depth / 4 * self.scale)
        for centre in centres:
            self.space.add_blockref(name, self._at(centre), dxfattribs=self._on("MACHINES"))

    def title_block(self, title):
        left, bottom, right, top = shapely.total_bounds(self.drawn).round()
        left, bottom, right, top = left - 6, bottom - 14, right + 6, top + 6
        self.outline(box(left, bottom, right, top), "TITLE-BLOCK")
        for text, height, field in (
            (title, 1.2, box(right - 42, bottom + 4, right, bottom + 9)),
            ("Scale 1:250", 0.8, box(right - 42, bottom, right - 28, bottom + 4)),
            ("Dimensions in mm", 0.8, box(right - 28, bottom, right - 14, bottom + 4)),
            ("Sheet 1 of 1", 0.8, box(right - 14, bottom, right, bottom + 4)),
        ):
            self.outline(field, "TITLE-BLOCK")
            self.text(text, field.centroid.coords[0], height, "TITLE-BLOCK")

    def content(self):
        left, bottom, right, top = shapely.total_bounds(self.drawn)
        middle = self._at(((left + right) / 2, (bottom + top) / 2))
        self.document.set_modelspace_vport(float(1.2 * (top - bottom) * self.scale), middle)
        # ezdxf would add these in the order of a set, which differs from run to run.
        for dxftype in sorted(self.document.entitydb.dxf_types_in_use()):
            self.document.classes.add_class(dxftype)
        stream = io.StringIO()
        self.document.write(stream)
        return stream.getvalue().encode("utf-8")

    def _on(self, layer):
        if layer not in self.document.layers:
            self.document.layers.add(layer, color=_COLORS.get(layer, 7))
        return {"layer": layer}

    def _at(self, point):
        return tuple(round(float(value) * self.scale, 3) + 0.0 for value in point)

    def _points(self, line):
        return [self._at(point) for point in line.coords]


def grown(geometry, distance):
    """With square corners."""
    return geometry.buffer(distance, cap_style="square", join_style="mitre")


def opening(wall_line, near, width):
    """What a door or gate takes out of the wall along that line."""
    middle = wall_line.interpolate(wall_line.project(Point(near)))
    reach = wall_line.intersection(grown(middle, width / 2))
    return reach.buffer(0.5, cap_style="flat")
