"""The outlines of regions and solids, as far as ezdxf knows their edges: the straight ones."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ezdxf.acis import api

from spdp_cad.dxf.faces import Face, body_outlines
from spdp_cad.dxf.shapes import PointRun


def acis_outlines(entity: Any) -> tuple[list[PointRun], bool]:
    """The outlines, and whether they are all that CAD shows."""
    try:
        faces = list(_faces(entity))
        return body_outlines(faces), bool(faces) and not any(face.hidden for face in faces)
    # ezdxf knows a part of the format, and fails in any way beyond it.
    except Exception:
        return [], False


def _faces(entity: Any) -> Iterator[Face]:
    """Each loop as a face, in which the curved edges are hidden."""
    for body in api.load_dxf(entity):
        matrix = None if body.transform.is_none else body.transform.matrix
        for loop in _loops(body):
            corners, curved = [], 0
            for index, side in enumerate(_linked(loop.coedge, "next_coedge")):
                start = side.edge.end_vertex if side.sense else side.edge.start_vertex
                corners.append(start.point.location)
                curved |= (side.edge.curve.type != "straight-curve") << index
            yield Face([*matrix.transform_vertices(corners)] if matrix else corners, curved)


def _loops(body: Any) -> Iterator[Any]:
    for lump in _linked(body.lump, "next_lump"):
        for shell in _linked(lump.shell, "next_shell"):
            for face in _linked(shell.face, "next_face"):
                yield from _linked(face.loop, "next_loop")


def _linked(item: Any, link: str) -> Iterator[Any]:
    seen = set()
    while not item.is_none and id(item) not in seen:
        seen.add(id(item))
        yield item
        item = getattr(item, link)
