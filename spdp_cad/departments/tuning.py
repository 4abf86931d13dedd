"""The numbers that decide what a department is.

Lengths are in metres. A block layout may have no scale at all, so drawn shapes are measured in
*sides*: the side of a square as large as a typical department.
"""

# Rooms, in metres and square metres. A limit on a size that people draw lies just off it.
NARROWEST_ROOM = 0.7
"""Narrower floor is the inside of a wall, and a narrower gap in a wall is no way through."""
TOUCHING = 0.02
"""Lines this near one another are one."""
HALL = 200.0
"""Square metres. In a main hall this large, a text on a machine is the machine's name."""
SMALLEST_ROOM = 1.999
"""A smaller room counts only if it has a name."""
DEEPEST_BENCH = 1.001
"""A nameless strip up to this wide, which only a line parts from a room, belongs to that room."""
LARGEST_STALL = 5.999
"""A nameless room up to this area is a stall if it opens off a toilet, and a shaft with no door."""
WAIST = 1.7
"""A room that narrows to this may be two, with a door between them that was missed."""
WIDEST_ALCOVE = 6.0
"""The widest mouth of a recess that is a room, if it has a name of its own."""
THICKEST_WALL = 0.6
"""Rooms this near one another are neighbours."""
THICKEST_MASONRY = 0.93
"""Rooms this near one another may have the two faces of one wall between them."""
SMALLEST_PLAN, USUAL_PLAN = 7.0, 60.0
"""Lines that span less than the first are not to scale, and are read as spanning the second."""
WIDEST_AISLE = 6.0
"""Groups of departments this near one another are wings of one plan."""

# Drawn shapes, in sides.
SLIP = 0.02
"""A gap this small in an outline is a slip of the hand, and shapes this near touch."""
FITTING = 0.22
"""The side of the largest column, bench or other fitting."""
BOOTH = 0.4
"""The side from which a shape inside a department may be one too, whatever its lettering."""
AISLE = 0.35
"""Shapes this near lie together, as the departments of a plan do."""
APART = 0.6
"""Shapes further apart may belong to two plans."""
THIN = 0.05
"""The width of a piece of wall that is drawn as an outline."""

# Shares of an area.
SAME = 0.97
"""Two shapes that share this much are one, drawn twice."""
INSIDE = 0.9
"""With this much in another, a shape lies inside it."""
ALIKE = 0.7
"""Two readings that share this much of a department agree on it."""
CLASH = 0.1
"""With this much on another, a shape overlaps it."""
FILLED = 0.8
"""A shape that others fill so far is only their frame."""
COVERED = 0.6
"""Departments with aisles between them cover this much of their floor, and machines less."""
ANNEXED = 0.3
"""A bench or a door swing belongs to a room that has this much of its outline, and the most."""
SPECKS = 0.02
"""Nameless shapes that cover less of their floor are columns."""
COURTYARD = 0.25
"""A smaller hole in a hatch was cut out for furniture or a text."""
CRUMB = 0.005
"""A smaller piece of a hatch was parted from it by such a cut."""
LOOSEST_BUILDING = 2.0
"""A larger outline, against the floor that the departments span, is a site or a sheet."""

# Counts.
MOST = 0.7
"""The share that "most" stands for."""
FEW = 3
"""Up to this many departments, peers or lines of a name are few."""
THOROUGHFARE = 8
"""With so many doors in its walls, a room is a hall or a corridor, whatever its name."""
CORRIDOR, NAMED_CORRIDOR = 8.0, 5.0
"""The least area of a corridor, over the square of its width: without a name, and with one."""

# Texts, in heights of their letters.
TEXT_BOX = 4.5
"""Twice the area over the perimeter, for each line of text, of a box that is drawn round it."""
BESIDE = 2.5
"""A text this near a machine, a wall or the end of a leader belongs to that."""
LINE_SPACING = 2.0
"""Texts up to this far under one another are the lines of one name."""
AS_TALL = 0.8
"""Letters this high are of the same rank."""

# The score: each is a factor on it.
TRUST = {"outlines": 1.0, "hatches": 0.98, "faces": 0.75, "walls": 0.75}
"""A shape that somebody drew is better evidence than one that lines happen to enclose."""
FITTING_LAYER, SOLID_LAYER, UNFITTING_LAYER = 1.2, 0.65, 0.35
"""For a layer whose name says that it holds departments; machines or walls; or something else."""
NAMELESS = 0.55
"""Where no department has a name."""
LONE, HALFWAY = 0.032, 1.55
"""For a single department; and how many more of its size bring that halfway to 1."""
REDRAWN = 0.3
"""For rooms that are also drawn as shapes, the bays of a grid, and the fields of a title block."""
RIVAL = 0.9
"""Another reading that scores this much of the best is worth a warning."""
