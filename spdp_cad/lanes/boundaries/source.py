"""The plugin behind --lanes boundaries."""

from __future__ import annotations

from spdp_cad.lanes.boundaries.pose import pose_problem
from spdp_cad.model import Plan, Problem
from spdp_cad.stages import Context


class BoundaryLanes:
    """Lanes on the boundaries between departments, as in a block layout."""

    def pose(self, plan: Plan, context: Context, /) -> Problem:
        assert plan.layout is not None
        return pose_problem(plan.layout, plan.drawing, context, plan.stops)
