"""Flow options that contradict each other, found before the drawing is read."""

from __future__ import annotations

from spdp_cad.errors import InputError
from spdp_cad.settings import Settings

_GIVE_FLOWS = (
    "needs the trips between departments. Add --flows FILE; "
    "spdp-cad inspect DRAWING --export plant.flows.csv writes a table to fill in."
)


def check_flow_options(settings: Settings) -> None:
    has_flows, has_zones = settings.flows is not None, settings.zones > 1
    contradictions = (
        (settings.speed is not None and not has_flows, f"--speed {_GIVE_FLOWS}"),
        (settings.travel_weight > 0 and not has_flows, f"--travel-weight {_GIVE_FLOWS}"),
        (
            settings.no_stations and has_flows,
            "--flows places stations, and --no-stations forbids that. Drop one of them.",
        ),
        (
            has_zones and (settings.start is not None or settings.end is not None),
            "--start and --end fix the ends of one path, and --zones makes several. "
            "Drop --zones, or the ends.",
        ),
        (
            has_zones and settings.travel_weight > 0,
            "--travel-weight designs one line for least travel, and --zones several for even "
            "workloads. Drop one of them.",
        ),
    )
    for applies, message in contradictions:
        if applies:
            raise InputError("bad-option", message)
