"""What the commands do, as functions."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from spdp_cad.api.arguments import check_controls, file_name
from spdp_cad.api.results import Comparison, Result, result_of
from spdp_cad.pipeline.map_defaults import with_map_defaults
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
    """Find the shortest guide path along the boundaries of departments.

    Args:
        source: A drawing's file name, or shapely polygons: a list, or a mapping by name.
        config: A TOML settings file.
        progress: Called with a `Progress` as the run goes on.
        stop: Setting it ends the search with the best result so far.
        **options: The command's flags with underscores, such as vehicle_width="1.2m". They win over
            `config`.

    Returns:
        The path with its figures and findings. That no path exists is a status, not an error.

    Raises:
        InputError: The drawing, a table or an option cannot be used.
    """
    check_controls(progress, stop)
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

    Args:
        drawing: The file name of a DXF, a DWG or a ROS map.
        config: A TOML settings file.
        progress: Called with a `Progress` as the run goes on.
        stop: Setting it ends the search with the best result so far.
        **options: The command's flags with underscores, such as vehicle="pallet". They win over
            `config`.

    Returns:
        The lanes with their stations. What no lane reaches is in `unserved`.

    Raises:
        InputError: The drawing, a table or an option cannot be used.
    """
    options = with_route_defaults(_merged(config, options), {})
    return solve(drawing, progress=progress, stop=stop, **options)


def inspect(
    source: FileName | Polygons, /, *, config: FileName | None = None, **options: Any
) -> Result:
    """Read the departments and build their graph, but do not solve.

    Args:
        source: A drawing's file name, or shapely polygons: a list, or a mapping by name.
        config: A TOML settings file.
        **options: The command's flags with underscores, such as vehicle_width="1.2m". They win over
            `config`.

    Returns:
        A result with `layout` and `problem`, whose status is None.

    Raises:
        InputError: The drawing, a table or an option cannot be used.
    """
    settings = make_settings(with_map_defaults(source, _merged(config, options)))
    return result_of(Run(settings).inspect(_source(source)))


def verify(drawing: FileName, /, *, config: FileName | None = None, **options: Any) -> Result:
    """Check the guide path in a drawing, also one that was edited in CAD.

    Args:
        drawing: The file name of a drawing that holds the path.
        config: A TOML settings file.
        **options: The command's flags with underscores. They win over `config`, and both over the
            options stored in the drawing.

    Returns:
        A result whose status is 'feasible' if the path is valid. Otherwise it is 'error', and the
        findings say why.

    Raises:
        InputError: The drawing holds no path, or it or an option cannot be used.
    """
    from spdp_cad.pipeline.audit import audit

    return result_of(audit(file_name("drawing", drawing).absolute(), _merged(config, options)))


def simulate(
    drawing: FileName,
    /,
    *,
    trace: FileName | None = None,
    config: FileName | None = None,
    progress: Callable[[Progress], None] | None = None,
    **options: Any,
) -> Result:
    """Simulate the traffic of the option `flows` on the lanes in a drawing.

    Without the option `vehicles`, the fleet is the smallest that meets the demand.

    Args:
        drawing: The file name of a drawing that holds the lanes.
        trace: A CSV file to write, with the place of each vehicle throughout the first run.
        config: A TOML settings file.
        progress: Called with a `Progress` as the run goes on.
        **options: The command's flags with underscores. They win over `config`, and both over the
            options stored in the drawing.

    Returns:
        A result with the figures in `simulation`.

    Raises:
        InputError: The drawing, a table or an option cannot be used.
    """
    from spdp_cad.pipeline import simulate as pipeline

    check_controls(progress)
    target = None if trace is None else file_name("trace", trace)
    source = file_name("drawing", drawing).absolute()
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
    """Solve for a path, a loop and a tree, side by side.

    With `flows`, also for a network, zones and a range of travel weights. Each of the shapes is
    then simulated.

    Args:
        source: A drawing's file name, or shapely polygons: a list, or a mapping by name.
        config: A TOML settings file.
        progress: Called with a `Progress` as the run goes on.
        stop: Setting it ends the search with the best result so far.
        **options: The command's flags with underscores, such as vehicle_width="1.2m". They win over
            `config`.

    Returns:
        A result for each shape, and for each travel weight.

    Raises:
        InputError: The drawing, a table or an option cannot be used.
    """
    from spdp_cad.pipeline import compare as pipeline

    check_controls(progress, stop)
    options = with_map_defaults(source, _merged(config, options))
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
    """A random block layout. The same arguments give the same layout.

    Args:
        departments: How many there are.
        family: 'slicing' cuts a rectangle again and again, 'merged' joins some of the pieces, and
            'bays' lays them in strips.
        seed: Picks one layout of the family.

    Returns:
        The polygons by name.
    """
    from spdp_cad.departments.generate import generate_layout

    return generate_layout(family, departments, seed)


def _source(source: FileName | Polygons) -> Path | Polygons:
    # Absolute, so that a result still knows its drawing after a change of working folder.
    return Path(source).absolute() if isinstance(source, str | os.PathLike) else source


def _merged(config: FileName | None, options: Mapping[str, Any]) -> dict[str, Any]:
    stored = {} if config is None else stored_options(file_name("config", config))
    return stored | dict(options)
