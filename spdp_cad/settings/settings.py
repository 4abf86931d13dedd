"""All options of a run, as one immutable value."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from spdp_cad.settings.edit import Edit, EditOptions
from spdp_cad.settings.floor import FloorOptions
from spdp_cad.settings.flow import FlowOptions
from spdp_cad.settings.option import declared_options
from spdp_cad.settings.output import OutputOptions
from spdp_cad.settings.reading import ReadingOptions
from spdp_cad.settings.rules import FormOptions, SiteOptions
from spdp_cad.settings.search import SearchOptions
from spdp_cad.settings.simulation import SimulationOptions
from spdp_cad.settings.vehicle import StopOptions, VehicleOptions
from spdp_cad.units import Length

OPTIONS = {
    option.name: option
    for group, title in (
        (ReadingOptions, "Reading the drawing"),
        (EditOptions, "Reading the drawing"),
        (FloorOptions, "The floor"),
        (FormOptions, "Form of the problem"),
        (VehicleOptions, "Vehicle"),
        (StopOptions, "Stops"),
        (SiteOptions, "Site rules"),
        (SearchOptions, "Search"),
        (FlowOptions, "Stations, flow and fleet"),
        (SimulationOptions, "Simulation"),
        (OutputOptions, "Drawing and exports"),
    )
    for option in declared_options(group, title)
}


@dataclass(frozen=True, kw_only=True)
class Settings(
    ReadingOptions,
    EditOptions,
    FloorOptions,
    FormOptions,
    VehicleOptions,
    StopOptions,
    SiteOptions,
    SearchOptions,
    FlowOptions,
    SimulationOptions,
    OutputOptions,
):
    """One field per option, named as its flag is. Values are checked and typed on the way in."""

    plugin_options: Mapping[str, Any] = field(default_factory=dict)
    edit_list: tuple[Edit, ...] = field(default=(), repr=False)
    """The edits in the file that `edits` names, as `make_settings` read them."""

    def __post_init__(self) -> None:
        for name, option in OPTIONS.items():
            object.__setattr__(self, name, option.value(getattr(self, name)))

    @property
    def on_floor(self) -> bool:
        """Whether a vehicle is to drive the lanes in the building as it stands."""
        return self.lanes != "boundaries"

    def replace(self, **changes: Any) -> Settings:
        """A changed copy.

        Args:
            **changes: Options under their Python names. None means the default.

        Raises:
            InputError: An option cannot take its value.
        """
        return dataclasses.replace(self, **changes)

    def changed(self) -> dict[str, Any]:
        """The options that differ from their defaults, as JSON values under their TOML keys."""
        values = {
            name: getattr(self, name)
            for name, option in OPTIONS.items()
            if getattr(self, name) != option.default
        }
        return {
            name.replace("_", "-"): _plain(value)
            for name, value in (values | dict(self.plugin_options)).items()
        }


def _plain(value: object) -> object:
    if isinstance(value, Length):
        return str(value)
    return list(value) if isinstance(value, tuple) else value
