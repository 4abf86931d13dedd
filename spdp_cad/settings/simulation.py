"""Options for simulating the traffic."""

from __future__ import annotations

from dataclasses import dataclass

from spdp_cad.settings import parsers
from spdp_cad.settings.option import option

MOST_VEHICLES = 500
_MOST_HOURS = 10_000


def _hours(value: object) -> float:
    if not 0.01 <= parsers.hours(value) <= _MOST_HOURS:
        raise ValueError(f"give from 0.01 to {_MOST_HOURS} hours")
    return parsers.hours(value)


def _acceleration(value: object) -> float:
    if not 0.01 <= parsers.real(value) <= 100:
        raise ValueError("give metres a second squared, from 0.01 to 100")
    return parsers.real(value)


@dataclass(frozen=True, kw_only=True)
class SimulationOptions:
    vehicles: int | None = option(
        None,
        parsers.whole(1, MOST_VEHICLES),
        "N",
        "The fleet. By default the smallest that meets the demand.",
    )
    hours: float = option(8.0, _hours, "H", "The length of each run. Its first tenth warms up.")
    replications: int = option(5, parsers.whole(1, 1000), "N", "Runs, each with its own orders.")
    seed: int = option(1, parsers.whole(0), "S", "The same seed gives the same orders.")
    acceleration: float = option(
        0.5, _acceleration, "RATE", "Speeding up and braking, in metres a second squared."
    )
    battery: float | None = option(
        None, _hours, "HOURS", "Work on one charge. Without it, vehicles never charge."
    )
    charge_time: float = option(1.0, _hours, "HOURS", "Time to charge an empty battery.")
