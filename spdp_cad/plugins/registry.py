"""Finding plugins by entry point."""

from __future__ import annotations

import functools
from importlib import metadata
from pathlib import Path

from spdp_cad.errors import InputError, PluginError
from spdp_cad.plugins.plugin import METHODS, Plugin
from spdp_cad.text import listing, suggestion

_NEWER_NAMES = {
    "reader": ("yaml", "yml"),
    "analyser": ("service", "driven"),
    "writer": ("yaml", "pgm", "keepout.yaml", "keepout.pgm", "building.yaml"),
}
"""Ours that release 1.0.0 lacked. Another's plugin may have had such a name first, and keeps it."""


@functools.cache
def installed() -> tuple[Plugin, ...]:
    """Every plugin, by kind, ours first."""
    entry_points = metadata.entry_points()
    # Reading a distribution's name parses its whole metadata file, so do it once for each.
    origin = functools.cache(_origin)
    plugins: list[Plugin] = []
    for kind in METHODS:
        found = [
            Plugin(kind, entry.name.lower(), *origin(entry.dist), entry)
            for entry in entry_points.select(group=f"spdp_cad.{kind}s")
        ]
        plugins += sorted(found, key=lambda plugin: (not plugin.built_in, plugin.name))
    return tuple(plugins)


def _origin(distribution: metadata.Distribution | None) -> tuple[str, str]:
    return (distribution.name, distribution.version) if distribution else ("unknown", "")


def names(kind: str) -> list[str]:
    return list(dict.fromkeys(plugin.name for plugin in installed() if plugin.kind == kind))


def rivals(plugin: Plugin) -> list[Plugin]:
    """The other plugins that claim the same name."""
    return [other for other in _claimants(plugin.kind, plugin.name) if other is not plugin]


def _claimants(kind: str, name: str) -> list[Plugin]:
    named = [plugin for plugin in installed() if (plugin.kind, plugin.name) == (kind, name)]
    others = [plugin for plugin in named if not plugin.built_in]
    return others if others and name in _NEWER_NAMES.get(kind, ()) else named


def ours(kind: str, name: str) -> Plugin:
    """The built-in plugin, whoever else has its name."""
    return next(p for p in installed() if p.built_in and (p.kind, p.name) == (kind, name))


def find(kind: str, name: str) -> Plugin:
    """The plugin of that name. Ours comes first, and a clash between others is an error."""
    for plugin in _claimants(kind, name.lower()):
        if not plugin.built_in and rivals(plugin):
            raise PluginError(
                "plugin-clash",
                f"The {plugin} has the same name as the {rivals(plugin)[0]}. Remove one package.",
            )
        return plugin
    raise InputError(
        "unknown-plugin",
        f"There is no {kind} called '{name}'.{suggestion(name, names(kind))} "
        f"Installed: {listing(names(kind), most=30)}.",
    )


def for_file(kind: str, path: Path) -> Plugin | None:
    """The reader or writer whose name is the longest ending of the file's name."""
    endings = [name for name in names(kind) if path.name.lower().endswith(f".{name}")]
    return find(kind, max(endings, key=len)) if endings else None
