"""The library's verbs."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from spdp_cad import plugins
from spdp_cad.model import Plan
from spdp_cad.pipeline.run import Run
from spdp_cad.pipeline.writing import Output, check_outputs, write_outputs
from spdp_cad.settings import Settings
from spdp_cad.settings.config import read_config
from spdp_cad.stages import Progress

if TYPE_CHECKING:
    from shapely import Polygon

    Source = str | os.PathLike[str] | Mapping[str, Polygon] | Iterable[Polygon]


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(Plan):
    """A plan that can write itself, and shows itself in Jupyter."""

    def write(self, target: str | os.PathLike[str], *, in_place: bool = False) -> None:
        """Write the format that the ending names. A .dxf is the drawing with the path added."""
        outputs = [Output(Path(target), self.settings)]
        source = self.drawing.source if self.drawing else None
        check_outputs(outputs, source, self.settings, in_place=in_place)
        write_outputs(self, outputs)

    def to_dict(self) -> dict[str, Any]:
        """The result JSON, as Python values."""
        from spdp_cad.export.result_json import result_document

        return result_document(self)

    def _repr_svg_(self) -> str:
        return Output(Path("plan.svg"), self.settings).render(self).decode()


def solve(
    source: Source,
    /,
    *,
    config: str | os.PathLike[str] | None = None,
    progress: Callable[[Progress], None] | None = None,
    **options: Any,
) -> Result:
    """Find the shortest guide path in a drawing, or among shapely polygons (a list, or by name).

    Options are the command's flags as keywords, and win over those in the TOML file `config`.
    That no path exists is a status; bad input raises `InputError`.
    """
    run = Run(_settings(config, options), progress)
    run.inspect(_source(source))
    return _result(run.solve())


def inspect(
    source: Source, /, *, config: str | os.PathLike[str] | None = None, **options: Any
) -> Result:
    """Read the departments and build their graph, but do not solve."""
    return _result(Run(_settings(config, options)).inspect(_source(source)))


def _source(source: Source) -> Path | Mapping[str, Polygon] | Iterable[Polygon]:
    return Path(source) if isinstance(source, str | os.PathLike) else source


def _settings(config: str | os.PathLike[str] | None, options: Mapping[str, Any]) -> Settings:
    stored = read_config(Path(config)) if config is not None else {}
    return plugins.make_settings(stored | dict(options))


def _result(plan: Plan) -> Result:
    return Result(**{field.name: getattr(plan, field.name) for field in dataclasses.fields(plan)})
