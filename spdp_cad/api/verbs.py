"""What the commands do, as functions."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from spdp_cad.api.results import Comparison, Result, result_of
from spdp_cad.pipeline.run import Run
from spdp_cad.plugins import make_settings, stored_options
from spdp_cad.settings.rules import with_route_defaults
from spdp_cad.stages import Progress

if TYPE_CHECKING:
    from shapely import Polygon

    FileName = str | os.PathLike[str]
    Polygons = Mapping[str, Polygon] | Iterable[Polygon]


def solve(
    source: FileName | Polygons,
    /,
    *,
    config: FileName | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    **options: Any,
) -> Result:
    """Find the shortest guide path in a drawing, or among shapely polygons (a list, or by name).

    Options are the command's flags as keywords, and win over those in the TOML file `config`.
    Setting `stop` ends the search with the best path so far. That no path exists is a status; bad
    input raises `InputError`.
    """
    run = Run(make_settings(_merged(config, options)), progress, stop)
    run.inspect(_source(source))
    return result_of(run.solve())


def route(
    drawing: FileName,
    /,
    *,
    config: FileName | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    **options: Any,
) -> Result:
    """Lay lanes that a vehicle can drive on the free floor of a drawing.

    This is `solve` with lanes="floor", shape="tree" and partial=True, unless options say otherwise.
    """
    options = with_route_defaults(_merged(config, options), {})
    return solve(drawing, progress=progress, stop=stop, **options)


def inspect(
    source: FileName | Polygons, /, *, config: FileName | None = None, **options: Any
) -> Result:
    """Read the departments and build their graph, but do not solve."""
    return result_of(Run(make_settings(_merged(config, options))).inspect(_source(source)))


def verify(drawing: FileName, /, *, config: FileName | None = None, **options: Any) -> Result:
    """Check the guide path in a drawing. Options override those stored with the path.

    The status is 'feasible' if it is valid. Otherwise it is 'error', and the findings say why.
    """
    from spdp_cad.pipeline.audit import audit

    return result_of(audit(Path(drawing).absolute(), _merged(config, options)))


def simulate(
    drawing: FileName,
    /,
    *,
    trace: FileName | None = None,
    config: FileName | None = None,
    progress: Callable[[Progress], None] | None = None,
    **options: Any,
) -> Result:
    """Simulate the traffic of `flows` on the lanes in a drawing. See the result's `simulation`.

    Without `vehicles`, the fleet is the smallest that meets the demand. `trace` names a CSV file
    for the first run. Options override those stored with the lanes.
    """
    from spdp_cad.pipeline import simulate as pipeline

    target = None if trace is None else Path(trace)
    source = Path(drawing).absolute()
    return result_of(pipeline.simulate(source, _merged(config, options), target, progress))


def compare(
    source: FileName | Polygons,
    /,
    *,
    config: FileName | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    **options: Any,
) -> Comparison:
    """Solve for a path, a loop and a tree; with flows, for a network, zones and a range of travel
    weights too. Each of the shapes is then simulated."""
    from spdp_cad.pipeline import compare as pipeline

    options = _merged(config, options)
    settings = make_settings(options)
    if settings.todays_lanes:
        settings = make_settings(with_route_defaults(options, {}))
    plans = pipeline.compare(_source(source), settings, progress, stop)
    return Comparison(
        {shape: result_of(plan) for shape, plan in plans.shapes.items()},
        tuple(map(result_of, plans.trade_off)),
    )


def generate(
    departments: int, *, family: Literal["slicing", "merged", "bays"] = "slicing", seed: int = 1
) -> dict[str, Polygon]:
    """A random block layout, as polygons by name. The same arguments give the same layout."""
    from spdp_cad.departments.generate import generate_layout

    return generate_layout(family, departments, seed)


def _source(source: FileName | Polygons) -> Path | Polygons:
    # Absolute, so that a result still knows its drawing after a change of working folder.
    return Path(source).absolute() if isinstance(source, str | os.PathLike) else source


def _merged(config: FileName | None, options: Mapping[str, Any]) -> dict[str, Any]:
    return (stored_options(Path(config)) if config is not None else {}) | dict(options)
