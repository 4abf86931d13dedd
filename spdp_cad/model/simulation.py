"""What a simulation found. Places are in drawing units, and times in seconds."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from spdp_cad.model.drawing import Point, Polyline
from spdp_cad.model.vehicle import Vehicle
from spdp_cad.text import place

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

BayUse = Literal["station", "parking", "passing"]

PLAYBACK = 1800.0
"""The seconds of a run that are always traced and checked, and that the report plays."""


@dataclass(frozen=True)
class Estimate:
    mean: float
    margin: float | None
    """Half the width of the 95% confidence interval. None from a single run."""


@dataclass(frozen=True)
class Capacity:
    vehicles: int
    loads_per_hour: Estimate
    """What they deliver if loads are always waiting, in the mix of the flow table."""


@dataclass(frozen=True)
class Bay:
    """A dead end beside a lane, in which a vehicle is in nobody's way."""

    use: BayUse
    points: Polyline
    """From the lane to where the vehicle's middle stands."""
    station: str | None = None


@dataclass(frozen=True)
class Blocking:
    """A station, or a stretch between stations or branches, and how long vehicles wait for it."""

    points: Polyline
    ends: tuple[str | None, str | None]
    seconds_per_hour: float

    @property
    def at_station(self) -> bool:
        return len(set(self.points)) == 1

    @property
    def where(self) -> str:
        if self.at_station:
            return f"at '{self.ends[0]}'"
        ends = zip(self.ends, (self.points[0], self.points[-1]), strict=True)
        return "between " + " and ".join(f"'{name}'" if name else place(at) for name, at in ends)


@dataclass(frozen=True)
class Limit:
    """What holds the fleet back when it carries all that it can."""

    kind: Literal["station", "stretch"]
    description: str
    position: Point


@dataclass(frozen=True)
class Passing:
    """Proposed passing places, and the same fleet's capacity with them."""

    bays: tuple[Bay, ...]
    capacity: Estimate


@dataclass(frozen=True)
class Handling:
    """A pick-up or a delivery in a trace."""

    load: int
    vehicle: int
    station: str
    pick_up: bool
    start: float
    end: float


@dataclass(frozen=True, eq=False)
class Trace:
    tracks: tuple[NDArray[np.float64], ...]
    """For each vehicle, rows of time, x and y. It moves straight and evenly between them."""
    handlings: tuple[Handling, ...]


@dataclass(frozen=True, kw_only=True)
class Simulation:
    vehicles: int
    by_zone: tuple[int, ...]
    vehicle: Vehicle
    speed: float
    """In metres a second."""
    hours: float
    replications: int

    demand_per_hour: float
    meets_demand: bool
    capacity: Estimate
    """Loads an hour that this fleet delivers if loads are always waiting."""
    deliveries_per_hour: Estimate
    wait_mean: Estimate | None
    """From an order to its pick-up, and at each transfer. None if a run delivered nothing."""
    wait_p95: Estimate | None
    shares: Mapping[str, Estimate]
    """Of the vehicles' time: loaded, empty, handling, charging, blocked and idle."""

    ordered: int
    """Loads in the first run, which is the traced one, from time 0 to its end."""
    delivered: int
    under_way: int
    waiting: int

    blocking: tuple[Blocking, ...]
    """The worst first."""
    limit: Limit | None
    """Of the fleet in `most`, or else of this one. None where vehicles are seldom blocked."""
    fleets: tuple[Capacity, ...]
    """Each size that was tried, the smallest first."""
    most: Capacity | None
    """What the design carries at most, and the fleet for it. None if the fleet was given."""
    bays: tuple[Bay, ...]
    stations_on_lane: tuple[str, ...]
    """Where a vehicle that handles a load stands in the way of others."""
    passing: Passing | None
    trace: Trace = field(repr=False, compare=False)
