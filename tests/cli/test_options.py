import re
import subprocess
import sys
from pathlib import Path

import pytest

import spdp_cad
from spdp_cad.cli.app import COMMANDS
from spdp_cad.cli.help import MOST_USED
from spdp_cad.settings import OPTIONS
from tests.cli.running import HEAVY, run, run_process


def options_used(*arguments, toml=""):
    Path("site.toml").write_text(toml, encoding="utf-8")
    outcome = run("inspect", "plant.dxf", "--config", "site.toml", "--json", "-", *arguments)
    assert outcome.code == 0, outcome.err
    return outcome.json["options"]


@pytest.mark.parametrize(
    ("arguments", "toml", "used"),
    [
        ([], "shape = 'loop'", {"shape": "loop"}),
        (["--shape", "tree"], "shape = 'loop'\npartial = true", {"shape": "tree", "partial": True}),
        (["--shape", "path"], "shape = 'loop'", {}),
        (["--no-partial"], "partial = true", {}),
        (["--perimeter", "--stations"], "no-perimeter = true\nno-stations = true", {}),
        (["--skip", "1", "--skip", "3"], "skip = ['2']", {"skip": ["1", "3"]}),
        (["--origin", "-5,-2.5"], "", {"origin": [-5, -2.5]}),
    ],
)
def test_the_command_line_wins_over_the_settings_file(folder, arguments, toml, used):
    assert options_used(*arguments, toml=toml) == used


@pytest.mark.parametrize("command", MOST_USED)
def test_help_gives_examples_and_the_most_used_options_and_then_all_by_group(command):
    code, out, _ = run(command, "--help")
    sections = dict(part.split(":\n", 1) for part in out.split("\n\n") if ":\n" in part)
    assert code == 0 and list(sections)[:3] == ["Examples", "Arguments", "Most used"]
    first = re.findall(r"^  (?:-\w, )?(--\S+)", sections["Most used"], re.MULTILINE)
    assert first == MOST_USED[command].split()
    simulates = command in ("compare", "simulate")
    offered = [o for o in OPTIONS.values() if o.group != "Simulation" or simulates]
    assert all(o.flag in first or f"  {o.flag} " in sections[o.group] for o in offered)
    assert "[default: 2GB]" in " ".join(out.split())


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_help_fits_80_columns(command, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    assert [x for x in run(*command.split(), "--help").out.splitlines() if len(x) > 80] == []


def test_the_help_of_route_gives_its_own_defaults():
    words = " ".join(run("route", "--help").out.split())
    assert "[default: tree]" in words and "[default: floor]" in words


def test_help_lists_the_commands_and_no_command_is_a_usage_error():
    asked, bare = run("--help"), run()
    assert (asked.code, bare.code, bare.out, bare.err) == (0, 2, "", asked.out)
    assert all(f"\n  {command} " in asked.out for command in COMMANDS)


def test_the_module_runs_as_the_command():
    assert run_process("--version") == (0, f"spdp-cad {spdp_cad.__version__}\n", "")


def test_version_and_help_import_nothing_heavy():
    script = (
        "import sys; from spdp_cad.cli import main\n"
        "for line in ('--version', '--help', 'solve --help', 'batch --help'): main(line.split())\n"
        f"sys.exit(' '.join(name for name in {HEAVY} if name in sys.modules) or 0)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=False)
    assert (done.returncode, done.stderr) == (0, b"")


def test_a_second_flow_table_is_refused(folder):
    outcome = run("solve", "plant.dxf", "--flows", "a.csv", "--flows", "b.csv")
    assert (outcome.code, "one table" in outcome.err) == (2, True)
