"""Options for stations, material flow and the fleet."""

from __future__ import annotations

from dataclasses import dataclass

from spdp_cad.settings import parsers
from spdp_cad.settings.option import option


@dataclass(frozen=True, kw_only=True)
class FlowOptions:
    flows: str | None = option(
        None, parsers.file_name, "FILE", "Trips an hour between departments, as CSV or XLSX."
    )
    flow_period: float | None = option(
        None, parsers.hours, "HOURS", "The working hours that the table's trips take, such as 8h."
    )
    no_stations: bool = option(False, parsers.switch, "", "Place no stations.")
    travel_weight: float = option(
        0.0, parsers.non_negative, "W", "Minimise length + W times loaded travel."
    )
    count_empty: bool = option(
        False, parsers.switch, "", "Lay a network for its empty trips as well as the loaded."
    )
    speed: float | None = option(
        None, parsers.speed, "SPEED", "Vehicle speed, such as 1.2m/s. Gives the fleet size."
    )
    handling_time: float = option(
        30.0, parsers.seconds, "SECONDS", "Time for one pick-up, and again for one delivery."
    )
    utilisation: float = option(
        0.8, parsers.positive_share, "SHARE", "Share of each hour that a vehicle works."
    )
    zones: int = option(
        1, parsers.whole(1), "K", "Divide the departments into K zones, each with its own line."
    )
