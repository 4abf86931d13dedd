"""A writer. Its entry point's name, wkt, is the file ending that selects it."""

from dataclasses import dataclass, field

import shapely

from spdp_cad import Plan


class WktWriter:
    """The path as well-known text, for GIS programs."""

    @dataclass(frozen=True)
    class Options:
        decimals: int = field(default=3, metadata={"help": "Round coordinates to this many."})
        departments: bool = field(default=False, metadata={"help": "Add a line for each."})

        def __post_init__(self) -> None:
            if not 0 <= self.decimals <= 15:
                raise ValueError("--wkt-decimals must be from 0 to 15")

    def __init__(self, options: Options) -> None:
        self.options = options

    def write(self, plan: Plan) -> bytes:
        shapes: list[shapely.Geometry] = [shapely.MultiLineString(plan.path)]
        if self.options.departments:
            shapes += [department.polygon for department in plan.departments]
        lines = (shapely.to_wkt(shape, self.options.decimals) for shape in shapes)
        return "".join(f"{line}\n" for line in lines).encode("ascii")
