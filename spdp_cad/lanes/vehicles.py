"""The vehicle that the options describe."""

from __future__ import annotations

import dataclasses

from spdp_cad.model import Vehicle
from spdp_cad.settings import Settings
from spdp_cad.stages import Context
from spdp_cad.units import METRES_PER_UNIT

# Round, typical figures, not any maker's.
PRESETS = {
    vehicle.name: vehicle
    for vehicle in (
        Vehicle(name="amr", length=0.8, width=0.6),
        Vehicle(name="pallet", length=1.35, width=0.9),
        Vehicle(name="stacker", length=2.3, width=0.9, turn_radius=2.0),
        Vehicle(name="tugger", length=1.9, width=0.9, turn_radius=3.0),
    )
}


def read_vehicle(units: str, context: Context) -> Vehicle:
    settings = context.settings
    return dataclasses.replace(PRESETS[settings.vehicle], **_single_options(settings, units))


def _single_options(settings: Settings, units: str) -> dict[str, float]:
    given = {
        "length": settings.vehicle_length,
        "width": settings.vehicle_width,
        "turn_radius": settings.turn_radius,
        "clearance": settings.clearance,
    }
    return {
        key: each.in_units(units) * METRES_PER_UNIT[units] for key, each in given.items() if each
    }
