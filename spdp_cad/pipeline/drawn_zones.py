"""Which of a path's drawn lines make one guide line."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import networkx as nx

from spdp_cad.errors import Finding
from spdp_cad.model import Problem, Route, Solution
from spdp_cad.solve.verify import check_line


def guide_lines(
    problem: Problem, drawn: Sequence[Solution], marked: Sequence[int | None], zones: int
) -> list[Solution]:
    """By the zones that the lines are `marked` with, or else by their shapes and order."""
    if zones == 1 and any(line.edges for line in drawn):
        return [_together(drawn)]
    lines = _as_marked(problem, drawn, marked)
    if 0 < len(lines) <= zones and not any(any(check_line(problem, line)) for line in lines):
        return lines
    return _by_order(problem, drawn, zones)


def too_few(lines: int, zones: int) -> Iterator[Finding]:
    if lines < zones:
        message = (
            f"--zones is {zones}, but the drawn lines can be told apart as only {lines}, and "
            "travel and the fleet are those of so many zones. Draw each zone's line as one "
            f"polyline, with a gap to the next; or solve again; or give --zones {lines}."
        )
        yield Finding("zones-assumed", message)


def _as_marked(
    problem: Problem, drawn: Sequence[Solution], marked: Sequence[int | None]
) -> list[Solution]:
    """A line with no mark goes with the first zone that it touches. Empty if one touches none."""
    pairs = list(zip(marked, drawn, strict=True))
    numbers = sorted({zone for zone in marked if zone is not None})
    groups = [[line for zone, line in pairs if zone == number] for number in numbers]
    loose = [line for zone, line in pairs if zone is None]
    for group in groups:
        while True:
            nodes = Route(problem, _together(group)).nodes
            touching = [line for line in loose if Route(problem, line).nodes & nodes]
            if not touching:
                break
            group += touching
            loose = [line for line in loose if line not in touching]
    return [] if loose else [_together(group) for group in groups]


def _by_order(problem: Problem, drawn: Sequence[Solution], zones: int) -> list[Solution]:
    if len(drawn) == zones and not any(any(check_line(problem, line)) for line in drawn):
        return list(drawn)
    touching: nx.Graph[tuple[str, int]] = nx.Graph()
    for index, line in enumerate(drawn):
        touching.add_edges_from((("line", index), ("node", n)) for n in Route(problem, line).nodes)
    groups = (
        [drawn[index] for kind, index in sorted(group) if kind == "line"]
        for group in nx.connected_components(touching)
    )
    return [line for group in groups for line in _fewest_valid(problem, group)]


def _fewest_valid(problem: Problem, drawn: Sequence[Solution]) -> list[Solution]:
    """Successive lines grouped into as few valid ones as can be; failing that, all as one."""
    best: dict[int, list[Solution]] = {0: []}
    for end in range(1, len(drawn) + 1):
        for start in sorted(best, key=lambda start: len(best[start])):
            line = _together(drawn[start:end])
            if not any(check_line(problem, line)):
                best[end] = [*best[start], line]
                break
    return best.get(len(drawn), [_together(drawn)])


def _together(lines: Sequence[Solution]) -> Solution:
    edges = tuple(sorted(index for line in lines for index in line.edges))
    return Solution("feasible", edges) if edges else lines[0]
