"""What options, names and linetypes say of each curve."""

from __future__ import annotations

import numpy as np
import shapely

from spdp_cad.floor import plane, tuning
from spdp_cad.floor.kinds import OBSTACLES, ROLES, WALLS, Kind
from spdp_cad.floor.layers import select_layers
from spdp_cad.floor.linework import Linework
from spdp_cad.floor.plane import Mask
from spdp_cad.floor.vocabulary import kind_filled, kind_named, kinds_named
from spdp_cad.model import Drawing
from spdp_cad.settings import Settings

# Where two options name one layer, the later holds.
_OPTIONS = {
    "layer": Kind.MARKING,
    "keep_out_layer": Kind.ANNOTATION,
    "dock_layer": Kind.ANNOTATION,
    "stop_layer": Kind.ANNOTATION,
    "existing_layer": Kind.ANNOTATION,
    "drive_over_layer": Kind.MARKING,
    "door_layer": Kind.DOOR,
    "face_layer": Kind.OBSTACLE,
    "obstacle_layer": Kind.OBSTACLE,
    "wall_layer": Kind.WALL,
}
_SOLID = (*WALLS, Kind.COLUMN, Kind.OBSTACLE)
_THINGS = (Kind.DOOR, Kind.WINDOW, Kind.COLUMN, Kind.OBSTACLE, Kind.LEVELLER)


def given_kinds(drawing: Drawing, settings: Settings) -> dict[str, Kind]:
    """The layers that options name."""
    given = {}
    for option in _OPTIONS:
        flag = "--" + option.replace("_", "-")
        for layer in select_layers(drawing, getattr(settings, option, ()), flag):
            # Keep-outs and docks may be columns or doors as well as marks.
            told = layer in given or kind_named(layer) in (*_SOLID, Kind.DOOR)
            if not (told and option in ("keep_out_layer", "dock_layer")):
                given[layer] = kind_given(option, layer)
    return given


def kind_given(option: str, layer: str) -> Kind:
    """What the option makes of the layer. Its name may say the same more exactly."""
    kind, named = _OPTIONS[option], kind_named(layer)
    agrees = ROLES[named] == ROLES[kind] and named != Kind.UNKNOWN
    # Machines that are to be served are no less solid for that.
    agrees |= option == "layer" and named in _SOLID
    agrees |= option == "drive_over_layer" and ROLES[named] in ("overhead", "annotation")
    return named if agrees else kind


def by_layer(work: Linework, given: dict[str, Kind]) -> tuple[Mask, Mask]:
    """Gives each curve the kind of its layer.

    Returns the curves whose layer no option names, and those that are annotation on any layer.
    """
    work.kind[:] = np.array([given.get(n) or kind_named(n) for n in work.layers])[work.layer]
    guessed = np.array([name not in given for name in work.layers], dtype=bool)[work.layer]
    fills = work.of(Kind.PATTERN) & guessed & (work.hatch | work.filled)
    work.kind[fills] = np.array([kind_filled(name) for name in work.layers])[work.layer[fills]]
    notes = work.is_note | (work.length == 0)
    work.kind[notes] = Kind.ANNOTATION
    return guessed, notes


def by_block(work: Linework, guessed: Mask) -> None:
    """A block called 'door' is one on any layer that does not say otherwise."""
    chosen = work.in_block & work.of(Kind.UNKNOWN, Kind.DOOR, *WALLS)
    chosen &= guessed | work.of(*WALLS)
    curves = np.flatnonzero(chosen)
    _, sample, group = np.unique(work.insert[curves], return_index=True, return_inverse=True)
    named = np.array([kind_named(work.curves[k].block or "") for k in curves[sample]], dtype=int)
    small = shapely.length(work.hulls(chosen, group)) < 2 * tuning.LARGEST_SYMBOL
    # The glass and the frame of a door are often on other layers than its leaf.
    has_door = np.bincount(group, work.kind[curves] == Kind.DOOR) > 0
    has_wall = np.bincount(group, work.kind[curves] == Kind.WALL) > 0
    named[has_door & (named != Kind.WINDOW)] = Kind.UNKNOWN
    named[has_door & ~has_wall & (named != Kind.WINDOW)] = Kind.DOOR
    told = (small & np.isin(named, _THINGS))[group]
    work.kind[curves[told]] = named[group][told]


def levellers_among_doors(work: Linework) -> None:
    """On a layer of dock doors, the deep rectangles are the levellers."""
    docks = np.array([Kind.LEVELLER in kinds_named(name) for name in work.layers], dtype=bool)
    chosen = docks[work.layer] & work.of(Kind.DOOR) & ~work.curved
    group = work.pieces(chosen)
    hulls = work.hulls(chosen, group)
    plates = hulls[shapely.area(hulls) > tuning.LEVELLER[0]]
    plates = plates[~shapely.is_empty(plane.grown(plates, -tuning.THICKEST_WALL))]
    inside = shapely.STRtree(plane.grown(plates, tuning.TOUCHING)).query(hulls, "within")[0]
    work.kind[np.flatnonzero(chosen)[np.isin(group, inside)]] = Kind.LEVELLER


def by_linetype(work: Linework, guessed: Mask) -> None:
    """What is dashed is not cut by the plan: it lies above it, or is not there at all."""
    dashed = work.dashed & guessed & ~work.hatch
    for curve in np.flatnonzero(dashed & work.of(Kind.UNKNOWN)).tolist():
        linetype = work.curves[curve].linetype
        if "FENC" in linetype or "ZAUN" in linetype:
            work.kind[curve] = Kind.OBSTACLE
        elif any(word in linetype for word in ("CENT", "MITTE", "AXE", "DOT", "PUNKT", "PHANTOM")):
            work.kind[curve] = Kind.ANNOTATION
        else:
            work.kind[curve] = Kind.MARKING if work.closed[curve] else Kind.OVERHEAD
    # A layer that is dashed throughout says no more than that it is planned, or another trade's.
    exception = dashed & (work.layer_share(dashed, work.length > 0) < 0.5)
    work.kind[exception & work.of(Kind.WALL)] = Kind.OVERHEAD
    beams = exception & work.of(Kind.OBSTACLE) & ~work.closed
    group = work.pieces(beams)
    straight = shapely.area(work.hulls(beams, group)) < tuning.TOUCHING
    long = np.bincount(group, work.length[beams]) > tuning.SHORTEST_AXIS
    work.kind[np.flatnonzero(beams)[(straight & long)[group]]] = Kind.OVERHEAD
    rings = dashed & work.closed & work.of(Kind.OBSTACLE)
    if rings.any():
        solid = work.of(*OBSTACLES) & ~work.dashed & work.closed
        tree = shapely.STRtree(work.shapes(solid))
        around = tree.query(work.areas(rings), "contains_properly")[0]
        work.kind[np.flatnonzero(rings)[around]] = Kind.MARGIN
