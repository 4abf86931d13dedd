"""Settings that hold the options of plugins as well as ours."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from spdp_cad.errors import InputError, PluginError
from spdp_cad.plugins.plugin import RESERVED_OPTIONS
from spdp_cad.plugins.registry import installed
from spdp_cad.settings import OPTIONS, Option, Settings
from spdp_cad.settings.config import read_config
from spdp_cad.settings.edits_file import named_edits
from spdp_cad.text import suggestion

_TARGETS = ("export", "in_place", "json", "output")
_COMMAND_LINE_ONLY = ("config", "force", "jobs", "scheduler")


def plugin_options(wanted: Iterable[str] | None = None) -> dict[str, Option]:
    """The options of other people's plugins: all, or those of the plugins that `wanted` mentions.

    A broken plugin has none and breaks nothing, unless one of its options seems to be wanted.
    """
    asked = None if wanted is None else {n.replace("-", "_") for n in wanted} - RESERVED_OPTIONS
    options: dict[str, Option] = {}
    broken: dict[str, PluginError] = {}
    # Ours share the options in Settings, so help need not wait for their imports.
    for plugin in (plugin for plugin in installed() if not plugin.built_in):
        if asked is None or any(name.startswith(plugin.option_prefix) for name in asked):
            try:
                options |= {option.name: option for option in plugin.options().values()}
            except PluginError as error:
                broken[plugin.option_prefix] = error
    unknown = set(asked or ()) - set(options) - set(OPTIONS)
    for prefix, failure in broken.items():
        if any(name.startswith(prefix) for name in unknown):
            raise failure
    return options


def make_settings(given: Mapping[str, Any]) -> Settings:
    """Checked settings from options under their Python names or their TOML keys."""
    values = {key.replace("-", "_"): value for key, value in given.items()}
    known = plugin_options(values) if values.keys() - RESERVED_OPTIONS else {}
    others = {n: values.pop(n) for n in list(values) if n in known or n not in OPTIONS}
    for name in others:
        if name not in known:
            raise _unknown(name, OPTIONS | known)
    checked = {
        name: known[name].value(value) for name, value in others.items() if value is not None
    }
    chosen, edits = named_edits(values)
    values = chosen | {name: value for name, value in values.items() if value is not None}
    return Settings(**values, plugin_options=checked, edit_list=edits)


def stored_options(config: Path) -> dict[str, Any]:
    """The options in a settings file. They are checked here, where an error can name the file."""
    options = read_config(config)
    try:
        make_settings(options)
    except InputError as error:
        raise InputError(error.finding.code, f"In '{config}': {error}") from error
    return options


def _unknown(name: str, known: Mapping[str, Option]) -> InputError:
    key = name.replace("_", "-")
    if name in _TARGETS:
        advice = f" Give --{key} on the command line, or in Python call the result's write()."
    elif name in _COMMAND_LINE_ONLY:
        advice = f" Give --{key} on the command line."
    else:
        near = suggestion(key, (option.flag[2:] for option in known.values()))
        advice = f"{near} See spdp-cad solve --help for all of them."
    return InputError("unknown-option", f"There is no option '{key}'.{advice}")
