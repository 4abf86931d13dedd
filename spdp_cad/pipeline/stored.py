"""The options under which a drawn path is checked."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from spdp_cad import plugins
from spdp_cad.errors import Finding, InputError
from spdp_cad.settings import OPTIONS, Settings
from spdp_cad.text import listing

# These steer the search or feed an analysis. A path is valid or not, whatever they were.
_IRRELEVANT = ("solver", "milp_backend", "analyser", "flows", "speed", "travel_weight")


def audit_settings(
    stored: Mapping[str, Any], overrides: Mapping[str, Any]
) -> tuple[Settings, list[Finding]]:
    """The stored options under the overrides, less what can no longer be had or be meant."""
    kept, given = _relevant(stored), _relevant(overrides)
    overriding = plugins.make_settings(given)
    if "shape" in given and overriding.shape != "path":
        kept = {name: value for name, value in kept.items() if name not in ("start", "end")}
    kept = {name: value for name, value in kept.items() if name not in given}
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
    if not missing:
        return settings, []
    message = (
        f"The path was solved with the plugin {listing(missing)}, which is not installed. The "
        "departments are read without it, and may differ."
    )
    return settings, [Finding("stored-plugin-missing", message)]


def _relevant(options: Mapping[str, Any]) -> dict[str, Any]:
    named = {key.replace("-", "_"): value for key, value in options.items()}
    return {name: value for name, value in named.items() if name not in _IRRELEVANT}


def _installed(kind: str, name: str) -> bool:
    return name.casefold() in (each.casefold() for each in plugins.names(kind))
