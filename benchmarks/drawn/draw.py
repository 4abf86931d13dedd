"""Draws a site in a style."""

import random
from dataclasses import replace
from pathlib import Path

import shapely
from shapely import LineString

from benchmarks.drawn import annotation, fittings, symbols
from benchmarks.drawn.pen import Pen, Sheet
from benchmarks.drawn.site import XY, Door, Fixture, Site, bearing, grown, step
from benchmarks.drawn.style import Style
from benchmarks.drawn.truth import Truth
from benchmarks.drawn.words import translated

WIDEST_LEAF = 1.25
WIDEST_PAIR = 2.5
"""A wider opening has no swinging leaves."""
CUT = 0.08
"""How far an opening is cut beyond the faces of its wall, which may not be straight."""


def draw(site: Site, style: Style, path: Path | str, seed: int = 0) -> Truth:
    """Writes the DXF. The style's units, place, layers and order change no geometry."""
    sheet = Sheet(style, seed)
    pen = sheet.pen

    def chance(topic: str) -> random.Random:
        return random.Random(f"{site.name} {seed} {topic}")

    if style.walls == "single":
        thickness = {False: 0.0, True: 0.0}
    else:
        thickness = {False: site.inner_wall, True: site.outer_wall}
    kinds = chance("doors")
    doors = [replace(door, kind=_kind(door, style, kinds)) for door in site.doors]
    walls = _walls(pen, site, style, thickness)
    for door in doors:
        _door(pen, door, thickness[door.outer], style)
    fixtures = fittings.fixtures(site, style, chance("fixtures"))
    for number, fixture in enumerate(fixtures):
        _fixture(pen, fixture, style, number)
    for fence in site.fences:
        pen.lines("fence", fence)
    rooms = [replace(room, name=translated(room.name, style.layers)) for room in site.rooms]
    for room in rooms:
        if room.painted:
            pen.polylines("paint", room.polygon)
        if room.name:
            annotation.name(pen, room, site.name_height, style.areas)
    _annotate(pen, site, style, chance("annotation"))
    Path(path).write_bytes(sheet.content())
    return Truth(
        path=Path(path),
        rooms=tuple(rooms),
        doors=tuple(doors),
        walls=walls,
        fixtures=tuple(fixtures),
        fences=site.fences,
        outline=site.outline,
        units=style.units,
        matrix=tuple(pen.matrix),
        layers=sheet.layers,
    )


def _walls(pen: Pen, site: Site, style: Style, thickness: dict[bool, float]) -> shapely.Geometry:
    """Draws them with their windows, and returns what is solid."""
    if style.walls == "single":
        whole = shapely.line_merge(shapely.union_all(site.walls))
    else:
        inner = [grown(wall, site.inner_wall / 2) for wall in site.walls]
        half = site.outer_wall / 2
        whole = shapely.union_all([*inner, grown(site.outline, half) - grown(site.outline, -half)])
        whole = grown(grown(whole, 0.02), -0.02).simplify(0.01)  # No slivers where walls meet.
    solid = whole - _openings([(door.jambs, thickness[door.outer]) for door in site.doors])
    panes = fittings.windows(site) if style.windows else []
    masonry = solid - _openings([(pane, thickness[True]) for pane in panes])
    pen.lines("wall", masonry.normalize())
    if style.walls == "filled":
        pen.hatch("fill", masonry)
    for pane in panes:
        sizes, block = (fittings.WINDOW, thickness[True]), None if style.loose else "Window"
        pen.symbol("window", symbols.window, sizes, pane[0], bearing(*pane), block)
    return solid


def _openings(cuts: list[tuple[tuple[XY, XY], float]]) -> shapely.Geometry:
    return shapely.union_all(
        [LineString(ends).buffer(wall / 2 + CUT, cap_style="flat") for ends, wall in cuts]
    )


def _kind(door: Door, style: Style, chance: random.Random) -> str:
    kind = door.kind or chance.choice(style.doors)
    if kind in ("block", "swing", "double", "ajar"):
        if door.width > WIDEST_PAIR:
            return "roller"
        if door.width > WIDEST_LEAF:
            return "double"
    return kind


def _door(pen: Pen, door: Door, wall: float, style: Style) -> None:
    if door.kind == "gap":
        return
    as_block = door.kind == "block" or (
        door.kind not in ("swing", "ajar") and style.doors[0] == "block"
    )
    block = f"Door {door.kind}".removesuffix(" block") if as_block and not style.loose else None
    shape = symbols.DOORS[door.kind]
    pen.symbol("door", shape, (door.width, wall), door.jambs[0], door.angle, block)


def _fixture(pen: Pen, fixture: Fixture, style: Style, number: int) -> None:
    kind, shape = fixture.kind, symbols.FIXTURES[fixture.kind]
    block = None if style.loose or kind == "stair" else kind.capitalize()
    if kind == "machine" and number % 3 == 0:
        shape, block = symbols.plain, None
    if kind == "furniture" and style.furniture == "wall":
        kind = "wall"
    pen.symbol(kind, shape, (fixture.length, fixture.depth), fixture.centre, fixture.angle, block)
    if kind == "column" and style.walls == "filled":
        pen.hatch("column", fixture.polygon)
    if kind == "stair":
        foot = step(fixture.centre, fixture.angle, 0.4 - fixture.length / 2, 0.25)
        pen.text("note", translated("UP", style.layers), foot, 0.2, fixture.angle)


def _annotate(pen: Pen, site: Site, style: Style, chance: random.Random) -> None:
    for span in site.cranes:
        annotation.crane(pen, span)
    if style.grid:
        annotation.grid(pen, site)
    if style.dimensions:
        large = [room for room in site.rooms if room.enclosed and room.polygon.area > 20]
        annotation.dimensions(pen, site, chance.sample(large, len(large) // 8))
    if style.pattern:
        annotation.patterns(pen, site, style, chance)
    drawn = grown(site.outline.envelope, annotation.MARGIN - 2)
    if style.views:
        drawn |= annotation.views(pen, site)
    if style.frame:
        annotation.frame(pen, drawn, site.name[:36], style.units)
