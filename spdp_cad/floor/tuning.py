"""The numbers that the survey goes by. Lengths are metres, and areas square metres.

Limits lie between the round sizes that people draw, so that rounding never decides.
"""

from __future__ import annotations

# Draughting
SAME_POINT = 0.002
"""Ends this close are joined."""
TOUCHING = 0.021
"""Lines this close touch."""
SLIT = 0.001
"""The width of a line, where it is cut out of the free floor."""
LARGEST_SYMBOL = 15.5
"""A block whose length and width add up to more is a part of the plan, whatever its name."""
USUAL_WEIGHT = 0.25
"""Millimetres on paper, of a line that states none."""
HEAVY_WEIGHT = 0.32
"""Heavier lines are cut by the plan, and are no zone or pattern, unless all are as heavy."""
PARALLEL, ALONG = 0.01, 0.15
"""The sine up to which two lines are parallel, and up to which a door lies along a wall."""
SAME_SPACING = 0.004
"""Distances that differ by less are equal."""
WHOLE = 0.99
"""The share that stands for all of a length."""

# Walls
THICKEST_WALL = 0.56
"""Two lines this close have no floor between them."""
SWELL = THICKEST_WALL / 2
THICKEST_PARTITION = 0.33
"""What juts out of a wall and is thicker than this is a pilaster, and no jamb."""
WIDEST_PIER = 0.93
"""The thickest end of a wall, or column in one."""
SHORTEST_WALL = 0.97
"""What reaches back less than this from its end is a stub or a pilaster."""
LONG_WALL = 2.9
"""A wall that reaches back so far may have a gate of any usual width in it."""
WIDEST_CAVITY = 0.87
"""A narrower space with no door is the inside of a thick wall, or a duct."""
SMALLEST_ROOM = 0.11
"""With less floor than this, clear of the walls by `SWELL`, a space is a cavity in the wall."""
END_CORNER, END_SKEW = 0.6, 0.45
"""In radians: the least turn at each corner of a wall's end, and how far both may miss 180°."""
TWINNED = 0.4
"""Walls of which less has a parallel beside it are single lines."""
SEALED = 0.25
"""With fewer doors to a room, single lines are a block layout."""
SQUAT = 17.1
"""The most that a column's perimeter squared may be, over its area. A square has 16."""

# Doors
LEAF = (0.37, 3.1)
"""The radius of a swing that no layer calls a door."""
SWEEP_DEGREES = (12, 115)
"""How far a door is drawn open."""
SLANTED_LEAF = (0.58, 1.55)
"""The length of a leaf that has no true arc."""
STEEPEST_LEAF_DEGREES = 63
LEAVES_MEET = 0.13
"""The leaves of one door are at most this far apart."""
SINGLE_DOOR = 1.3
"""The widest gap that is a door beside a mere stub."""
WIDEST_DOOR = 2.6
"""The widest between the end of one wall and the side of another."""
WIDEST_SHORT_GATE = 5.0
"""The widest between the ends of two short walls."""
WIDEST_GATE = 8.0
"""The widest between the ends of two long walls."""
WIDEST_BREACH = 41.0
"""The widest in an outer wall, which would enclose nothing without it."""
LEVELLER = (2.4, 12.5)
"""The least and the most area of a dock leveller."""
THICKEST_LEAF = 0.085
FACING = 0.8
"""The cosine from which the ends of two walls face each other."""
ROW = 0.2
"""The gaps of a row differ by less than this share, in width and direction."""
CLOSES, LONGEST_PANEL = 0.6, 2.5
"""The least and the most of a gap's width that the symbol in it spans."""
SHORTEST_LEAF = 0.7
"""As a share of its swing's radius, or of the longest line in its symbol."""
LEAF_ASIDE, LEAF_BEYOND = 0.085, 0.08
"""How far a leaf may lie beside its swing's radius, and beyond its ends, as shares of that."""
TIPS_MEET = 0.15
"""How near the swings of a double door come, as a share of their radius."""
LEAF_INK, SWING_INK, BLOCK_INK = 2.4, 7, 12
"""In radii, the most line that there is in a leaf, in the curve of a swing, and in its block."""

# Annotation
SHORTEST_AXIS = 8.1
WIDEST_TILE = 1.3
"""The widest spacing of a floor pattern."""
TREAD = (0.21, 0.37)
"""The spacing of a stair. Short lines that are closer are hatching."""
WIDEST_STAIR = 3.3
"""Longer lines in a series are a floor pattern."""
FEWEST_IN_SERIES = 5
BUBBLE_GAP, BUBBLE_AXIS = 1.6, 8
"""In radii of a grid's bubble: how near its middle the axis ends, and its least length."""
OVERSHOOT = (0.1, 2)
"""In heights of the figure, how far an extension line crosses its dimension line."""
TITLE_FIELDS = 0.15
"""The share of its fields with a title block's words that makes an outline a sheet."""

# Limits to the work
CROWD_CELL = 2.0
CROWD = (20, 24)
"""So many short lines, or lines of any length, in a square of that side are a crowd."""
MOST_PAIRS = 4_000_000
"""Crowds are followed line by line up to so many pairs of neighbours, and are then solid."""
MOST_CROSSINGS = 200_000
"""And so many crossings of long lines."""
MOST_COPIES = 4
"""Further copies of a curve on one spot are not looked at."""
MOST_SPECKS = 3000
"""If more unknown lines than this stand alone and are shorter than a door, none is a wall."""

