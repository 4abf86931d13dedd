"""The places at which the user wants stations, from a table or from a layer."""

from spdp_cad.flow.stops.reading import read_stops

__all__ = ["read_stops"]
