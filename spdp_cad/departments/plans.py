"""Telling apart the plans that lie side by side on one sheet."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from spdp_cad.departments import tuning
from spdp_cad.departments.labels import font, foremost
from spdp_cad.departments.shapes import FoundShape, polygons_of, room_side
from spdp_cad.departments.sheet import Sheet
from spdp_cad.geometry.polygons import Geometries, Indices, as_array, clusters, hull

Shapes = tuple[FoundShape, ...]
_OUTDOORS = np.iinfo(np.intp).max


def split_plans(
    sheet: Sheet, shapes: Sequence[FoundShape]
) -> tuple[tuple[Shapes, ...], Shapes, Shapes]:
    """The plans, the first foremost; the strays that belong to none; outliers that joined one."""
    if len(shapes) < 2 or (sheet.settings.window and not sheet.settings.plan):
        return (tuple(shapes),), (), ()
    polygons = polygons_of(shapes)
    areas, side = shapely.area(polygons), room_side(polygons)
    building = _buildings(sheet, polygons)
    # Rooms between walls adjoin. Shapes may lie far apart within one building.
    joining = building if shapes[0].drawn else np.full(len(shapes), _OUTDOORS)
    parts = _groups(polygons, joining, side, tuning.WIDEST_AISLE * sheet.floor.metre)
    if len(parts) == 1 or (len(parts) > tuning.FEW and max(map(len, parts)) < 2 * tuning.FEW):
        return (tuple(shapes),), (), ()  # Departments that are merely far apart.
    titles = list(map(foremost, sheet.labels.within(polygons)))
    named = np.array([title is not None for title in titles])
    numbers = [building[part].min() for part in parts]
    copies = _OUTDOORS not in numbers and _are_alike(sheet.built[numbers])

    def rank(part: Indices) -> tuple[float, ...]:
        # Copies of one plan differ in area by rounding alone, which must not decide.
        left, _, _, top = shapely.total_bounds(polygons[part])
        size = round(float(areas[part].sum() / areas.sum()), 3)
        # Lanes on the floor are laid in the floor's plan, which must be this one.
        number = building[part].min() if sheet.settings.on_floor or not shapes[0].drawn else 0
        # Of the views of one building, that with the names is the one to read.
        bare = copies and not named[part].any()
        return number, bare, -size, -len(part), -named[part].sum(), round(left / side), -top

    main, *others = sorted(parts, key=rank)
    floor, fonts = hull(polygons[main]), {font(title) for i in main if (title := titles[i])}
    plans, strays, outliers = [list(main)], [], []
    for part in others:
        distance = floor.distance(hull(polygons[part]))
        small = areas[part].max() < tuning.BOOTH**2 * side**2
        view = not any(shapes[i].drawn or shapes[i].entered for i in part) and any(
            shapes[i].entered for i in main
        )
        unlike = named[main].mean() > tuning.MOST or building[main].min() != _OUTDOORS
        unlike &= len(part) < tuning.FEW
        near = distance <= (floor.length / 4 if len(part) == 1 else side)
        if not named[part].any() and (unlike or view or small):
            strays += list(part)
        elif len(part) < tuning.FEW and (near or len(main) <= tuning.FEW):
            plans[0] += list(part)
            # An outbuilding is near, and is lettered as the other departments are.
            if not near or not all((title := titles[i]) and font(title) in fonts for i in part):
                outliers += list(part)
        elif max(len(part), len(main)) <= tuning.FEW:
            plans[0] += list(part)
            outliers += list(part)
        else:
            plans.append(list(part))

    def taken(indices: list[int]) -> Shapes:
        return tuple(shapes[index] for index in sorted(indices))

    return tuple(map(taken, plans)), taken(strays), taken(outliers)


def _are_alike(buildings: Geometries) -> bool:
    areas = shapely.area(buildings)
    return bool(areas.min() > tuning.SAME * areas.max())


def _buildings(sheet: Sheet, polygons: Geometries) -> Indices:
    """The number of the floor's plan that each lies in, where doors or named walls bear it out."""
    numbers = np.full(len(polygons), _OUTDOORS)
    plan, shape = shapely.STRtree(shapely.point_on_surface(polygons)).query(sheet.built, "contains")
    numbers[shape] = plan
    return numbers


def _groups(polygons: Geometries, building: Indices, side: float, aisle: float) -> list[Indices]:
    """Shapes that lie together, as wings do that interlock, nearly touch or share a building."""
    indoors = building != _OUTDOORS
    parts = [np.flatnonzero(building == number) for number in np.unique(building[indoors])]
    outdoors = np.flatnonzero(~indoors)
    if not len(outdoors):
        return parts
    reach = tuning.APART * side
    if len(outdoors) > 2:
        tree = shapely.STRtree(polygons[outdoors])
        gaps = tree.query_nearest(tree.geometries, exclusive=True, return_distance=True)[1]
        reach = max(reach, 2 * np.median(gaps)) if len(gaps) else reach
    parts += [outdoors[group] for group in clusters(polygons[outdoors], reach)]
    while True:
        floors = as_array(hull(polygons[part]) for part in parts)
        size = np.sqrt(shapely.area(floors))
        joined = clusters(floors, np.clip(aisle, size / 10, size / 5))
        if len(joined) == len(parts):
            return parts
        parts = [np.concatenate([parts[index] for index in group]) for group in joined]
