"""Options, declared once for the command line, TOML files and the library."""

from spdp_cad.settings.option import Option
from spdp_cad.settings.rules import Shape
from spdp_cad.settings.settings import OPTIONS, Settings

__all__ = ["OPTIONS", "Option", "Settings", "Shape"]
