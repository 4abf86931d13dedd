"""Flow tables: trips an hour between departments, as a from-to list or a matrix."""

from spdp_cad.flow.table.reading import read_flows

__all__ = ["read_flows"]
