"""Every stage but verification is a plugin, and ours register just as anyone's do."""

from spdp_cad.plugins.options import make_settings, plugin_options, stored_options
from spdp_cad.plugins.plugin import METHODS, Plugin
from spdp_cad.plugins.registry import find, for_file, installed, names, ours, rivals

__all__ = [
    "METHODS",
    "Plugin",
    "find",
    "for_file",
    "installed",
    "make_settings",
    "names",
    "ours",
    "plugin_options",
    "rivals",
    "stored_options",
]
