"""A table of the report, as text."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class ReportTable:
    title: str
    heads: Sequence[str]
    """Empty for a list of names and values."""
    rows: Sequence[Sequence[str]]
    note: str = ""
