"""Ctrl-C in the command's first moments."""

import subprocess
import sys

import pytest

from tests.support import SAMPLES

# Presses it as the module begins to load, and spoils it as a compiled library would.
SCRIPT = """
import signal, sys

class Finger:
    def find_spec(self, name, *_):
        if name == {module!r}:
            sys.meta_path.remove(self)
            try:
                signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt:
                raise ImportError("initialization failed") from None

signal.signal(signal.SIGINT, signal.default_int_handler)
sys.meta_path.insert(0, Finger())
from spdp_cad.cli import main
sys.exit(main())
"""


@pytest.mark.parametrize("module", ["spdp_cad.model", "typer", "numpy", "spdp_cad.dxf.writer"])
def test_ctrl_c_during_an_import_aborts(module, tmp_path):
    command = ["solve", SAMPLES / "factory.dxf", "-o", tmp_path / "out.dxf"]
    script = SCRIPT.format(module=module)
    done = subprocess.run(
        [sys.executable, "-c", script, *command], capture_output=True, check=False
    )
    assert (done.returncode, done.stderr) == (4, b"Error: Interrupted, with no result. [aborted]\n")
    assert not list(tmp_path.iterdir())
