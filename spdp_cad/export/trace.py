"""A simulation's trace as CSV."""

from __future__ import annotations

import io

from spdp_cad.model.simulation import Trace


def trace_bytes(trace: Trace) -> bytes:
    """Numbers keep all their digits, so that headings and speeds can be worked out from them."""
    table = io.BytesIO()
    table.write(b"vehicle,time,x,y\n")
    for vehicle, rows in enumerate(trace.tracks, start=1):
        table.writelines(b"%d,%r,%r,%r\n" % (vehicle, *row) for row in rows.tolist())
    return table.getvalue()
