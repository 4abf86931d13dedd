"""Options that contradict each other or do nothing, found before the drawing is read."""

from __future__ import annotations

from collections.abc import Iterator

from spdp_cad.errors import Finding, InputError
from spdp_cad.settings.reading import OF_DRAWINGS
from spdp_cad.settings.settings import OPTIONS, Settings

_GIVE_FLOWS = (
    "needs the trips between departments. Add --flows FILE; "
    "spdp-cad inspect DRAWING --export plant.flows.csv writes a table to fill in."
)
_OF_BOUNDARIES = ("serve", "edges", "no_perimeter", "min_frontage", "gaps", "nested")
_OF_THE_FLOOR = (
    "vehicle",
    "vehicle_length",
    "clearance",
    "reach",
    "station_spacing",
    "face_layer",
    "swept_area",
)


def check_settings(settings: Settings) -> None:
    for applies, message in _of_rules(settings):
        if applies:
            raise InputError("contradictory-rules", message)
    for applies, message in _of_other_options(settings):
        if applies:
            raise InputError("bad-option", message)


def idle_options(settings: Settings) -> Iterator[Finding]:
    """These are no errors, since one settings file may serve runs with and without the other."""
    no_speed = settings.speed is None
    no_model = settings.solver.lower() in ("auto", "sweep") and settings.shape != "network"
    for name, idle, needed in (
        ("handling_time", no_speed, "--speed"),
        ("utilisation", no_speed, "--speed"),
        ("count_empty", settings.shape != "network", "--shape network"),
        ("flow_period", settings.flows is None, "--flows"),
        ("todays_lanes", True, "verify, compare or simulate"),
        ("milp_backend", no_model, "--solver milp or paper"),
    ):
        option = OPTIONS[name]
        if idle and getattr(settings, name) != option.default:
            yield Finding("option-unused", f"{option.flag} does nothing without {needed}.")
    for name in _OF_BOUNDARIES if settings.on_floor else _OF_THE_FLOOR:
        if getattr(settings, name) != OPTIONS[name].default:
            other = "solve, on boundaries" if settings.on_floor else "route, on the floor"
            message = f"{OPTIONS[name].flag} does nothing here: it is for lanes from {other}."
            yield Finding("option-unused", message)


def idle_without_drawing(settings: Settings) -> Iterator[Finding]:
    for name in OF_DRAWINGS:
        if getattr(settings, name) != OPTIONS[name].default:
            message = (
                f"{OPTIONS[name].flag} is about reading a drawing, and does nothing to plain "
                "polygons: all of them are departments. Drop it, or give a drawing."
            )
            yield Finding("option-unused", message)


def _of_rules(settings: Settings) -> tuple[tuple[bool, str], ...]:
    has_ends = settings.start is not None or settings.end is not None
    layers = {
        "--layer": settings.layer,
        "--keep-out-layer": settings.keep_out_layer,
        "--dock-layer": settings.dock_layer,
        "--existing-layer": settings.existing_layer,
        "--stop-layer": settings.stop_layer,
    }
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
                pattern.casefold() in map(str.casefold, layers[other]),
                f"The layer '{pattern}' is given to both {other} and {flag}. Drop one.",
            )
            for other in ("--layer", "--keep-out-layer")
            for flag in layers
            if flag not in ("--layer", other)
            for pattern in layers[flag]
        ),
    )


def _of_other_options(settings: Settings) -> tuple[tuple[bool, str], ...]:
    has_flows, has_zones = settings.flows is not None, settings.zones > 1
    return (
        (
            settings.ignore_walls and bool(settings.wall_layer),
            "--ignore-walls contradicts --wall-layer. Leave one of them out.",
        ),
        (
            not settings.on_floor
            and settings.turn_radius is not None
            and not settings.turn_radius.value,
            "--turn-radius cannot be '0': give a length above 0, or none for sharp corners.",
        ),
        (settings.speed is not None and not has_flows, f"--speed {_GIVE_FLOWS}"),
        (settings.travel_weight > 0 and not has_flows, f"--travel-weight {_GIVE_FLOWS}"),
        (settings.count_empty and not has_flows, f"--count-empty {_GIVE_FLOWS}"),
        (
            has_zones and settings.shape == "network",
            "--shape network lets every vehicle go everywhere, and --zones keeps each to its own "
            "line. Drop --zones, or use --shape loop.",
        ),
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
