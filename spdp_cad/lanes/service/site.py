"""The drawing and the options, as the roadmap wants them."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely

from spdp_cad.errors import InputError
from spdp_cad.lanes.docks import docks_by_department
from spdp_cad.lanes.roadmap.passages import Passages
from spdp_cad.lanes.roadmap.plane import MetreFrame, points_of
from spdp_cad.lanes.roadmap.site import RoadmapInput
from spdp_cad.lanes.roadmap.space import FreeFloor
from spdp_cad.lanes.roadmap.targets import Area, Target
from spdp_cad.lanes.roadmap.wings import Wings
from spdp_cad.lanes.rules.lanes import straights
from spdp_cad.lanes.rules.marks import keep_out_shapes, marked_curves
from spdp_cad.lanes.service.aisles import every_aisle
from spdp_cad.lanes.service.needs import named, private_departments
from spdp_cad.lanes.service.openings import department_area, dock_area, open_sides
from spdp_cad.lanes.service.stops import rows_of, stop_post
from spdp_cad.lanes.service.stretches import WantedLine, rack_aisles
from spdp_cad.model import Plan, Stop
from spdp_cad.model.occupancy import is_map
from spdp_cad.settings import Settings, parsers
from spdp_cad.text import place

_TOLERANCE = 0.005
_ON_A_BUILT_LANE = 0.02
_SHORTEST_BUILT_LANE = 0.3


class SiteReader:
    def __init__(self, plan: Plan, settings: Settings, frame: MetreFrame) -> None:
        assert plan.floor is not None and plan.vehicle is not None
        self._plan, self._floor, self._settings, self._frame = plan, plan.floor, settings, frame
        self._reach = settings.reach.in_units(plan.units) * frame.metres_per_unit
        self._levellers = tuple(map(frame.local, self._floor.levellers))
        self._space = FreeFloor(self._free_floor(), plan.vehicle)
        if self._space.free.is_empty:
            raise self._no_free_floor()
        self._wings = Wings(self._space)

    def site(self, names: Sequence[str]) -> RoadmapInput:
        """With these departments and stops to serve."""
        space, settings, frame = self._space, self._settings, self._frame
        stops = [stop for stop in self._plan.stops if stop.name in names]
        points = [
            *(stop_post(each, "stop", frame, space, self._wings, self._floor) for each in stops),
            *(
                stop_post(each, "end", frame, space, self._wings, self._floor)
                for each in self._ends()
            ),
        ]
        built = self._built_lanes()
        required = [*(built if settings.keep_existing else ()), *self._rack_aisles()]
        # In a drawing, finding nothing to serve more likely means that it was misread.
        if is_map(self._plan.drawing) and not (self._plan.departments or self._plan.stops):
            required = required or every_aisle(space, self._wings)
        wanted = [*(each for _, each in points), *(each.passages for each in (*built, *required))]
        wanted.append(rows_of([post for post, _ in points], space, self._wings))
        private = tuple(frame.local(each.polygon) for each in private_departments(self._plan))
        jambs = np.array(
            [[*map(frame.local_point, d.jambs)] for d in self._floor.doors], dtype=complex
        )
        left, right = jambs.reshape(-1, 2).T
        built_lines = shapely.MultiLineString(
            [[(end.real, end.imag) for end in (each.start, each.end)] for each in built]
        )
        shapely.prepare(built_lines)
        areas = self._areas(set(names) - {stop.name for stop in stops})
        posts = (*(post for post, _ in points), *(p for each in required for p in each.posts))
        return RoadmapInput(
            space=space,
            wings=self._wings,
            areas=areas,
            posts=posts,
            wanted=sum(wanted, Passages.of(left[:0], left[:0], 0.0)),
            private=private,
            painted=open_sides(private, space),
            jambs=(left, right),
            levellers=self._levellers,
            built=built_lines,
            built_cost=settings.existing_cost,
            # What a drawing shows as open floor is seldom empty. A laser saw that it is.
            any_angle=is_map(self._plan.drawing) and bool(stops) and not space.vehicle.turn_radius,
            one_way=settings.shape == "network",
            trips=self._trips((*areas, *posts)) if settings.shape == "network" else (),
            spacing=self._spacing(),
            round_trip=settings.shape in ("path", "loop"),
            closed=settings.shape != "path",
            ends={
                flag: flag
                if flag in {post.name for post in posts}
                else named(text, self._plan, flag)
                for flag, text in (("--start", settings.start), ("--end", settings.end))
                if text is not None
            },
        )

    def _trips(self, targets: Sequence[Target]) -> tuple[tuple[int, int], ...]:
        index, flows = {each.name: i for i, each in enumerate(targets)}, self._plan.flows or {}
        pairs = sorted((pair for pair in flows if flows[pair]), key=lambda pair: -flows[pair])
        back = [(b, a) for a, b in pairs if not flows.get((b, a))]
        return tuple((index[a], index[b]) for a, b in pairs + back if a in index and b in index)

    def _free_floor(self) -> shapely.Geometry:
        free = self._frame.local(self._floor.free)
        if keep_outs := self._shapes(self._settings.keep_out_layer, "--keep-out-layer"):
            # Grown by a hair, so that lines and points have an area to cut out.
            grown = shapely.buffer(np.array(keep_outs, dtype=object), 5e-4, quad_segs=1)
            return shapely.difference(free, shapely.union_all(grown))
        return free

    def _no_free_floor(self) -> InputError:
        at = None
        if not self._floor.building.is_empty:
            x, y = self._floor.building.representative_point().coords[0]
            at = x, y
        where = f"All is solid round {place(at)}" if at else "No building is drawn"
        return InputError(
            "no-free-floor",
            f"{where}, so there is no free floor to lay lanes on. See how the lines were "
            "understood with spdp-cad inspect DRAWING --export floor.png; then name the layers "
            "that are not solid with --drive-over-layer, or correct the scale with --units.",
            location=at,
        )

    def _shapes(self, layers: Sequence[str], flag: str) -> list[shapely.Geometry]:
        curves = marked_curves(self._plan.drawing, layers, flag)
        shapes = keep_out_shapes(curves, _TOLERANCE / self._frame.metres_per_unit) if curves else []
        return [self._frame.local(each) for each in shapes]

    def _areas(self, names: set[str]) -> tuple[Area, ...]:
        walls = self._frame.local(self._floor.walls)
        tree, docks = shapely.STRtree(shapely.get_parts(shapely.get_parts(walls))), self._docks()
        return tuple(
            dock_area(each.name, docks[each.name], self._space, tree, self._reach)
            if each.name in docks
            else department_area(
                each.name, self._frame.local(each.polygon), self._space, tree, self._reach
            )
            for each in self._plan.departments
            if each.name in names
        )

    def _docks(self) -> dict[str, list[shapely.Geometry]]:
        docks = docks_by_department(self._plan)
        if self._settings.dock_layer and not docks:
            curve = marked_curves(self._plan.drawing, self._settings.dock_layer, "--dock-layer")[0]
            raise InputError(
                "dock-astray",
                f"The marks on --dock-layer, such as at {place(curve.points[0])}, lie beyond "
                "--reach from every department. Draw each on its department's outline, or give "
                "places to stop at with --stops.",
                location=curve.points[0],
                layer=curve.layer,
            )
        return {name: [*map(self._frame.local, own)] for name, own in docks.items()}

    def _ends(self) -> list[Stop]:
        """Those of --start and --end that are points, named by their flags."""
        names = {each.name for each in self._plan.departments} | {s.name for s in self._plan.stops}
        ends = []
        for flag, text in (("--start", self._settings.start), ("--end", self._settings.end)):
            if text is not None and text not in names:
                with contextlib.suppress(ValueError):
                    x, y = parsers.coordinates("X,Y")(text)
                    ends.append(Stop(flag, (x, y)))
        return ends

    def _rack_aisles(self) -> list[WantedLine]:
        racks = self._shapes(self._settings.face_layer, "--face-layer")
        return rack_aisles(racks, self._space, self._reach) if racks else []

    def _built_lanes(self) -> list[WantedLine]:
        curves = marked_curves(
            self._plan.drawing, self._settings.existing_layer, "--existing-layer"
        )
        pieces = (line for curve in curves for line in straights(curve) if len(line) > 1)
        return [
            WantedLine("the built lane", start, end, _ON_A_BUILT_LANE)
            for line in pieces
            for start, end in pairwise(
                points_of(self._frame.local(shapely.LineString(line)).simplify(1e-6)).tolist()
            )
            if abs(end - start) >= _SHORTEST_BUILT_LANE
        ]

    def _spacing(self) -> float:
        vehicle, given = self._space.vehicle, self._settings.station_spacing
        if given is None:
            return vehicle.length + 2 * vehicle.clearance + _TOLERANCE
        return given.in_units(self._plan.units) * self._frame.metres_per_unit + 1e-6
