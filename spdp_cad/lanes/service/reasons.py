"""Why the roadmap does not reach something, and where."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterator

import numpy as np
import shapely

from spdp_cad.errors import Finding, InputError, Severity
from spdp_cad.lanes.roadmap.pinches import Pinch, pinches
from spdp_cad.lanes.roadmap.plane import MetreFrame, points_of
from spdp_cad.lanes.roadmap.roadmap import Roadmap
from spdp_cad.lanes.roadmap.site import RoadmapInput
from spdp_cad.lanes.roadmap.space import SNUG
from spdp_cad.lanes.roadmap.targets import Area, Post, Target
from spdp_cad.lanes.service.barriers import Barrier, Pieces
from spdp_cad.model import Plan, Vehicle
from spdp_cad.text import listing, number, place


def not_reached(
    plan: Plan, site: RoadmapInput, roadmap: Roadmap, frame: MetreFrame
) -> Iterator[Finding]:
    """One finding for each pinch or shut piece of floor, with all that lies behind it."""
    missed = _missed(site, roadmap)
    if not missed:
        return
    lanes = np.array(
        [*roadmap.points.values(), *(p for each in roadmap.chains for p, _ in each.bends)]
    )
    pieces = Pieces(plan, site.space, frame)
    behind: dict[Pinch | Barrier | int, list[Target]] = {}
    barrier = functools.cache(functools.partial(pieces.barrier, pieces.at(lanes[0])))
    for target, pinch in zip(missed, pinches(missed, lanes, site.space), strict=True):
        piece = pieces.at(_point(target))
        behind.setdefault(pinch or barrier(piece) or piece, []).append(target)
    severity: Severity = "warning" if plan.settings.partial else "error"
    for bar, targets in behind.items():
        names = tuple(each.name for each in targets if _has_station(each))
        whom = [listing(names, most=20)] if names else []
        others = [each for each in targets if not _has_station(each)]
        whom += [f"{each.name} at {place(frame.drawn(_point(each)))}" for each in others[:3]]
        layer = None
        if isinstance(bar, Pinch):
            at = frame.drawn(bar.point)
            cause = _pinched(bar, place(at), site.space.vehicle)
        elif isinstance(bar, Barrier):
            at, layer, cause = bar.position, bar.layer, _barred(bar, site.space.vehicle)
        else:
            at = frame.drawn(_point(targets[0]))
            cause = _shut(place(at))
        message = f"No lane reaches {', '.join(whom)}: {cause}"
        yield Finding("not-reached", message, severity, at, layer, departments=names)


def fits_nowhere(site: RoadmapInput, frame: MetreFrame) -> InputError:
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


def _missed(site: RoadmapInput, roadmap: Roadmap) -> list[Target]:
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


def _barred(barrier: Barrier, vehicle: Vehicle) -> str:
    cause = f"the way is shut at {place(barrier.position)}"
    needs = f"leaves 0 m where the vehicle needs {vehicle.width_needed:.2f} m"
    if barrier.layer is None:
        return f"{cause} by a keep-out or an obstacle, which {needs}."
    return (
        f"{cause} by an obstacle on the layer {listing([barrier.layer])}, which {needs}. If that "
        "can be driven over, name the layer with --drive-over-layer."
    )


def _shut(where: str) -> str:
    return (
        f"no door or gap inside the building leads to {where}. If a door is drawn, name its layer "
        "with --door-layer; if none is needed, use --skip."
    )
