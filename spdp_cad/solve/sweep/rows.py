"""The rows of the relaxation, as a sparse matrix."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from spdp_cad.solve.sweep.compiled import Flags, Floats, Ints


class Rows(NamedTuple):
    """Entries in any order. After a column for each move comes one for each row's extra pieces."""

    owners: Ints
    columns: Ints
    weights: Floats
    halves: Flags
    """The entries that are odd when a region's row is written to count each piece once."""
    targets: Floats

    @classmethod
    def plain(cls, owners: Ints, columns: Ints, weights: Floats, targets: Floats) -> Rows:
        return cls(owners, columns, weights, np.zeros(len(owners), np.bool_), targets)

    def joined(self, other: Rows) -> Rows:
        other = other._replace(owners=other.owners + len(self.targets))
        return Rows._make(np.concatenate(pair) for pair in zip(self, other, strict=True))

    def selected(self, keep: Flags, entries: Flags | None = None) -> Rows:
        """The rows to `keep`, numbered anew, with all their entries or just these."""
        at = (keep[self.owners] if entries is None else entries).nonzero()[0]
        owners = (keep.cumsum() - 1)[self.owners[at]]
        return Rows(owners, self.columns[at], self.weights[at], self.halves[at], self.targets[keep])
