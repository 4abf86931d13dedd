"""The options under which a drawn path is checked."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from spdp_cad import plugins
from spdp_cad.dxf.floor_record import read_record
from spdp_cad.edits.record import with_recorded_edits
from spdp_cad.errors import Finding, InputError
from spdp_cad.model import DrawnPath, Stop, Vehicle
from spdp_cad.settings import OPTIONS, Settings
from spdp_cad.text import listing

# These choose or change the path, which is valid or not whatever they were.
_OF_THE_SEARCH = ("solver", "milp_backend", "analyser", "travel_weight", "count_empty")
# A drawing holds only the name of its flow table, so these count where they are given again.
_OF_THE_FLOWS = ("flows", "flow_period", "speed", "handling_time", "utilisation")
_FIGURES = ("vehicle_length", "vehicle_width", "turn_radius", "clearance")


def audit_settings(
    stored: Mapping[str, Any], overrides: Mapping[str, Any]
) -> tuple[Settings, list[Finding]]:
    """The stored options under the overrides, less what can no longer be had or be meant."""
    kept, given = relevant(stored), relevant(overrides)
    table = None if given.get("flows") else kept.get("flows")
    overriding = plugins.make_settings(given)
    contradicted = {
        "start": overriding.shape != "path",
        "end": overriding.shape != "path",
        "ignore_walls": overriding.wall_layer,
        "wall_layer": overriding.ignore_walls,
        "no_stations": overriding.flows,
        "stops": True,  # Only the table's name is stored here. The stops themselves are on record.
        "keep_out_mask": True,  # Its outlines are in the drawing.
        "edits": True,  # So are the edits.
        **dict.fromkeys(_OF_THE_FLOWS, overriding.flows is None),
    }
    kept = {name: kept[name] for name in kept if name not in given and not contradicted.get(name)}
    try:
        known = plugins.make_settings({name: kept[name] for name in kept if name in OPTIONS})
    except InputError as error:
        raise InputError(
            "path-options-damaged",
            f"An option stored with the path cannot be used, so give it again. {error}",
        ) from error
    missing = [name for name in known.refiner if not _installed("refiner", name)]
    kept["refiner"] = [name for name in known.refiner if name not in missing]
    if not _installed("extractor", known.extractor):
        missing.append(kept.pop("extractor"))
    unknown = kept.keys() - OPTIONS.keys()
    unknown -= plugins.plugin_options().keys() if unknown else set()
    settings = plugins.make_settings({name: kept[name] for name in kept.keys() - unknown} | given)
    return settings, list(_doubts(known, missing, table))


def floor_settings(
    path: DrawnPath, vehicle: Vehicle | None, overrides: Mapping[str, Any]
) -> tuple[Settings, list[Finding]]:
    """For lanes on the floor. Those that hold no options are taken as `route` would lay them."""
    stored = relevant(path.options) if path.has_options else {"shape": "tree", "partial": True}
    given = relevant(overrides)
    if not path.has_options and "shape" not in given and (given.get("start") or given.get("end")):
        stored["shape"] = "path"
    if vehicle is not None:
        figures = (vehicle.length, vehicle.width, vehicle.turn_radius, vehicle.clearance)
        stored |= {name: f"{value!r}m" for name, value in zip(_FIGURES, figures, strict=True)}
    if vehicle is not None or "vehicle" in given:
        stored.pop("vehicle", None)
    if "vehicle" in given:
        # Another vehicle keeps only a clearance that the user asked for.
        kept = ("clearance",) if "clearance" in path.options else ()
        stored = {name: stored[name] for name in stored if name not in _FIGURES or name in kept}
    settings, notes = audit_settings(stored, overrides)
    settings, more = without_replaced_lanes(settings, path.layer, overrides)
    return with_recorded_edits(settings, path), notes + more


def known_stops(path: DrawnPath, settings: Settings) -> tuple[Stop, ...]:
    """The stops on record, which stand in for a table that is not given again."""
    if settings.stops is not None or not path.options.get("stops"):
        return ()
    return tuple(read_record(path).stops.values())


def laid_out_under(settings: Settings, path: DrawnPath) -> Settings:
    """Departments grow to suit the vehicle, and the path follows those that it was solved on."""
    if path.has_options:
        # A stored width that is damaged has been given again.
        with contextlib.suppress(InputError):
            return settings.replace(vehicle_width=relevant(path.options).get("vehicle_width"))
    return settings


def without_replaced_lanes(
    settings: Settings, path_layer: str, overrides: Mapping[str, Any]
) -> tuple[Settings, list[Finding]]:
    """A path has replaced the earlier one that it was solved on, and is not its own built lane."""
    others = [name for name in settings.existing_layer if name.casefold() != path_layer.casefold()]
    if len(others) == len(settings.existing_layer) or relevant(overrides).get("existing_layer"):
        return settings, []
    message = (
        f"The path was solved with --existing-layer '{path_layer}', and has replaced the lanes "
        "that were there. They are neither checked nor taken off its cost, which may therefore be "
        "higher than solve gave. To count them, copy them from the earlier drawing to another "
        "layer, and give that to --existing-layer."
    )
    idle = {} if others else {"keep_existing": None, "existing_cost": None}
    note = Finding("option-unused", message, layer=path_layer)
    return settings.replace(existing_layer=others, **idle), [note]


def _doubts(stored: Settings, missing: Sequence[str], table: object) -> Iterator[Finding]:
    if table and stored.on_floor:
        message = (
            f"The lanes were laid for the flow table {listing([str(table)])}. Give it again with "
            "--flows to have travel, traffic and the fleet worked out."
        )
        yield Finding("stored-flows-missing", message, "info")
    elif table:
        message = (
            f"The drawing's stations were placed by the flow table {listing([str(table)])}. Give "
            "it again with --flows, or those of this result stand in mid-frontage."
        )
        yield Finding("stored-flows-missing", message, "info")
    if missing:
        message = (
            f"The path was solved with the plugin {listing(missing)}, which is not installed. The "
            "departments are read without it, and may differ."
        )
        yield Finding("stored-plugin-missing", message)
    if stored.ignore_walls and stored.vehicle_width is not None and not stored.on_floor:
        message = (
            "The path was solved without regard to walls, and is checked likewise: its lanes may "
            "cross them. Name them with --wall-layer to hold the path to them."
        )
        yield Finding("walls-ignored", message)


def relevant(options: Mapping[str, Any]) -> dict[str, Any]:
    named = {key.replace("-", "_"): value for key, value in options.items()}
    return {name: value for name, value in named.items() if name not in _OF_THE_SEARCH}


def _installed(kind: str, name: str) -> bool:
    return name.casefold() in (each.casefold() for each in plugins.names(kind))
