"""What drawn lanes on the floor have to serve, and where they do."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from spdp_cad.dxf.floor_record import FloorRecord
from spdp_cad.errors import Finding
from spdp_cad.lanes.check.course import one_metre, xy
from spdp_cad.lanes.check.drawn import DrawnLanes
from spdp_cad.lanes.check.listing import listed
from spdp_cad.lanes.check.reach import Reach
from spdp_cad.lanes.check.service import ON_LANE, stop_missed
from spdp_cad.lanes.check.siting import Placement, Siting
from spdp_cad.lanes.check.solids import SolidIndex
from spdp_cad.lanes.service.needs import is_one_hall, rooms_without_station
from spdp_cad.model import DrawnPath, Plan, Point
from spdp_cad.model.occupancy import is_map
from spdp_cad.text import listing, place

_SAME_AISLE = 1.0
"""A lane this near, in metres, to where one was laid down an aisle still runs down that aisle."""


class Duties:
    def __init__(
        self, plan: Plan, path: DrawnPath, record: FloorRecord, zones: Sequence[DrawnLanes]
    ) -> None:
        self._plan, self._record, self._zones = plan, record, zones
        self._was_routed = path.has_options
        self._stops = {stop.name: stop for stop in plan.stops}
        self._markers = dict(_markers(path))
        self.reach = Reach(plan, SolidIndex(plan))
        self._siting = Siting(plan, zones, self.reach)
        self.wanted = self._wanted()
        """The departments and stops that need service."""
        self.sites = self._sites()
        # Transfers are placed at nodes, so their markers have to be nodes again.
        for name in self._markers.keys() - self.sites.keys():
            self._siting.at(self._markers[name][0])

    def findings(self) -> Iterator[Finding]:
        missed = [name for name in self.wanted if name not in self.sites]
        owed = [name for name in missed if self._is_owed(name)]
        yield from listed(
            [stop_missed(self._stops[n], passed=False) for n in owed if n in self._stops]
        )
        if rooms := [name for name in owed if name not in self._stops]:
            yield self._not_served(rooms)
        if others := tuple(name for name in missed if name not in owed):
            message = f"The lanes do not serve {listing(others)}, as --partial allows."
            known = self._record.unserved.keys() >= set(others)
            yield Finding(
                "left-unserved", message, "info" if known else "warning", departments=others
            )
        yield from self._lost()
        yield from self._stations_moved()
        yield from listed(list(self._not_kept()))

    def _wanted(self) -> list[str]:
        plan, record = self._plan, self._record
        named = {name for pair in plan.flows or () for name in pair}
        named |= {*record.served, *record.unserved}
        if not named and not is_one_hall(plan):
            named = {each.name for each in plan.departments} - rooms_without_station(plan).keys()
        skipped = {plain_name(name) for name in plan.settings.skip}
        names = dict.fromkeys([*(name for name in self.reach.areas if name in named), *self._stops])
        return [name for name in names if plain_name(name) not in skipped]

    def _is_owed(self, name: str) -> bool:
        """Under --partial, lanes go on serving what they did, and a stop that is new."""
        if name in self._record.served or not self._plan.settings.partial:
            return True
        return name in self._stops and name not in self._record.unserved

    def _sites(self) -> dict[str, Placement]:
        """Those with a place of their own come first, so that the others keep clear of them."""
        sites = {name: self._own_site(name) for name in self.wanted}
        for name in self.wanted:
            if sites[name] is None and name not in self._stops:
                sites[name] = self._siting.search(name, thorough=name in self._record.served)
        return {name: site for name, site in sites.items() if site}

    def _own_site(self, name: str) -> Placement | None:
        zone = self._record.served.get(name, 0)
        at, heading = self._markers.get(name, (self._record.served_at.get(name), None))
        if stop := self._stops.get(name):
            wanted = heading if stop.heading is None else stop.heading
            site = self._siting.at(stop.position, wanted, zone)
            askew = site and not site.faces(stop)
            # Lanes that merely cross a stop which they were known to leave out do not serve it.
            return None if askew and not self._is_owed(name) else site
        site = self._siting.at(at, heading, zone) if at else None
        return site if site and self.reach.serves(name, xy(site.node)) else None

    def _not_served(self, names: Sequence[str]) -> Finding:
        middle = self.reach.areas[names[0]].representative_point()
        at = self._record.served_at.get(names[0], (middle.x, middle.y))
        message = (
            f"The lanes do not serve {listing(names)}. One has to run in each, or pass within "
            f"--reach {self._plan.settings.reach} of its door, open side or dock with nothing "
            f"solid between. Draw one near {place(at)}, or leave a department out with --skip."
        )
        return Finding("not-served", message, "error", at, departments=tuple(names))

    def _lost(self) -> Iterator[Finding]:
        if self._was_routed and not (self._record.served or self._record.kept):
            message = (
                "The lanes no longer record what they were laid to serve, so that is not checked. "
                "Give --stops again if there were any, or run route again."
            )
            yield Finding("stored-name-missing", message)
        known = {*self.reach.areas, *self._stops, *self._record.stops}
        if lost := [name for name in self._record.served if name not in known]:
            message = (
                f"The lanes were laid to serve {listing(lost)}, which the drawing no longer shows "
                "under that name, so that is not checked. Run route again."
            )
            yield Finding("stored-name-missing", message, location=self._record.served_at[lost[0]])

    def _stations_moved(self) -> Iterator[Finding]:
        moved = [
            name
            for name, site in self.sites.items()
            if name in self._markers
            and abs(complex(*self._markers[name][0]) - site.node) > ON_LANE * one_metre(self._plan)
        ]
        if moved:
            at, others = self._markers[moved[0]][0], listing(moved[1:])
            message = (
                f"The marker of '{moved[0]}' at {place(at)} is on no lane that serves it, so its "
                f"station is taken to be at {place(xy(self.sites[moved[0]].node))}. Move the "
                f"marker there.{f' The same holds for {others}.' if others else ''}"
            )
            yield Finding("station-moved", message, location=at, departments=tuple(moved))

    def _not_kept(self) -> Iterator[Finding]:
        settings, within = self._plan.settings, _SAME_AISLE * one_metre(self._plan)
        asked = settings.face_layer or settings.keep_existing or is_map(self._plan.drawing)
        kept = self._record.kept if asked else {}
        for name, at in kept.items():
            if not any(lanes.index.passing(complex(*at), within) for lanes in self._zones):
                message = f"The lanes leave out {name} at {place(at)}, which they have to include."
                yield Finding("lane-not-kept", message, "error", at)


def _markers(path: DrawnPath) -> Iterator[tuple[str, tuple[Point, float | None]]]:
    """Where each station's circle now stands, and the heading that it was drawn with."""
    for marker in path.stations:
        names, heading = marker.data.get("names"), marker.data.get("heading")
        if marker.text is None and isinstance(names, list):
            degrees = heading if isinstance(heading, int | float) and abs(heading) <= 360 else None
            yield from ((str(name), (marker.position, degrees)) for name in names)


def plain_name(name: str) -> tuple[str, ...]:
    return tuple(name.casefold().split())
