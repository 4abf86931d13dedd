"""The outlines that faces show: without hidden edges, and without the seams between triangles."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from ezdxf.math import Vec3, safe_normal_vector

from spdp_cad.dxf.faults import NonsenseError
from spdp_cad.dxf.shapes import PointRun

_Edge = frozenset[Vec3]

_DECIMALS = 7
"""Corners that agree this far are one."""
_SAME_PLANE = 1 - 1e-9
_MANY_FACES = 200
"""A body with more is a model of some machine, whose contours say enough in a plan."""
_UPRIGHT = 1e-6


class Face(NamedTuple):
    corners: Sequence[Vec3]
    hidden: int = 0
    """Bit i hides the edge that leaves corner i."""

    def edges(self) -> Iterator[tuple[Vec3, Vec3, bool]]:
        """The two ends of each edge, and whether it is hidden."""
        corners = [corner.round(_DECIMALS) for corner in self.corners]
        for index, (first, last) in enumerate(zip(corners, corners[1:] + corners[:1], strict=True)):
            if first != last:
                yield first, last, bool(self.hidden >> index & 1)


def face_of(face: Any) -> Face:
    """A 3DFACE."""
    dxf = face.dxf
    return Face([dxf.vtx0, dxf.vtx1, dxf.vtx2, dxf.get("vtx3", dxf.vtx2)], dxf.invisible_edges)


def outlines(
    faces: Sequence[Face], is_seam: Callable[[int, int], bool] = lambda one, other: False
) -> list[tuple[int, list[PointRun]]]:
    """For each patch of faces that hidden edges or seams join: its first face, and what it shows.

    `is_seam` is asked about the two faces that share an edge.
    """
    import networkx

    edges = [list(face.edges()) for face in faces]
    sharing: dict[_Edge, list[int]] = defaultdict(list)
    hiding: dict[_Edge, list[int]] = defaultdict(list)
    for index, own in enumerate(edges):
        for first, last, hidden in own:
            (hiding if hidden else sharing)[frozenset((first, last))].append(index)
    seams = {edge: pair for edge, pair in sharing.items() if len(pair) == 2 and is_seam(*pair)}
    patches = networkx.utils.UnionFind(range(len(faces)))
    for joined in (*seams.values(), *hiding.values()):
        patches.union(*joined)
    shown: dict[int, list[tuple[Vec3, Vec3]]] = defaultdict(list)
    firsts: dict[int, int] = {}
    for index, own in enumerate(edges):
        shown[firsts.setdefault(patches[index], index)] += (
            (first, last)
            for first, last, hidden in own
            if not hidden and frozenset((first, last)) not in seams
        )
    return [(first, _chained(own)) for first, own in shown.items()]


def _chained(edges: list[tuple[Vec3, Vec3]]) -> list[PointRun]:
    onward: dict[Vec3, list[Vec3]] = defaultdict(list)
    for first, last in edges:
        onward[first].append(last)
        onward[last].append(first)
    shapes = []
    # Open chains must be walked from an end.
    for start in sorted(onward, key=lambda corner: len(onward[corner]) % 2 == 0):
        while onward[start]:
            chain = [start]
            while onward[chain[-1]] and (len(chain) == 1 or chain[-1] != start):
                chain.append(onward[chain[-1]].pop(0))
                onward[chain[-1]].remove(chain[-2])
            shapes.append(PointRun.of(chain, closed=chain[-1] == start))
    return shapes


def mesh_outlines(mesh: Any) -> list[PointRun]:
    """Of a MESH, a polyface or a polygon mesh."""
    if mesh.dxftype() == "MESH":
        corners = Vec3.list(mesh.vertices)
        return body_outlines([Face([corners[index] for index in face]) for face in mesh.faces])
    if mesh.is_polygon_mesh:
        if mesh.dxf.m_count * mesh.dxf.n_count > len(mesh.vertices):
            raise NonsenseError("its vertices are incomplete")
        return body_outlines([face_of(face) for face in mesh.virtual_entities()])
    faces = []
    for face in mesh.indexed_faces()[1]:
        numbers = [face.face_record.dxf.get(f"vtx{corner}", 0) for corner in range(4)]
        hidden = sum(1 << corner for corner, number in enumerate(numbers) if number < 0)
        faces.append(Face([vertex.dxf.location for vertex in face], hidden))
    return body_outlines(faces)


def body_outlines(faces: list[Face]) -> list[PointRun]:
    """What the faces of one entity show. Triangles in one plane are parts of one surface."""
    faces = [face for face in faces if len(set(face.corners)) > 2]
    normals = [safe_normal_vector(list(dict.fromkeys(face.corners))) for face in faces]
    if len(faces) > _MANY_FACES and len({at.z for face in faces for at in face.corners}) > 1:
        return _contours(faces, normals)

    def is_seam(one: int, other: int) -> bool:
        plain = all(len(set(faces[i].corners)) == 3 and not faces[i].hidden for i in (one, other))
        return plain and abs(normals[one].dot(normals[other])) > _SAME_PLANE

    return [shape for _, shapes in outlines(faces, is_seam) for shape in shapes]


def _contours(faces: list[Face], normals: list[Vec3]) -> list[PointRun]:
    """Where a body turns from facing up to facing down, and the upright faces that stand free."""
    lying = [index for index, normal in enumerate(normals) if abs(normal.z) > _UPRIGHT]
    patches = outlines(
        [Face(faces[index].corners) for index in lying],
        lambda one, other: normals[lying[one]].z * normals[lying[other]].z > 0,
    )
    shapes = [shape for _, own in patches for shape in own]
    covered = {at.vec2.round(_DECIMALS) for shape in shapes for at in shape.points}
    return shapes + [
        PointRun.of(face.corners, closed=True)
        for face, normal in zip(faces, normals, strict=True)
        if abs(normal.z) <= _UPRIGHT
        and not covered.issuperset(at.vec2.round(_DECIMALS) for at in face.corners)
    ]
