"""Other people's plugins, as the command shows them: the good, the broken and the wrong."""

import pytest

from tests.cli.running import files_in, run
from tests.plugin_site import add_plugin, add_solver

ECHO_WRITER = '''
    print("imported")

    class Plugin:
        """Writes its own options."""

        @dataclass
        class Options:
            count: int = field(default=2, metadata={"help": "How many."})
            scale: float | None = None
            gap: Length = Length(1, "m")
            mode: Literal["Fast", "slow"] = "slow"
            tags: tuple[str, ...] = ()
            header: bool = True

            def __post_init__(self):
                if self.count > 9:
                    raise ValueError("the count is at most 9")

        def __init__(self, options):
            self.options = options

        def write(self, plan):
            return " ".join(map(str, vars(self.options).values())).encode()
'''


def listed(name):
    return [line for line in run("plugins").out.splitlines() if line.split()[1] == name]


def test_ours_are_listed_with_a_description_and_none_is_broken():
    code, out, _ = run("plugins")
    rows = [line.split() for line in out.splitlines()[1:]]
    assert code == 0 and "BROKEN" not in out
    assert ["solver", "sweep", "spdp-cad"] in [row[:3] for row in rows]
    assert [row for row in rows if len(row) < 5] == []


@pytest.mark.parametrize(
    ("arguments", "toml", "written"),
    [
        ("", "", "2 None 1m slow () True"),
        (
            "--3d-count 3 --3d-scale=.5 --3d-gap 4ft --3d-mode fast --3d-tags a --3d-tags b",
            "",
            "3 0.5 4ft Fast ('a', 'b') True",
        ),
        ("--no-3d-header", "3d-header = true\n3d-count = 7", "7 None 1m slow () False"),
    ],
)
def test_options_arrive_typed(folder, site, arguments, toml, written):
    add_plugin(site, "writer", "3d", ECHO_WRITER)
    (folder / "a.toml").write_text(toml)
    line = f"solve plant.dxf --export a.3d --config a.toml --json - {arguments}"
    assert run(*line.split()).json["status"] == "optimal"
    assert (folder / "a.3d").read_text() == written


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--3d-count 1.5", "--3d-count cannot be '1.5'"),
        ("--3d-count 10", "at most 9"),
        ("--3d-mode warp", "Fast, slow"),
        ("--3d-cuont 1", "--3d-count"),
    ],
)
def test_options_are_validated(folder, site, arguments, cause):
    add_plugin(site, "writer", "3d", ECHO_WRITER)
    code, _, err = run("solve", "plant.dxf", "--export", "a.3d", *arguments.split())
    assert code == 2 and cause in err


def test_options_are_in_the_help_and_the_list(site):
    add_plugin(site, "writer", "3d", ECHO_WRITER)
    words = " ".join(run("solve", "--help").out.split())
    assert "Plugin 3d: --3d-count N How many. [default: 2]" in words
    assert "Writes its own options. Options: --3d-count," in listed("3d")[0]


def test_a_plugin_that_is_not_used_is_not_imported(folder, site):
    add_plugin(site, "writer", "3d", ECHO_WRITER)
    code, out, err = run("solve", "plant.dxf", "--shape", "loop")
    assert code == 0 and "imported" not in out + err


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        ("import no_such_library", "No module named 'no_such_library'"),
        ("raise SystemExit('no licence')", "no licence"),
        ("class Plugin: pass", "lacks the method 'refusal', 'solve'"),
        (
            "class Plugin:\n refusal = solve = None\n @dataclass\n class Options:\n  a: set = ()",
            "unsupported type",
        ),
    ],
)
def test_a_broken_plugin_is_listed_with_its_reason_and_breaks_nothing(folder, site, source, reason):
    add_plugin(site, "solver", "broken", source)
    assert "BROKEN" in listed("broken")[0] and reason in listed("broken")[0]
    assert run("solve", "--help").code == run("solve", "plant.dxf").code == 0
    for use in (["--solver", "broken"], ["--broken-a", "1"]):
        code, _, err = run("solve", "plant.dxf", *use)
        assert code == 1 and reason in err


@pytest.mark.parametrize(
    ("body", "finding"),
    [
        ("raise RuntimeError('boom')", "plugin-failed"),
        ("return 'a path'", "plugin-failed"),
        ("return Solution('optimal', (0,))", "verification-failed"),
        ("return Solution('optimal', tuple(range(len(problem.edges))))", "verification-failed"),
        ("return Solution('feasible', (0, 999))", "verification-failed"),
        ("return Solution('feasible')", "verification-failed"),
    ],
)
def test_a_faulty_solver_is_named_and_nothing_is_written(folder, site, body, finding):
    add_solver(site, "faulty", body)
    code, out, err = run("solve", "plant.dxf", "--solver", "faulty")
    assert (code, out, files_in(folder)) == (1, "", ["plant.dxf"])
    assert "solver plugin 'faulty' (solver_faulty 2.0)" in err and f"[{finding}]" in err


def test_a_clash_of_names_is_reported(folder, site):
    for package in ("first", "second"):
        add_plugin(site, "writer", "3d", ECHO_WRITER, package)
    assert ["CLASH" in line for line in listed("3d")] == [True, True]
    code, _, err = run("solve", "plant.dxf", "--export", "a.3d")
    assert code == 1 and "first 2.0" in err and "second 2.0" in err


def test_a_built_in_plugin_keeps_its_name(folder, site):
    add_solver(site, "sweep", "raise RuntimeError")
    assert ["CLASH" in line for line in listed("sweep")] == [False, True]
    assert run("solve", "plant.dxf", "--solver", "sweep").code == 0
