import shutil
import threading

import ezdxf
import pytest

from spdp_cad.cli.failure import as_error
from spdp_cad.settings.edits_file import usual_place
from spdp_cad.studio.server import Studio
from tests.export.conftest import browser  # noqa: F401
from tests.studio.visiting import Client, Tab
from tests.support import SAMPLES


@pytest.fixture
def shed(tmp_path):
    """A hall in metres, with two zones."""
    document = ezdxf.new(units=6)
    for layer, (x, y, far_x, far_y) in [
        ("WALLS", (0, 0, 30, 20)),
        ("ZONES", (2, 8, 12, 18)),
        ("ZONES", (18, 8, 28, 18)),
    ]:
        corners = [(x, y), (far_x, y), (far_x, far_y), (x, far_y)]
        document.modelspace().add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})
    for name, at in (("Saw", (7, 13)), ("Paint", (23, 13))):
        document.modelspace().add_text(name, height=0.5).set_placement(at)
    document.saveas(tmp_path / "shed.dxf")
    return tmp_path / "shed.dxf"


@pytest.fixture
def serve(tmp_path):
    """Starts a studio of its own on a copy of a drawing, and gives a client of it."""
    running = []

    def serve(source=SAMPLES / "warehouse.dxf", mask=None):
        drawing = tmp_path / source.name
        if not drawing.exists():
            shutil.copy(source, drawing)
        studio = Studio(drawing, usual_place(drawing), 0, as_error, mask)
        running.append((studio, threading.Thread(target=studio.serve)))
        running[-1][1].start()
        return Client(studio.address, drawing)

    yield serve
    for studio, thread in running:
        studio.close()
        thread.join()


@pytest.fixture
def visit(browser):  # noqa: F811
    """Opens a studio in Chromium. The test fails if the page throws, or asks any other server."""
    contexts, trouble = [], []

    def visit(client, width=1366, height=768):
        contexts.append(browser.new_context(viewport={"width": width, "height": height}))
        page = contexts[-1].new_page()
        page.set_default_timeout(120_000)
        page.on("pageerror", lambda error: trouble.append(error))
        # The browser logs each refusal, which the page shows by itself.
        page.on("console", lambda log: "status of 4" in log.text or trouble.append(log.text))
        own = (client.origin + "/", "data:", "blob:")
        page.on("request", lambda ask: ask.url.startswith(own) or trouble.append(ask.url))
        page.goto(client.address)
        return Tab(page).wait()

    yield visit
    found = list(trouble)
    for context in contexts:
        context.close()
    assert found == []
