"""Seeded drawings whose truth is known. Nothing here imports spdp_cad.

truth = draw(building("herndon"), STYLES["office"], "herndon.dxf", seed=1)
"""

from benchmarks.drawn.buildings import HELD_OUT, TUNING, building
from benchmarks.drawn.corridors import curved, departments, winged
from benchmarks.drawn.draw import draw
from benchmarks.drawn.halls import machine_hall, warehouse
from benchmarks.drawn.site import Door, Fixture, Room, Site
from benchmarks.drawn.style import STYLES, Style
from benchmarks.drawn.truth import Truth

__all__ = [
    "HELD_OUT",
    "STYLES",
    "TUNING",
    "Door",
    "Fixture",
    "Room",
    "Site",
    "Style",
    "Truth",
    "building",
    "curved",
    "departments",
    "draw",
    "machine_hall",
    "warehouse",
    "winged",
]
