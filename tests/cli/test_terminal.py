import io
import os
import subprocess
import sys

import pytest

from spdp_cad.cli import main, terminal
from spdp_cad.errors import Finding
from tests.cli.running import run
from tests.support import PAPER_EXAMPLE, draw

NAMES = ["[bold]Press[/red]", "R&D Süd", "走线", ":smile:"]


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_names_are_not_markup(folder):
    draw(dict(zip(NAMES, PAPER_EXAMPLE.values(), strict=True)), "plant.dxf")
    out = run("inspect", "plant.dxf").out
    assert all(name in out for name in NAMES)


@pytest.mark.parametrize("stream_type", [io.StringIO, Terminal])
def test_text_cannot_steer_the_terminal(monkeypatch, stream_type):
    stream, text = stream_type(), "\x1b]0;title\x07\x9b2J\r[blink]\u202e"
    monkeypatch.setattr(sys, "stdout", stream)
    monkeypatch.setattr(sys, "stderr", stream)
    terminal.say(text, bold=True)
    terminal.note(text)
    terminal.facts([("Name", text)])
    terminal.table(["Name"], [[text]])
    terminal.show_findings([Finding("code", text)])
    assert stream.getvalue().count("\ufffd]0;title\ufffd\ufffd2J [blink]\ufffd") == 5


@pytest.mark.parametrize("arguments", [[], ["--json", "-"], ["--skip", "走"]])
def test_a_cp1252_console_gets_escapes_for_what_it_lacks(folder, monkeypatch, arguments):
    draw(dict(zip(NAMES, PAPER_EXAMPLE.values(), strict=True)), "plant.dxf")
    stream = io.TextIOWrapper(io.BytesIO(), encoding="cp1252")
    monkeypatch.setattr(sys, "stdout", stream)
    monkeypatch.setattr(sys, "stderr", stream)
    assert main(["inspect", "plant.dxf", *arguments]) == (2 if "--skip" in arguments else 0)
    assert rb"\u8d70\u7ebf" in stream.buffer.getvalue()


def test_a_closed_pipe_ends_the_command_quietly():
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "spdp_cad", "solve", "--help"]
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE, check=False)
    os.close(writing)
    assert (done.returncode, done.stderr) == (1, b"")


def test_the_command_runs_with_no_console_at_all(folder, monkeypatch):
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    assert main(["solve", "plant.dxf"]) == 0
    assert (folder / "plant.path.dxf").exists()
