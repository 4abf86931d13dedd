"""Choosing layers by the names and globs that options give."""

from spdp_cad.floor.layers import layer_names, select_layers

__all__ = ["layer_names", "select_layers"]
