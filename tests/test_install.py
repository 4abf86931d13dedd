"""The installed product, in a clean environment for each Python. Run with: pytest -m install

Installing the dependencies and compiling the solver take nearly all the time. So each Python has
one test, which does both once, and the two can run side by side.
"""

import contextlib
import http.client
import json
import os
import re
import shutil
import stat
import subprocess
import sys
import time
from pathlib import Path
from urllib.parse import urlsplit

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


@pytest.mark.parametrize(("version", "order"), [("3.11", "git wheel"), ("3.12", "wheel git")])
def test_in_a_clean_environment(version, order, tmp_path, monkeypatch):
    """Both sources solve on both Pythons, and each runs every command on one of them."""
    user = User(find_python(version), tmp_path)
    monkeypatch.chdir(tmp_path / "work")
    first, second = (build(source, tmp_path) for source in order.split())
    try:
        user.install("--only-binary", ":all:", first)
        solves(user, "--solver", "milp")
        user.install("--no-deps", "--force-reinstall", second, ROOT / "examples/spdp-cad-example")
        assert b"BROKEN" not in user.run("plugins").stdout
        reads_dwg_without_an_extra(user)
        user.lose_write_access()
        compiles_once_and_draws_in_silence(user)
        routes_and_simulates(user)
        serves_the_studio(user)
        works_without_fork_on_a_cp1252_console(user, tmp_path)
    finally:
        set_writable(user.locked, True)
        shutil.rmtree(user.environment)


def test_with_the_oldest_dependencies_that_are_allowed(tmp_path, monkeypatch):
    user = User(find_python("3.11"), tmp_path)
    monkeypatch.chdir(tmp_path / "work")
    try:
        user.install_oldest()
        user.install("--no-deps", build("wheel", tmp_path))
        endings = ("png", "pdf", "html", "lif.json", "lp")
        exports = [word for ending in endings for word in ("--export", f"plan.{ending}")]
        flows = ("--flows", SAMPLES / "factory.flows.csv", "--speed", "1")
        solved = (solves(user, *flows, *exports), solves(user, "--solver", "milp"))
        swept, integer = (json.loads(each.stdout)["length"] for each in solved)
        assert swept == pytest.approx(integer)
        user.run("verify", "factory.path.dxf")
        user.run("route", SAMPLES / "warehouse.dxf", "-o", "lanes.dxf")
        user.run("inspect", SAMPLES / "factory_aisles.dxf", "--export", "flows.xlsx")
        serves_the_studio(user)
    finally:
        shutil.rmtree(user.environment)


def solves(user, *options, drawing="factory.dxf"):
    solved = user.run("solve", drawing, *options, "--json", "-")
    assert json.loads(solved.stdout)["status"] == "optimal"
    assert b"Traceback" not in solved.stderr
    return solved


def reads_dwg_without_an_extra(user):
    Path("plant.dwg").write_bytes(b"AC1032" + bytes(200))
    complaint = user.run("solve", "plant.dwg", expected=2).stderr
    assert b"cannot be read as DWG" in complaint
    Path("plant.dwg").unlink()


def compiles_once_and_draws_in_silence(user):
    """Only a large plant needs the compiled search."""
    assert b"Compiling" not in solves(user).stderr
    large = "../large.dxf"
    user.run("generate", "--departments", 150, "-o", large)
    first = solves(user, "--export", "plan.png", "--export", "report.html", drawing=large)
    assert json.loads(first.stdout)["solver"] == "sweep"
    assert b"Compiling" in first.stderr and b"MPLCONFIGDIR" not in first.stderr
    assert b"Compiling" not in solves(user, drawing=large).stderr
    user.run("verify", "factory.path.dxf")


def routes_and_simulates(user):
    flows = ("--flows", SAMPLES / "warehouse.flows.csv", "--json", "-")
    routed = user.run("route", SAMPLES / "warehouse.dxf", "-o", "../lanes.dxf", *flows)
    assert json.loads(routed.stdout)["status"] == "optimal"
    brief = ("--vehicles", 2, "--hours", 0.5, "--replications", 1, "--export", "traffic.html")
    simulated = user.run("simulate", "../lanes.dxf", *brief, *flows)
    assert json.loads(simulated.stdout)["simulation"]["delivered"] > 0


def serves_the_studio(user):
    """Every file that its page asks for, and lanes."""
    drawing = shutil.copy(SAMPLES / "warehouse.dxf", "..")
    with user.started("studio", drawing, "--no-browser") as studio:
        address = urlsplit(studio.stdout.readline().decode().strip())
        assert address.hostname == "127.0.0.1"
        base = f"/{address.query.removeprefix('token=')}"

        def get(path):
            with contextlib.closing(http.client.HTTPConnection(address.netloc, timeout=60)) as link:
                link.request("GET", path)
                answer = link.getresponse()
                assert answer.status == 200, path
                return answer.read().decode()

        wanted, served = set(re.findall(r'/static/([^"]+)', get(f"/?{address.query}"))), set()
        while wanted - served:
            served.add(name := min(wanted - served))
            wanted |= set(re.findall(r'from "\./([^"]+)', get(f"{base}/static/{name}")))
        assert {"page.css", "viewport.js", "studio.js"} <= served
        deadline = time.monotonic() + 120
        while json.loads(get(f"{base}/state"))["phase"] == "busy" and time.monotonic() < deadline:
            time.sleep(0.2)
        assert json.loads(get(f"{base}/export/json"))["status"] == "optimal"


