"""The drawings of one run, kept on disk so that memory does not grow with their number."""

# What a rerun does for every drawing goes without the cost of `Path`.
# ruff: noqa: PTH100, PTH122

from __future__ import annotations

import functools
import os
import pickle
import sqlite3
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from spdp_cad.batch.names import folded
from spdp_cad.batch.sources import ListedDrawing

State = Literal["pending", "skipped", "done"]

_PAGE = 200


@dataclass(frozen=True)
class Item:
    number: int
    pickled: bytes
    stem: str
    state: State

    @functools.cached_property
    def entry(self) -> ListedDrawing:
        """Unpacked on demand, since most passes have no use for it."""
        entry: ListedDrawing = pickle.loads(self.pickled)
        return entry


class Roster:
    def __init__(self) -> None:
        # A database without a name is a temporary file that SQLite itself removes.
        self._database = sqlite3.connect("")
        self._database.executescript(
            """
            CREATE TABLE items (
                number INTEGER PRIMARY KEY, rank BLOB UNIQUE, identity BLOB UNIQUE, entry BLOB,
                stem TEXT DEFAULT '', folded_stem TEXT UNIQUE, state TEXT DEFAULT 'pending'
            )
            """
        )
        self._added = 0

    def add(self, entry: ListedDrawing) -> None:
        """A file that several sources lead to is added once."""
        self._added += 1
        stem, ending = os.path.splitext(entry.place)
        # Of drawings that want the same output name, a plain .dxf gets it.
        twin = f"{ending != '.dxf':d}\0{entry.name}\0{self._added:012d}"
        rank = f"{folded(stem)}\0{twin}"
        member = self._added if entry.folder.archive else ""
        identity = f"{os.path.abspath(entry.path)}\0{member}"
        self._database.execute(
            "INSERT OR IGNORE INTO items (rank, identity, entry) VALUES (?, ?, ?)",
            (_blob(rank), _blob(identity), pickle.dumps(entry)),
        )

    def items(self) -> Iterator[Item]:
        """In the order of the tree. Items may be updated meanwhile."""
        query = (
            "SELECT rank, number, entry, stem, state FROM items WHERE rank > ? "
            f"ORDER BY rank LIMIT {_PAGE}"
        )
        last = b""
        while page := self._database.execute(query, (last,)).fetchall():
            last = page[-1][0]
            yield from (Item(*columns) for _, *columns in page)

    def count(self, state: State) -> int:
        query = "SELECT count(*) FROM items WHERE state = ?"
        return int(self._database.execute(query, (state,)).fetchone()[0])

    def is_taken(self, stem: str) -> bool:
        query = "SELECT 1 FROM items WHERE folded_stem = ?"
        return self._database.execute(query, (folded(stem),)).fetchone() is not None

    def update(self, item: Item, stem: str, state: State) -> None:
        self._database.execute(
            "UPDATE items SET stem = ?, folded_stem = ?, state = ? WHERE number = ?",
            (stem, folded(stem), state, item.number),
        )

    def close(self) -> None:
        self._database.close()


def _blob(text: str) -> bytes:
    """A file name need not be valid Unicode, and SQLite's text must be."""
    return text.encode(errors="surrogatepass")
