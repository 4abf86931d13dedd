"""One plugin: imported when it is first needed, given its options, and named when it fails."""

from __future__ import annotations

import contextlib
import dataclasses
import re
import sys
import typing
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import metadata
from typing import Any

from spdp_cad.errors import InputError, PluginError, SpdpError
from spdp_cad.settings import OPTIONS, Option, Settings, parsers
from spdp_cad.settings.option import Parser
from spdp_cad.text import listing
from spdp_cad.units import Length

METHODS = {
    "reader": ("read",),
    "extractor": ("extract",),
    "refiner": ("refine",),
    "lane": ("pose",),
    "solver": ("refusal", "solve"),
    "analyser": ("analyse",),
    "writer": ("write",),
}
_NEWER_OPTIONS = (
    "charge_time count_empty door_layer drive_over_layer face_layer flow_period keep_out_mask "
    "obstacle_layer station_spacing stop_layer swept_area todays_lanes vehicle_length"
)
RESERVED_OPTIONS = frozenset(OPTIONS) - set(_NEWER_OPTIONS.split())
"""Release 1.0.0 lacked the others, so a plugin may have had such an option first, and keeps it."""
_OUR_DISTRIBUTION = "spdp-cad"
_PARSERS: dict[object, tuple[Parser, str]] = {
    bool: (parsers.switch, ""),
    int: (parsers.whole(), "N"),
    float: (parsers.real, "NUMBER"),
    str: (parsers.text, "TEXT"),
    Length: (parsers.length, "LENGTH"),
    tuple[str, ...]: (parsers.texts, "TEXT"),
}


@dataclass(frozen=True)
class Plugin:
    """An installed plugin, not yet imported."""

    kind: str
    name: str
    distribution: str
    version: str
    entry_point: metadata.EntryPoint

    @property
    def built_in(self) -> bool:
        return self.distribution == _OUR_DISTRIBUTION

    @property
    def option_prefix(self) -> str:
        return re.sub(r"\W", "_", self.name) + "_"

    def __str__(self) -> str:
        return f"{self.kind} plugin '{self.name}' ({self.distribution} {self.version})"

    def load(self) -> Any:
        """The plugin's class."""
        try:
            # What it prints on import must not end up in a result.
            with contextlib.redirect_stdout(sys.stdout if self.built_in else sys.stderr):
                plugin_class = self.entry_point.load()
        except (Exception, SystemExit) as error:
            raise PluginError(
                "plugin-broken",
                f"The {self} cannot be imported: {type(error).__name__}: {error}. "
                "Reinstall or remove that package.",
            ) from error
        missing = [name for name in METHODS[self.kind] if not hasattr(plugin_class, name)]
        if missing:
            raise PluginError("plugin-broken", f"The {self} lacks the method {listing(missing)}.")
        return plugin_class

    def options(self) -> dict[str, Option]:
        """The fields of its `Options` dataclass, each offered as --NAME-FIELD."""
        declared = getattr(self.load(), "Options", None)
        if declared is None:
            return {}
        with self.blamed():
            hints = typing.get_type_hints(declared)
            return {
                field.name: self._option(field, hints[field.name])
                for field in dataclasses.fields(declared)
            }

    def create(self, settings: Settings) -> Any:
        """An instance, given its own options if it declares any."""
        plugin_class = self.load()
        values = {
            name: option.value(settings.plugin_options.get(option.name))
            for name, option in self.options().items()
        }
        with self.blamed():
            if not hasattr(plugin_class, "Options"):
                return plugin_class()
            try:
                options = plugin_class.Options(**values)
            except ValueError as error:
                message = f"The {self} refuses its options: {error}."
                raise InputError("bad-option", message) from error
            return plugin_class(options)

    @contextlib.contextmanager
    def blamed(self) -> Iterator[None]:
        """Turn whatever the plugin raises by accident into an error that names it."""
        try:
            yield
        except (SpdpError, MemoryError):
            raise
        except (Exception, SystemExit) as error:
            raise PluginError(
                "plugin-failed",
                f"The {self} failed: {type(error).__name__}: {error}. Report this to its authors.",
            ) from error

    def _option(self, field: dataclasses.Field[Any], hint: Any) -> Option:
        if type(None) in typing.get_args(hint):
            (hint,) = set(typing.get_args(hint)) - {type(None)}
        if typing.get_origin(hint) is typing.Literal:
            choices = typing.get_args(hint)
            parse, metavar = parsers.choice(*choices), "|".join(choices)
        elif hint in _PARSERS:
            parse, metavar = _PARSERS[hint]
        else:
            raise TypeError(f"its option '{field.name}' has the unsupported type {hint}")
        if field.default is dataclasses.MISSING:
            raise TypeError(f"its option '{field.name}' has no default")
        name = self.option_prefix + field.name
        if name in RESERVED_OPTIONS:
            raise TypeError(f"its option '{field.name}' clashes with {OPTIONS[name].flag}")
        help_text = field.metadata.get("help", "")
        return Option(name, field.default, parse, help_text, metavar, f"Plugin {self.name}")
