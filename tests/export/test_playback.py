"""The report of a simulation."""

import numpy as np
import pytest

import spdp_cad
from spdp_cad.export.report import ReportWriter
from spdp_cad.pipeline.simulate import with_simulation
from tests.export.plans import grid


def test_the_report_plays_the_run_and_shows_blocking_and_the_plot(visit, tmp_path):
    rooms, table = grid(3, 2), tmp_path / "flows.csv"
    first, *_, last = rooms
    table.write_text(f"from,to,trips\n{first},{last},40\n", encoding="utf-8")
    options = {"vehicles": 2, "hours": 0.5, "replications": 1}
    plan = with_simulation(spdp_cad.solve(rooms, units="m", flows=table, **options), "figures")
    page = visit(ReportWriter().write(plan))
    assert page.locator('[data-layer="Blocking"] path').count() > 0
    assert page.locator("#fleets").is_visible()

    def places(second):
        page.locator("#playback input").fill(str(second))
        boxes = [body.bounding_box() for body in page.locator("#vehicles rect").all()]
        return np.array([box["x"] + box["width"] / 2 for box in boxes])

    pixels = page.locator("#vehicles rect").first.evaluate(
        "body => body.width.baseVal.value * body.ownerSVGElement.getScreenCTM().a"
    )
    fetch = plan.simulation.trace.handlings[0]
    rows, second = plan.simulation.trace.tracks[fetch.vehicle], round(fetch.end) + 8
    moved = (places(second) - places(0))[fetch.vehicle] / pixels * plan.simulation.vehicle.length
    assert moved == pytest.approx(np.interp(second, *rows[:, :2].T) - rows[0, 1], abs=0.05)
    page.locator("#playback button").click()
    page.wait_for_function("document.querySelector('#playback output').textContent > '00:02'")
