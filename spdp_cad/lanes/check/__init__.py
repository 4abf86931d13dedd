"""The check that lanes on the floor pass before they are written, and again in `verify`.

It sees the lanes, the floor and the vehicle, and nothing of the roadmap that they were chosen from.
"""

from __future__ import annotations

from spdp_cad.errors import Finding
from spdp_cad.lanes.check.collisions import collisions, outdoors
from spdp_cad.lanes.check.course import written_lines
from spdp_cad.lanes.check.footprint import Footprint
from spdp_cad.lanes.check.service import Service
from spdp_cad.lanes.check.solids import SolidIndex
from spdp_cad.lanes.check.steering import steering_faults
from spdp_cad.model import Plan


def check_lanes(plan: Plan) -> list[Finding]:
    """Why the plan's vehicle cannot drive its lanes, or they do not serve what they claim to.

    All are errors, but for `lane-cusp`.
    """
    if not plan.routes:
        return []
    footprint, solids, zones = Footprint.of(plan), SolidIndex(plan), written_lines(plan)
    return [
        *collisions(plan, zones, footprint, solids),
        *outdoors(plan, footprint.metre),
        *steering_faults(zones, footprint),
        *Service(plan, solids).faults(zones),
    ]
