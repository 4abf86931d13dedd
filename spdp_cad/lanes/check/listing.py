"""How many faults of one kind get a finding of their own."""

from __future__ import annotations

from collections.abc import Sequence

from spdp_cad.errors import Finding
from spdp_cad.lanes.rules.tracing import few

_MOST_LISTED = 40


def listed(faults: Sequence[Finding]) -> list[Finding]:
    """On the floor each fault is mended at its own place, so many are named."""
    return few(faults, _MOST_LISTED)
