"""Draw the samples: python sample_drawings/draw.py [FOLDER]. The same bytes every time."""

import itertools
import sys
from pathlib import Path

import plant
import shapely
from shapely import Polygon, box
from sheet import Sheet, grown, opening

from spdp_cad.departments.generate import generate_layout

FLOW_COLUMNS = ("From", "To", "Trips an hour")
OUTER_WALL = 0.4
INNER_WALL = 0.24
FLOOR = shapely.unary_union(list(plant.DEPARTMENTS.values())).envelope


def block_layout(departments, name_height):
    sheet = Sheet("m")
    sheet.departments(departments, name_height)
    return sheet.content()


def paper_example():
    """The worked example of Zanjirani Farahani and Hamzeei. Its shortest path is 25."""
    departments = {
        "1": box(0, 10, 5, 15),
        "2": Polygon([(5, 15), (15, 15), (15, 0), (0, 0), (0, 10), (5, 10)]),
        "3": box(15, 10, 20, 15),
        "4": box(15, 0, 20, 10),
    }
    return block_layout(departments, 1)


def layout_45():
    return block_layout(generate_layout("merged", 45, 1), 2)


def no_path():
    """Six halls, with a store astride each of the seven walls between them.

    Every wall ends at one of two crossings, and a path uses two walls at each. It can enter the
    other three stores only as dead ends, and it has two ends.
    """
    walls = [(x, y) for x in (24, 48) for y in (10, 30)] + [(x, 20) for x in (12, 36, 60)]
    stores = {
        f"Store {number}": box(x - 4, y - 3, x + 4, y + 3)
        for number, (x, y) in enumerate(sorted(walls), start=1)
    }
    taken = shapely.unary_union(list(stores.values()))
    halls = {
        f"Hall {letter}": (box(x, y, x + 24, y + 20) - taken).normalize()
        for letter, (y, x) in zip("ABCDEF", itertools.product((20, 0), (0, 24, 48)), strict=True)
    }
    return block_layout(halls | stores, 1)


def outer_wall(inside):
    gates = [opening(inside.exterior, near, width) for near, width in plant.GATES]
    return grown(inside, OUTER_WALL) - inside - shapely.unary_union(gates)


def furnished(departments, inside):
    sheet = Sheet("mm")
    sheet.departments(departments, 0.8)
    sheet.lines(outer_wall(inside), "WALLS")
    for name, (width, depth, centres) in plant.MACHINES.items():
        sheet.machines(name, width, depth, centres)
    return sheet


def factory():
    """A block layout that is still being planned: the departments meet."""
    sheet = furnished(plant.DEPARTMENTS, FLOOR)
    sheet.title_block("Metalworking plant: block layout")
    return sheet.content()


def factory_aisles():
    """The plant as built, with layers that state the site's rules."""
    boundaries = shapely.unary_union([cell.exterior for cell in plant.DEPARTMENTS.values()])
    footpaths = shapely.unary_union(plant.FOOTPATHS)
    aisles = grown(boundaries - footpaths, plant.AISLE_WIDTH / 2)
    aisles |= grown(footpaths, plant.FOOTPATH_WIDTH / 2)
    departments = {
        name: (cell - aisles).simplify(1e-9).normalize() for name, cell in plant.DEPARTMENTS.items()
    }
    sheet = furnished(departments, grown(FLOOR, plant.AISLE_WIDTH / 2))
    for name, (near, width) in plant.WALLED_OFF.items():
        room = departments[name]
        sheet.lines(room - grown(room, -INNER_WALL) - opening(room.exterior, near, width), "WALLS")
    for shape in plant.KEEP_OUTS:
        sheet.outline(shape, "KEEP-OUT")
    for centre in plant.DOCKS:
        sheet.circle(centre, 0.5, "DOCKS")
    for lane in plant.EXISTING_LANES:
        sheet.polyline(lane, "EXISTING-LANES")
    sheet.title_block("Metalworking plant: aisles")
    return sheet.content()


def factory_walls():
    """The architect's plan: double lines, doors and names, and no outline of any room."""
    sheet = Sheet("mm")
    cells = list(plant.DEPARTMENTS.values())
    rooms = shapely.unary_union([grown(cell, -INNER_WALL / 2) for cell in cells])
    openings = [opening(FLOOR.exterior, near, width) for near, width in plant.GATES]
    for first, second in itertools.combinations(cells, 2):
        shared = shapely.line_merge(first.intersection(second))
        if shared.length < 10 or len(shared.simplify(0).coords) > 2:
            continue
        (x, y), (left, _, right, _) = shared.centroid.coords[0], shared.bounds
        if shared.length >= 16:
            openings.append(opening(shared, (x, y), 2.4))
        else:
            openings.append(opening(shared, (x, y), 1))
            sheet.door(*(((x, y - 0.5), 1, 90) if left == right else ((x - 0.5, y), 1, 0)))
    sheet.lines(grown(FLOOR, OUTER_WALL / 2) - rooms - shapely.unary_union(openings), "WALLS")
    sheet.names(plant.DEPARTMENTS, 0.8)
    return sheet.content()


def table(*rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows).encode("utf-8")


def draw_warehouse(folder):
    """With the benchmarks' generator, which is not installed with the package."""
    sys.path.append(str(Path(__file__).resolve().parents[1]))
    import warehouse

    from benchmarks.drawn import draw

    draw(warehouse.site(), warehouse.STYLE, folder / "warehouse.dxf")
    (folder / "warehouse.flows.csv").write_bytes(table(FLOW_COLUMNS, *warehouse.FLOWS))
    stops = [(name, round(x * 1000), round(y * 1000), way) for name, x, y, way in warehouse.STOPS]
    (folder / "warehouse.stops.csv").write_bytes(table(("name", "x", "y", "heading"), *stops))


def main(folder):
    for draw in (paper_example, layout_45, no_path, factory, factory_aisles, factory_walls):
        (folder / f"{draw.__name__}.dxf").write_bytes(draw())
    (folder / "factory.flows.csv").write_bytes(table(FLOW_COLUMNS, *plant.FLOWS))
    draw_warehouse(folder)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent)
