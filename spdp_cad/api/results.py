"""What the library's verbs return: values that can write themselves."""

from __future__ import annotations

import dataclasses
import os
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from spdp_cad.api.arguments import file_name
from spdp_cad.errors import InputError
from spdp_cad.files import write_files
from spdp_cad.model import Plan, Status
from spdp_cad.pipeline.writing import Output, check_outputs, write_outputs
from spdp_cad.settings.rules import LINES

_PICTURES = ("svg", "png", "pdf")


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(Plan):
    """A plan that can write itself, and shows itself in Jupyter."""

    def write(self, target: str | os.PathLike[str], *, in_place: bool = False) -> None:
        """Write the format that the ending names. A .dxf is the drawing with the path added.

        Args:
            target: The file to write.
            in_place: Allows the target to be the DXF that was read.

        Raises:
            InputError: The ending is unknown, or the target cannot be written or is an input.
        """
        outputs = [Output(file_name("target", target), self.settings)]
        drawing = self.drawing
        # Only a DXF comes back whole: for any other source the output is the path alone.
        in_place = in_place and drawing is not None and drawing.content is not None
        check_outputs(outputs, _source(self), self.settings, in_place=in_place)
        for remark in outputs[0].remarks(self):
            if remark.severity != "info":
                warnings.warn(f"{remark.message} [{remark.code}]", stacklevel=2)
        write_outputs(self, outputs)

    def to_dict(self) -> dict[str, Any]:
        """The result JSON, as Python values."""
        from spdp_cad.export.result_json import result_document

        return result_document(self)

    def _repr_svg_(self) -> str | None:
        picture = Output(Path("plan.svg"), self.settings)
        return picture.render(self).decode() if picture.suits(self) else None


def _source(plan: Plan) -> Path | None:
    return plan.drawing.source if plan.drawing else None


def result_of(plan: Plan) -> Result:
    return Result(**{field.name: getattr(plan, field.name) for field in dataclasses.fields(plan)})


@dataclass(frozen=True)
class Comparison:
    """The results for 'path', 'loop' and 'tree'.

    With flows, there are 'network' and 'zones' too, and a result for each travel weight.
    """

    shapes: Mapping[str, Result]
    trade_off: tuple[Result, ...] = ()

    @property
    def status(self) -> Status:
        """'optimal' or 'feasible' if path, loop or tree has a line; 'infeasible' if none can.

        Zones and networks are seldom proven, and each has a status of its own.
        """
        statuses = {result.status for name, result in self.shapes.items() if name in LINES}
        if statuses & {"optimal", "feasible"}:
            return "optimal" if statuses <= {"optimal", "infeasible"} else "feasible"
        return "infeasible" if statuses == {"infeasible"} else "stopped"

    def write(self, target: str | os.PathLike[str]) -> None:
        """Write a picture (.svg, .png, .pdf) or the JSON (.json).

        Args:
            target: The file to write. Its ending names the format.
        """
        first = next(iter(self.shapes.values()))
        output = Output(file_name("target", target), first.settings)
        check_comparison_format(output)
        check_outputs([output], _source(first), first.settings)
        write_files({output.target: render_comparison(self, output.plugin.name)})

    def to_dict(self) -> dict[str, Any]:
        """The comparison's JSON, as Python values."""
        from spdp_cad.export.result_json import FORMAT_VERSION

        return {
            "format_version": FORMAT_VERSION,
            "status": self.status,
            "shapes": {shape: result.to_dict() for shape, result in self.shapes.items()},
            "trade_off": [result.to_dict() for result in self.trade_off],
        }

    def _repr_svg_(self) -> str:
        return render_comparison(self, "svg").decode()


def check_comparison_format(output: Output) -> None:
    if output.plugin.name not in (*_PICTURES, "json"):
        raise InputError(
            "unknown-format",
            f"A comparison cannot be written as '{output.target}'. Use .svg, .png, .pdf or .json.",
        )


def render_comparison(comparison: Comparison, ending: str) -> bytes:
    if ending in _PICTURES:
        from spdp_cad.export.comparison import comparison_picture

        return comparison_picture(comparison.shapes, comparison.trade_off, ending)
    from spdp_cad.export.result_json import json_bytes

    return json_bytes(comparison.to_dict())
