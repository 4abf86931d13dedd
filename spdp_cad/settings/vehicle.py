"""Options for the vehicle, and for the places where it stops."""

from __future__ import annotations

from dataclasses import dataclass

from spdp_cad.settings import parsers
from spdp_cad.settings.option import option
from spdp_cad.units import Length


@dataclass(frozen=True, kw_only=True)
class VehicleOptions:
    vehicle: str = option(
        "amr",
        parsers.file_name,
        "PRESET|FILE",
        "amr, pallet, stacker or tugger; or a TOML file or a VDA 5050 factsheet.",
    )
    vehicle_width: Length | None = option(
        None, parsers.positive_length, "LENGTH", "The vehicle's width, with its load."
    )
    vehicle_length: Length | None = option(
        None, parsers.positive_length, "LENGTH", "The vehicle's length, with its load."
    )
    turn_radius: Length | None = option(
        None, parsers.length, "LENGTH", "Round corners to this radius; 0 turns on the spot."
    )
    clearance: Length | None = option(
        None, parsers.length, "LENGTH", "Free floor on each side of the vehicle, usually 0.1m."
    )


@dataclass(frozen=True, kw_only=True)
class StopOptions:
    stops: str | None = option(
        None, parsers.file_name, "FILE", "Table of places to stop at: name, x, y, perhaps heading."
    )
    stop_layer: tuple[str, ...] = option(
        (), parsers.texts, "LAYER", "Layer with points, circles or blocks to stop at. Repeatable."
    )
    reach: Length = option(
        Length(2.5, "m"),
        parsers.positive_length,
        "LENGTH",
        "A lane this near to its door or open side serves a department.",
    )
    station_spacing: Length | None = option(
        None, parsers.length, "LENGTH", "Least distance between stations; by default one vehicle."
    )
