"""The installed product, in a clean environment for each Python. Run with: pytest -m install"""

import json
import os
import shutil
import stat
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import PAPER_EXAMPLE, ROOT, SAMPLES, draw

pytestmark = pytest.mark.install

# What Windows lacks.
LIKE_WINDOWS = """
import multiprocessing, os, signal
multiprocessing.set_start_method("spawn")
for module, names in ((os, "fork forkpty killpg"), (signal, "SIGALRM alarm setitimer SIGUSR1")):
    for name in names.split():
        vars(module).pop(name, None)
"""


def call(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, check=False, **options)
    assert done.returncode == 0, done.stderr.decode(errors="replace")
    return done


def find_python(version):
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    candidates = [sys.executable, shutil.which(f"python{version}")]
    candidates += sorted(pyenv.glob(f"versions/{version}*/bin/python"))
    for candidate in filter(None, candidates):
        answer = subprocess.run([candidate, "--version"], capture_output=True, check=False)
        if answer.stdout.startswith(f"Python {version}.".encode()):
            return candidate
    return pytest.skip(f"Python {version} is absent")


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    call(sys.executable, "-m", "pip", "wheel", "--no-deps", "-w", folder, ROOT)
    (wheel,) = folder.glob("*-py3-none-any.whl")
    return wheel


@pytest.fixture(scope="module", params=["3.11", "3.12"])
def scripts(request, wheel, tmp_path_factory):
    """The scripts folder of an environment with the dependencies, but no extra."""
    environment = tmp_path_factory.mktemp("venv")
    call(find_python(request.param), "-m", "venv", environment)
    scripts = environment / ("Scripts" if os.name == "nt" else "bin")
    call(scripts / "pip", "install", "--only-binary", ":all:", "--no-compile", wheel)
    yield scripts
    shutil.rmtree(environment)


@pytest.fixture
def user(tmp_path, monkeypatch):
    """A working folder outside the checkout, an empty home, and no Python settings."""
    for name in ("work", "home"):
        (tmp_path / name).mkdir()
    shutil.copy(SAMPLES / "factory.dxf", tmp_path / "work")
    monkeypatch.chdir(tmp_path / "work")
    ours = ("PYTHON", "NUMBA", "MPL", "XDG")
    kept = {key: value for key, value in os.environ.items() if not key.startswith(ours)}
    return kept | dict.fromkeys(("HOME", "USERPROFILE"), str(tmp_path / "home"))


def install(scripts, *requirements):
    call(scripts / "pip", "install", "--no-deps", "--force-reinstall", *requirements)


def main_job(scripts, user, prefix=()):
    exports = ["--export", "plan.png", "--export", "report.html"]
    command = [*prefix, scripts / "spdp-cad"]
    solved = call(*command, "solve", "factory.dxf", *exports, "--json", "-", env=user)
    result = json.loads(solved.stdout)
    assert (result["status"], result["solver"]) == ("optimal", "sweep")
    assert b"Traceback" not in solved.stderr
    call(*command, "verify", "factory.path.dxf", env=user)


def set_writable(paths, writable):
    for path in paths:
        if not path.is_symlink():
            mode = path.stat().st_mode
            path.chmod(mode | stat.S_IWUSR if writable else mode & ~0o222)


def obeying_permissions():
    """A prefix under which root, too, cannot write to a read-only folder."""
    if os.name == "nt":
        pytest.skip("a folder's mode means nothing on Windows")
    if os.geteuid() != 0:
        return ()
    if shutil.which("setpriv") is None:
        pytest.skip("root needs setpriv to give up its right to write anywhere")
    return ("setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override")


def test_from_a_wheel_with_package_and_home_read_only(scripts, wheel, user):
    prefix = obeying_permissions()
    install(scripts, wheel)
    (package,) = scripts.parent.glob("lib/*/site-packages/spdp_cad")
    locked = [Path(user["HOME"]), package, *package.rglob("*")]
    set_writable(locked, False)
    try:
        for folder in locked[:2]:
            probe = subprocess.run(
                [*prefix, "touch", folder / "x"], capture_output=True, check=False
            )
            assert probe.stderr.startswith(b"touch: ")
        main_job(scripts, user, prefix)
    finally:
        set_writable(locked, True)


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="this is not a clone")
def test_from_a_git_url(scripts, user):
    install(scripts, f"git+{ROOT.as_uri()}")
    main_job(scripts, user)


def test_every_plugin_loads_and_a_missing_extra_names_its_command(scripts, user):
    assert b"BROKEN" not in call(scripts / "spdp-cad", "plugins", env=user).stdout
    Path("plant.dwg").write_bytes(b"AC1032" + bytes(200))
    command = [scripts / "spdp-cad", "solve", "plant.dwg"]
    done = subprocess.run(command, env=user, capture_output=True, check=False)
    assert (
        done.returncode == 2 and b"pip install" in done.stderr and b"[missing-extra]" in done.stderr
    )


def test_without_fork_on_a_cp1252_console_with_a_plugin(scripts, user, tmp_path):
    install(scripts, ROOT / "examples" / "spdp-cad-example")
    (tmp_path / "sitecustomize.py").write_text(LIKE_WINDOWS, encoding="utf-8")
    user |= {"PYTHONPATH": str(tmp_path), "PYTHONIOENCODING": "cp1252"}
    draw(dict(zip(("Süd", "走线", "Цех", "4"), PAPER_EXAMPLE.values(), strict=True)), "工厂.dxf")
    command = scripts / "spdp-cad"
    assert "Süd".encode("cp1252") in call(command, "inspect", "工厂.dxf", env=user).stdout
    assert b"25 m" in call(command, "solve", "工厂.dxf", "--solver", "paper", env=user).stdout
    call(command, "batch", ".", "-o", "../out", "--jobs", "2", "--export", ".wkt", env=user)
    assert len(list((tmp_path / "out").rglob("*.wkt"))) == 2
