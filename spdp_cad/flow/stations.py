"""One station for every served department."""

from __future__ import annotations

import dataclasses

from spdp_cad.flow.frontage import roadside
from spdp_cad.model import Plan, Station
from spdp_cad.stages import AnalysisContext


class StationAnalyser:
    def analyse(self, plan: Plan, context: AnalysisContext, /) -> Plan:
        stations = []
        for zone, route in enumerate(plan.routes):
            side = roadside(route)
            stations += [Station(n, side.nodes[s[0]], zone) for n, s in side.sites.items()]
        return dataclasses.replace(plan, stations=tuple(stations))
