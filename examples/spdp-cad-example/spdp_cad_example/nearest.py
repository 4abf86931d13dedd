"""An extractor, for a sketch that has only names on it."""

from dataclasses import dataclass, field

import shapely

from spdp_cad import Context, Department, Drawing, Finding, InputError, Layout, Length


class NearestExtractor:
    """Gives each text the floor that lies nearest to it."""

    @dataclass(frozen=True)
    class Options:
        margin: Length = field(
            default=Length(5), metadata={"help": "Floor to add around the outermost texts."}
        )

        def __post_init__(self) -> None:
            if self.margin.value == 0:
                raise ValueError("--nearest-margin must be above 0")

    def __init__(self, options: Options) -> None:
        self.options = options

    def extract(self, drawing: Drawing, context: Context) -> Layout:
        names = {label.position: label.text for label in drawing.labels}
        if len(names) < 2:
            raise InputError(
                "too-few-texts", "The extractor 'nearest' needs two texts. Name each department."
            )
        if len(names) < len(drawing.labels):
            context.report(Finding("texts-coincide", "Of texts at one point, the last was taken."))
        margin = self.options.margin.in_units(context.settings.units or drawing.units)
        sites = shapely.MultiPoint(list(names))
        left, bottom, right, top = sites.bounds
        floor = shapely.box(left - margin, bottom - margin, right + margin, top + margin)
        cells = shapely.voronoi_polygons(sites, extend_to=floor, ordered=True).geoms
        return Layout(
            tuple(
                Department(name, shapely.Polygon(cell & floor))
                for name, cell in zip(names.values(), cells, strict=True)
            )
        )
