"""spdp-cad plugins."""

from __future__ import annotations

import inspect

from spdp_cad import plugins
from spdp_cad.cli import terminal
from spdp_cad.errors import PluginError


def list_plugins() -> int:
    """List the installed plugins, and why any cannot be used.

    The name of a reader or a writer is the file ending that selects it.
    """
    rows = [
        (plugin.kind, plugin.name, f"{plugin.distribution} {plugin.version}", _state(plugin))
        for plugin in plugins.installed()
    ]
    terminal.table(("Kind", "Name", "Package", "Description"), rows)
    return 0


def _state(plugin: plugins.Plugin) -> str:
    if not plugin.built_in and (rivals := plugins.rivals(plugin)):
        return f"CLASH: not usable, since the {rivals[0]} has the same name. Remove one package."
    try:
        flags = [option.flag for option in plugin.options().values()]
        description = inspect.cleandoc(plugin.load().__doc__ or "").partition("\n")[0]
    except PluginError as error:
        return f"BROKEN: {error}"
    return f"{description} Options: {', '.join(flags)}".strip() if flags else description