def works_without_fork_on_a_cp1252_console(user, folder):
    (folder / "sitecustomize.py").write_text(LIKE_WINDOWS, encoding="utf-8")
    user.variables |= {"PYTHONPATH": str(folder), "PYTHONIOENCODING": "cp1252"}
    draw(dict(zip(("Süd", "走线", "Цех", "4"), PAPER_EXAMPLE.values(), strict=True)), "工厂.dxf")
    assert "Süd".encode("cp1252") in user.run("inspect", "工厂.dxf").stdout
    assert b"25 m" in user.run("solve", "工厂.dxf", "--solver", "paper").stdout
    user.run("batch", ".", "-o", "../out", "--jobs", "2", "--export", ".wkt")
    assert len(list((folder / "out").rglob("*.wkt"))) == 2


class User:
    """Someone with an empty environment and home, a drawing, and no Python settings."""

    def __init__(self, python, folder):
        for name in ("work", "home", "temp"):
            (folder / name).mkdir(mode=0o700)
        shutil.copy(SAMPLES / "factory.dxf", folder / "work")
        self.environment, self.home = folder / "venv", folder / "home"
        call(python, "-m", "venv", "--without-pip", self.environment)
        self.scripts = self.environment / ("Scripts" if os.name == "nt" else "bin")
        ours = ("PYTHON", "NUMBA", "MPL", "XDG")
        self.variables = {k: value for k, value in os.environ.items() if not k.startswith(ours)}
        self.variables |= dict.fromkeys(("HOME", "USERPROFILE"), str(self.home))
        self.variables["TMPDIR"] = str(folder / "temp")
        self.prefix, self.locked = (), []

    def install(self, *arguments):
        # Python compiles the few modules that are used, as it imports them.
        pip("--python", self.environment, "install", "--no-compile", *arguments)

    def install_oldest(self):
        """Each dependency at its lower bound, which takes uv. It does not read pip's variables."""
        variables = dict(os.environ)
        for ours, pips in (("UV_DEFAULT_INDEX", "PIP_INDEX_URL"), ("SSL_CERT_FILE", "PIP_CERT")):
            if pips in variables:
                variables.setdefault(ours, variables[pips])
        install = (sys.executable, "-m", "uv", "pip", "install", "--python", self.environment)
        oldest = ("--resolution", "lowest-direct", "--only-binary", ":all:")
        call(*install, *oldest, "-r", ROOT / "pyproject.toml", env=variables)

    def run(self, *arguments, expected=0):
        command = (*self.prefix, self.scripts / "spdp-cad", *arguments)
        return call(*command, env=self.variables, expected=expected)

    @contextlib.contextmanager
    def started(self, *arguments):
        command = (*self.prefix, self.scripts / "spdp-cad", *arguments)
        with subprocess.Popen(command, env=self.variables, stdout=subprocess.PIPE) as process:
            try:
                yield process
            finally:
                process.kill()

    def lose_write_access(self):
        """To the package's folder and the home."""
        self.prefix = obeying_permissions()
        (package,) = self.environment.glob("lib/*/site-packages/spdp_cad")
        shutil.rmtree(self.home)
        self.home.mkdir()
        self.locked = [self.home, package, *package.rglob("*")]
        set_writable(self.locked, False)
        for folder in (self.home, package):
            probe = call(*self.prefix, "touch", folder / "x", expected=1)
            assert probe.stderr.startswith(b"touch: ")


def call(*command, expected=0, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, check=False, **options)
    assert done.returncode == expected, done.stderr.decode(errors="replace")
    return done


def pip(*arguments):
    call(sys.executable, "-m", "pip", *arguments)


def build(source, folder):
    """What to hand to pip."""
    if source == "git":
        if not (ROOT / ".git").exists():
            pytest.skip("this is not a clone")
        return f"git+{ROOT.as_uri()}"
    call(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder, cwd=ROOT)
    (wheel,) = folder.glob("*-py3-none-any.whl")
    return wheel


def find_python(version):
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    candidates = [sys.executable, shutil.which(f"python{version}")]
    candidates += sorted(pyenv.glob(f"versions/{version}*/bin/python"))
    for candidate in filter(None, candidates):
        answer = subprocess.run([candidate, "--version"], capture_output=True, check=False)
        if answer.stdout.startswith(f"Python {version}.".encode()):
            return candidate
    return pytest.skip(f"Python {version} is absent")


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
