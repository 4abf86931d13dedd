"""Checks for the plugins that turn a file into a layout: readers, extractors and refiners."""

from __future__ import annotations

import dataclasses
import math
import os
import tempfile
from pathlib import Path
from typing import Any

import shapely

from spdp_cad.departments.intake import complete_layout, layout_of_polygons
from spdp_cad.model import Curve, Drawing, Label, Layer, Layout
from spdp_cad.stages import Extractor, Reader, Refiner
from spdp_cad.testing.cases import PAPER_EXAMPLE, case, context_of, require


def check_reader(reader: Reader, source: str | os.PathLike[str], /, **options: Any) -> None:
    """It reads `source` alike twice, leaves it unchanged, and refuses bad files by InputError.

    Args:
        reader: An instance of the plugin.
        source: A sound file of its format.
        **options: The settings that it runs under, as for `spdp_cad.solve`.

    Raises:
        AssertionError: It breaks the rule that the message names.
    """
    source, context = Path(source), context_of(options)
    content = source.read_bytes()
    with case(f"'{source.name}'"):
        drawing = reader.read(source, context)
        require(isinstance(drawing, Drawing), "a reader returns a Drawing")
        require(source.read_bytes() == content, "a reader leaves its file unchanged")
        points = [point for curve in drawing.curves for point in curve.points]
        points += [label.position for label in drawing.labels]
        require(points, "the drawing has curves or labels")
        require(
            all(len(point) == 2 and all(map(math.isfinite, point)) for point in points),
            "every point is two finite numbers",
        )
        require(reader.read(source, context) == drawing, "the same file gives the same drawing")
    spoiled = {
        "a missing file": None,
        "an empty file": b"",
        "a file of another format": bytes(range(256)),
        "a truncated file": content[: len(content) // 2],
    }
    for name, spoiled_content in spoiled.items():
        with tempfile.TemporaryDirectory() as folder, case(name, may_refuse=True):
            copy = Path(folder, source.name)
            if spoiled_content is not None:
                copy.write_bytes(spoiled_content)
            require(isinstance(reader.read(copy, context), Drawing), "a reader returns a Drawing")
            require(spoiled_content is not None, "a reader raises InputError")


def check_extractor(
    extractor: Extractor, drawing: Drawing | None = None, /, **options: Any
) -> None:
    """It finds valid departments, whatever the order of the entities, and copes with none.

    Args:
        extractor: An instance of the plugin.
        drawing: One in which it should find departments. By default four closed polylines with a
            name in each.
        **options: The settings that it runs under, as for `spdp_cad.solve`.

    Raises:
        AssertionError: It breaks the rule that the message names.
    """
    drawing, context = drawing or _drawn_example(), context_of(options)
    with case("the drawing"):
        layout = extractor.extract(drawing, context)
        _check_layout(layout)
        complete_layout(layout, drawing, context)
        again = extractor.extract(drawing, context)
        require(again.departments == layout.departments, "the same drawing gives the same layout")
    with case("the drawing with its entities in reverse order"):
        reverse = dataclasses.replace(
            drawing, curves=drawing.curves[::-1], labels=drawing.labels[::-1]
        )
        require(
            _same_cells(layout, extractor.extract(reverse, context)),
            "the departments do not depend on the order of drawing",
        )
    with case("an empty drawing", may_refuse=True):
        require(not extractor.extract(Drawing(), context).departments, "it finds no departments")


def check_refiner(refiner: Refiner, layout: Layout | None = None, /, **options: Any) -> None:
    """It returns a valid layout with the same units, and the same one each time.

    Args:
        refiner: An instance of the plugin.
        layout: The one to refine. By default the paper's example, in metres.
        **options: The settings that it runs under, as for `spdp_cad.solve`.

    Raises:
        AssertionError: It breaks the rule that the message names.
    """
    context = context_of(options)
    layout = layout or dataclasses.replace(layout_of_polygons(PAPER_EXAMPLE), units="m")
    layout = complete_layout(layout, None, context)
    with case("the layout"):
        refined = refiner.refine(layout, context)
        _check_layout(refined)
        names = {department.name for department in refined.departments}
        require(len(names) == len(refined.departments), "names stay unique")
        require(
            refined.units == layout.units and refined.tolerance > 0,
            "units and tolerance are kept: build the result with dataclasses.replace",
        )
        again = refiner.refine(layout, context)
        require(again.departments == refined.departments, "the same layout gives the same result")


def _drawn_example() -> Drawing:
    curves, labels = [], []
    for name, polygon in PAPER_EXAMPLE.items():
        corners = tuple((x, y) for x, y in polygon.exterior.coords[:-1])
        curves.append(Curve(corners, closed=True, layer="DEPARTMENTS"))
        labels.append(Label(name, (polygon.centroid.x, polygon.centroid.y), 0.5, "NAMES"))
    layers = (Layer("DEPARTMENTS"), Layer("NAMES"))
    return Drawing(curves=tuple(curves), labels=tuple(labels), layers=layers, units="m")


def _check_layout(layout: Layout) -> None:
    require(isinstance(layout, Layout), "it returns a Layout")
    require(layout.departments, "the layout has departments")
    for department in layout.departments:
        polygon = department.polygon
        require(isinstance(department.name, str), "a name is a text")
        require(
            isinstance(polygon, shapely.Polygon) and polygon.is_valid and polygon.area > 0,
            f"'{department.name}' is one valid shapely Polygon",
        )


def _same_cells(first: Layout, second: Layout) -> bool:
    return len(first.departments) == len(second.departments) and all(
        any(
            one.polygon.symmetric_difference(other.polygon).area <= 1e-6 * one.polygon.area
            for other in second.departments
        )
        for one in first.departments
    )
