"""Options that contradict each other, found before the drawing is read."""

from __future__ import annotations

from spdp_cad.errors import InputError
from spdp_cad.settings.settings import Settings

_GIVE_FLOWS = (
    "needs the trips between departments. Add --flows FILE; "
    "spdp-cad inspect DRAWING --export plant.flows.csv writes a table to fill in."
)


def check_settings(settings: Settings) -> None:
    for applies, message in _of_rules(settings):
        if applies:
            raise InputError("contradictory-rules", message)
    for applies, message in _of_other_options(settings):
        if applies:
            raise InputError("bad-option", message)


def _of_rules(settings: Settings) -> tuple[tuple[bool, str], ...]:
    has_ends = settings.start is not None or settings.end is not None
    keep_out = {pattern.casefold() for pattern in settings.keep_out_layer}
    needs_lanes = "needs --existing-layer, the layer that holds the built lanes."
    return (
        (
            has_ends and settings.shape != "path",
            f"--start and --end fix the two ends of a path, which --shape {settings.shape} does "
            "not have. Drop them, or use --shape path.",
        ),
        (settings.keep_existing and not settings.existing_layer, f"--keep-existing {needs_lanes}"),
        (
            settings.existing_cost > 0 and not settings.existing_layer,
            f"--existing-cost {needs_lanes}",
        ),
        *(
            (
                pattern.casefold() in keep_out,
                f"The layer '{pattern}' is given to both --keep-out-layer and {flag}. Drop one.",
            )
            for flag, patterns in (
                ("--dock-layer", settings.dock_layer),
                ("--existing-layer", settings.existing_layer),
            )
            for pattern in patterns
        ),
    )


def _of_other_options(settings: Settings) -> tuple[tuple[bool, str], ...]:
    has_flows, has_zones = settings.flows is not None, settings.zones > 1
    return (
        (
            settings.ignore_walls and bool(settings.wall_layer),
            "--ignore-walls contradicts --wall-layer. Leave one of them out.",
        ),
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
