"""Takes studio.png: the sample warehouse under a few edits, in the Chromium on the PATH."""

import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

HERE = Path(__file__).resolve().parent
EDITS = [
    {"do": "layer", "role": "racks", "layer": "Q-RACK"},
    {"do": "keep-out", "points": [[26e3, 11.3e3], [30e3, 11.3e3], [30e3, 14e3], [26e3, 14e3]]},
    {"do": "close-door", "points": [[9000, 15000]]},
    {"do": "stop", "name": "Scales", "points": [[55750, 21000]]},
]

with tempfile.TemporaryDirectory() as folder:
    shutil.copy(HERE.parents[1] / "sample_drawings" / "warehouse.dxf", folder)
    file = {"format_version": 1, "options": {"vehicle": "pallet"}, "edits": EDITS}
    Path(folder, "warehouse.edits.json").write_text(json.dumps(file))
    command = [sys.executable, "-m", "spdp_cad", "studio", "warehouse.dxf", "--no-browser"]
    with (
        subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as studio,
        sync_playwright() as playwright,
    ):
        try:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page(viewport={"width": 1366, "height": 768})
            page.goto(studio.stdout.readline())
            page.wait_for_selector("[data-phase=done]", timeout=120_000)
            page.screenshot(path=HERE / "studio.png")
        finally:
            studio.terminate()