# Obstacles and zones
LARGEST_COLUMN = 1.6
"""Across its corners."""
SMALLEST_CLOSET = 2.7
LARGEST_FIXTURE = 33.0
"""A closed outline on a layer of walls, with no name in it and less area, is no room."""
SMALLEST_ZONE = 47.0
"""A closed outline on an unknown layer, with a name in it and more area, is a zone."""
NARROWEST_ZONE = 2.9
LARGEST_MACHINE = 155.0
"""A larger outline with things in it is a zone, even if it is named after them."""
LONGEST_THING = 17.0
"""Unknown lines that stand alone, and are less than this around, are no wall."""
MACHINE_GAP = 0.21
"""An outline with gaps this wide is still closed."""
SMALL_MACHINE = 8.3
"""A block whose length and width add up to less is solid throughout its convex hull."""
COMPACT, SPRAWLING = 0.6, 0.3
"""The least of its convex hull that a thing fills, and that a zone does."""
LINED, CLOSET_LINED, ROOM_LINED = 0.55, 0.7, 0.8
"""How much has a wall beside it: of a room's outline; of the inner face of a closet; of a room."""
TILED = 0.2
"""Outlines that share more of their length with others tile the floor."""
PEN_OF_RINGS, PEN_OF_ZONES = 0.8, 0.55
"""A pen draws zones alone, if so much of what it draws is closed, and so much looks like zones."""
MUCH_OF_A_PLAN = 0.3
"""An outline round so much of a building, or so full of zones, is a fence or a wall."""
MANY_THINGS = 8
PLAIN_CORNERS = 12
"""The most that a zone has. The face of a wall goes round the ends of others, and has more."""

# Plans
WIDEST_AISLE = 6.1
"""Parts of one plan are at most this far apart."""
LOOSE_SHARE = 0.35
"""Walls in the open, as a share of the outline, beyond which the outer wall is incomplete."""
DOORLESS = 0.2
"""What the area of a view without doors counts for."""
SMALLEST_VIEW = 0.9
"""The least area of the frame of an empty view, against that of the building."""
SMALLEST_PLAN = 0.03
"""The least share of a frame or a site that the building in it takes."""
WIDEST_MOUTH = 4.3
"""Of a corridor whose end has no wall."""
FEWEST_DOORS = 3
"""With so many doors onto it, such a recess is a corridor."""
NARROWEST_COURT = 4.5
OUTER_WALL = 1.4
"""An outer wall that is so many times as thick as a partition can be told from one."""
YARD = 12.0
"""How far round the building --yard reaches."""
HULL_REACHES = (1.6, 3.1, 6.1, 12.1)
"""Half the widths of the gaps that are closed in turn, where there is no outer wall."""
HULL_SHARE = 0.5
"""A hull is whole once it fills so much of the convex one."""
NEARLY_CONVEX = 0.97
FRAME_DOORS = 0.1
"""A frame has at most this share of the doors of the building in it."""
FRAME_NAMED, BUILDING_NAMED = 0.1, 0.3
"""The most of a frame's lines that are on layers called walls, and the least of a building's."""
OPEN_ROOM_LINED = 0.45
"""How much of its outline a room has walls along, though it lacks its outer wall."""
SURROUNDED = 0.8
"""How much of a courtyard's outline has rooms behind it."""

# Scale
USUAL_SIZES = {
    "the dimensions": (0.9, 1.1, 6.0),
    "the door swings": (0.6, 1.4, 4.0),
    "the stated areas": (0.6, 1.5, 3.5),
    "the spacing of the names": (2.6, 90.0, 1.2),
    "the wall thickness": (0.07, 0.52, 2.0),
    "the doorways": (0.7, 1.35, 2.2),
    "the openings": (0.7, 4.2, 1.5),
    "the rooms": (2.0, 60.0, 1.5),
    "the text height": (0.1, 2.1, 1.0),
    "the overall size": (9.0, 800.0, 2.0),
}
"""The least and the most, and how much it counts when a unit makes it half or twice that.

Dimensions and stated areas give the length of a metre."""
PAIRED_LEAF = 1.4
"""How much wider a single door is than one leaf of a pair."""
TWIN_APART, TWIN_BESIDE = 0.12, 0.3
"""Of a line's length: how far off the other face of its wall may be, and how much runs beside."""
NARROWEST_GAP = 2.2
"""In thicknesses of a wall. A narrower gap in its face is where another wall joins."""
NO_UNIT_FITS = 3.0
"""Beyond this much against the best unit, the drawing is to some scale of its own."""
TYPICAL_SIZES = {"the door swings": 0.9, "the wall thickness": 0.3, "the overall size": 40.0}
"""What the survey then goes by."""
TRUST_IN_HEADER = 2.1
RARE_UNITS = {"cm": 0.2, "in": 0.5, "ft": 0.8}
"""What counts against a unit that few plants are drawn in."""
ODD_SCALES, ODD_SCALE = (1e-5, 1e-4, 0.1, 10.0), 1.5
"""The metres in a unit of drawings that were scaled by tens, and what counts against those."""
CLEAR_LEAD = 0.25
"""Without a header, the best unit must fit better than any other by this."""
