"""Stops that were placed by pointing."""

from __future__ import annotations

from collections.abc import Iterator

import shapely

from spdp_cad.edits.misfits import MisfitError, Report, fitting
from spdp_cad.model import Plan, Stop


def placed_stops(plan: Plan, report: Report) -> Iterator[Stop]:
    last = {edit.name: edit for edit in plan.settings.edit_list if edit.do == "stop"}
    for name, edit in last.items():
        with fitting(edit, report):
            on_floor = plan.floor is not None and plan.settings.on_floor
            if plan.floor and on_floor and not plan.floor.free.contains(shapely.Point(edit.points)):
                raise MisfitError("it is not on the free floor")
            yield Stop(str(name), edit.points[0], edit.heading)
