"""Texts that do not name the department that they lie in: they are about something else."""

from __future__ import annotations

import heapq
import itertools
from collections import Counter

import numpy as np
import shapely

from spdp_cad.departments import tuning
from spdp_cad.departments.labels import Owned, font, rank
from spdp_cad.departments.layers import names_departments
from spdp_cad.departments.shapes import FoundShape, polygons_of
from spdp_cad.departments.sheet import Sheet
from spdp_cad.departments.texts import Wording
from spdp_cad.floor import plane
from spdp_cad.geometry.polygons import Geometries, as_array
from spdp_cad.model import Label

_MOST_LEADER_POINTS = 4


def on_machines(sheet: Sheet, polygons: Geometries, own: Owned) -> set[Label]:
    """The labels on or by a small outline of any layer, unless they stand out in their room."""
    labels = list(itertools.chain(*own))
    homes = np.repeat(np.arange(len(own)), list(map(len, own)))
    outlines = polygons_of(itertools.chain(*map(sheet.outlines, sheet.layers)))
    spots = shapely.points([label.position for label in labels])
    heights = np.array([label.height for label in labels])
    label, outline = shapely.STRtree(outlines).query(spots, "dwithin", tuning.BESIDE * heights)
    small = shapely.area(outlines[outline]) < tuning.FITTING * shapely.area(polygons[homes[label]])
    label, outline = label[small], outline[small]
    on = np.isin(np.arange(len(labels)), label[shapely.contains(outlines[outline], spots[label])])
    tallest = [heapq.nlargest(2, (x for x in y if rank(x) > Wording.FIGURE), key=font) for y in own]
    notes = set()
    for index in np.unique(label):
        note = labels[index]
        rival = max((x.height for x in tallest[homes[index]] if x is not note), default=0.0)
        if rival >= note.height * (tuning.AS_TALL if on[index] else 2):
            notes.add(note)
    return notes


def names_a_machine(sheet: Sheet, shape: FoundShape, label: Label) -> bool:
    """Whether the label lies on something solid in a hall, and not on a layer of rooms' names."""
    hall = not shape.drawn and shape.polygon.area >= tuning.HALL * sheet.floor.metre**2
    if not hall or names_departments(label.layer):
        return False
    return bool(shapely.intersects_xy(sheet.floor.obstacles, *label.position))


def wall_tags(sheet: Sheet, polygons: Geometries, own: Owned) -> set[Label]:
    """Codes that are more than one to a room: W1, W2 along the walls, or one code all over."""
    rooms: Counter[tuple[float, str]] = Counter()
    codes, at_walls = [], set()
    for polygon, labels in zip(polygons, own, strict=True):
        inside = [label for label in labels if rank(label) == Wording.CODE]
        rooms.update(set(map(font, inside)))
        codes += inside
        for code in inside:
            if polygon.exterior.dwithin(shapely.Point(code.position), tuning.BESIDE * code.height):
                at_walls.add(code)
    # The tags of the outer wall stand outside.
    housed = set(codes)
    others = [x for x in sheet.labels.all if rank(x) == Wording.CODE and x not in housed]
    reach = [
        tuning.THICKEST_WALL * sheet.floor.metre + 2 * tuning.BESIDE * x.height for x in others
    ]
    spots = as_array(shapely.Point(code.position) for code in others)
    outside = list(itertools.compress(others, plane.near(spots, polygons, reach)))
    codes, at_walls = codes + outside, at_walls | set(outside)
    every, near = Counter(map(font, codes)), Counter(map(font, at_walls))
    fonts = {x for x in every if near[x] > tuning.MOST * every[x] > max(rooms[x], tuning.FEW)}
    texts = Counter(code.text for code in codes)
    return {x for x in codes if font(x) in fonts or texts[x.text] > max(len(own), tuning.FEW)}


def follow_leaders(sheet: Sheet, polygons: Geometries, own: Owned) -> None:
    """Hand each name to the nameless department that a line from it points into."""
    homes = {label: index for index, labels in enumerate(own) for label in labels}
    names = [label for label in sheet.labels.all if rank(label) > Wording.FIGURE]
    layers = {label.layer for label in names}
    leaders = [
        curve
        for curve in itertools.chain(*sheet.layers.values())
        if curve.entity == "LEADER"
        or (curve.layer in layers and not curve.closed and len(curve.points) <= _MOST_LEADER_POINTS)
        if sheet.role(curve) == "annotation"
    ]
    if not leaders or not names:
        return
    ends = shapely.points([curve.points[end] for curve in leaders for end in (0, -1)])
    reach = [x.height * (tuning.BESIDE + max(map(len, x.text.splitlines())) / 3) for x in names]
    spots = shapely.points([label.position for label in names])
    name, end = shapely.STRtree(ends).query(spots, "dwithin", reach)
    order = np.argsort(shapely.distance(spots[name], ends[end]), kind="stable")
    tree, areas, done = shapely.STRtree(polygons), shapely.area(polygons), set()
    for label, tail in zip(map(names.__getitem__, name[order]), end[order].tolist(), strict=True):
        targets = tree.query(ends[tail ^ 1], "within").tolist()
        if targets and label not in done and tail // 2 not in done:
            done |= {label, tail // 2}
            target, home = min(targets, key=areas.__getitem__), homes.get(label)
            # A name is put outside its room for want of space, so never into a smaller one.
            if not own[target] and (home is None or areas[home] > areas[target]):
                own[target].append(label)
                if home is not None:
                    own[home].remove(label)
