"""Stations that are for parking or for charging, known by what they are called."""

from __future__ import annotations

import re
from dataclasses import replace

from spdp_cad.export.network import FleetGraph, StationNode, Use

_NAMES: dict[Use, str] = {
    "charging": "(?:re)?charg(?:e|er|ers|ing)|lade(?:station|platz|punkt)|laadstation|recarga",
    "parking": "park(?:ing|platz|position)?|stationnement",
}
_QUALIFIERS = "agv|amr|robot|battery|station|point|spot|place|position|bay|north|south|east|west|."
"""Words that may stand beside those. With any other it is for loads, as 'Furnace charging' is."""


def with_uses(network: FleetGraph) -> FleetGraph:
    return replace(network, stops=tuple(replace(s, use=_use(s)) for s in network.stops))


def _use(stop: StationNode) -> Use:
    if stop.station.pickups or stop.station.deliveries:
        return "loads"
    words = re.findall(r"[^\W\d_]+", stop.name.casefold())
    rest = " ".join(word for word in words if not re.fullmatch(_QUALIFIERS, word))
    return next((use for use, names in _NAMES.items() if re.fullmatch(names, rest)), "loads")
