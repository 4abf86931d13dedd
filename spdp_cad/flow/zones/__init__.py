"""Zones: groups of departments, each with a line and vehicles of its own."""

from spdp_cad.flow.zones.analyser import ZoneAnalyser

__all__ = ["ZoneAnalyser"]
