"""Why the roadmap does not reach something, and where."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

import numpy as np
import shapely

from spdp_cad.errors import Finding, InputError, Severity
from spdp_cad.lanes.roadmap.pinches import Pinch, pinches
from spdp_cad.lanes.roadmap.plane import Frame, dots, points_of
from spdp_cad.lanes.roadmap.roadmap import Roadmap
from spdp_cad.lanes.roadmap.site import Site
from spdp_cad.lanes.roadmap.space import SNUG
from spdp_cad.lanes.roadmap.targets import Area, Post, Target
from spdp_cad.model import Vehicle
from spdp_cad.text import listing, number, place


def not_reached(
    site: Site, roadmap: Roadmap, frame: Frame, severity: Severity
) -> Iterator[Finding]:
    """One finding for each pinch, with all that lies behind it."""
    missed = _missed(site, roadmap)
    if not missed:
        return
    bends = [point for chain in roadmap.chains for point, _ in chain.bends]
    found = pinches(missed, np.array([*bends, *roadmap.points.values()]), site.space)
    pieces = shapely.STRtree(shapely.get_parts(site.space.free))
    behind: dict[Pinch | int, list[Target]] = {}
    for target, pinch in zip(missed, found, strict=True):
        bar = pinch or int(pieces.nearest(dots(np.array([_point(target)]))[0]))
        behind.setdefault(bar, []).append(target)
    for bar, targets in behind.items():
        names = tuple(each.name for each in targets if _has_station(each))
        whom = [listing(names, most=20)] if names else []
        others = [each for each in targets if not _has_station(each)]
        whom += [f"{each.name} at {place(frame.drawn(_point(each)))}" for each in others[:3]]
        at = frame.drawn(bar.point if isinstance(bar, Pinch) else _point(targets[0]))
        cause = (
            _pinched(bar, place(at), site.space.vehicle)
            if isinstance(bar, Pinch)
            else _shut(place(at))
        )
        message = f"No lane reaches {', '.join(whom)}: {cause}"
        yield Finding("not-reached", message, severity, at, departments=names)


def fits_nowhere(site: Site, frame: Frame) -> InputError:
    vehicle, parts = site.space.vehicle, shapely.get_parts(site.space.free)
    circles = shapely.maximum_inscribed_circle(parts[np.argsort(shapely.area(parts))[-5:]], 0.01)
    widest = circles[shapely.length(circles).argmax()]
    at = frame.drawn(points_of(widest)[0])
    return InputError(
        "vehicle-too-large",
        f"A vehicle of {number(vehicle.length)} x {number(vehicle.width)} m with "
        f"{number(vehicle.clearance)} m of clearance can reach nothing that is to be served. The "
        f"free floor is widest at {place(at)}, with {2 * widest.length:.2f} m. Choose a smaller "
        "--vehicle, correct the scale with --units, or name the layers that are not solid with "
        "--drive-over-layer.",
        location=at,
    )


def _missed(site: Site, roadmap: Roadmap) -> list[Target]:
    """Of a stretch that is missed, the middle post stands for all."""
    missed: list[Target] = []
    for reached, row in itertools.groupby(site.targets, roadmap.reached_at.__contains__):
        for along, own in itertools.groupby(() if reached else row, _is_along):
            targets = list(own)
            if along:
                missed.append(targets[len(targets) // 2])
            else:
                missed += (
                    each for each in targets if isinstance(each, Area) or each.kind != "limit"
                )
    # Both faces of an aisle ask for the same stretch.
    return list(
        {each if _has_station(each) else np.round(_point(each)): each for each in missed}.values()
    )


def _is_along(target: Target) -> bool:
    return isinstance(target, Post) and target.kind == "along"


def _has_station(target: Target) -> bool:
    return isinstance(target, Area) or target.kind == "stop"


def _point(target: Target) -> complex:
    return target.middle if isinstance(target, Area) else target.point


def _pinched(pinch: Pinch, where: str, vehicle: Vehicle) -> str:
    cause = f"the narrowest place on the best way there, at {where}, is {pinch.width:.2f} m wide"
    if pinch.width < vehicle.width_needed - 2 * SNUG:
        return (
            f"{cause}, and the vehicle needs {vehicle.width_needed:.2f} m. Widen it, choose a "
            "narrower vehicle or less --clearance, or name what is not solid with "
            "--drive-over-layer."
        )
    turning = f"{2 * vehicle.spin_radius:.2f} m to turn on the spot"
    if vehicle.turn_radius:
        turning = f"room for curves of {vehicle.turn_radius:.2f} m radius"
    return (
        f"{cause}. The vehicle needs {vehicle.width_needed:.2f} m, but also {turning}, and no way "
        "with that much was found. Clear the floor round there, or choose a smaller vehicle."
    )


def _shut(where: str) -> str:
    return (
        f"no door or gap inside the building leads to {where}. If a door is drawn, name its layer "
        "with --door-layer; if none is needed, use --skip."
    )
