"""Other people's plugins, installed for the length of a test."""

import contextlib
import importlib
import sys
import textwrap

from spdp_cad import plugins

_PRELUDE = """
from dataclasses import dataclass, field, replace
from typing import Literal
from spdp_cad import *
"""


@contextlib.contextmanager
def on_path(site):
    """Let this process see the packages in a folder, and forget them afterwards."""
    sys.path.insert(0, str(site))
    importlib.invalidate_caches()
    plugins.installed.cache_clear()
    try:
        yield
    finally:
        sys.path.remove(str(site))
        plugins.installed.cache_clear()
        for name, module in list(sys.modules.items()):
            if str(vars(module).get("__file__")).startswith(str(site)):
                del sys.modules[name]


def add_plugin(site, kind, name, source, package=None):
    """Lay out an installed package whose class `Plugin` is that plugin."""
    package = package or f"{kind}_{name}"
    (site / f"{package}.py").write_text(_PRELUDE + textwrap.dedent(source), encoding="utf-8")
    record = site / f"{package}-2.0.dist-info"
    record.mkdir()
    (record / "METADATA").write_text(f"Name: {package}\nVersion: 2.0\n", encoding="utf-8")
    entry_points = f"[spdp_cad.{kind}s]\n{name} = {package}:Plugin\n"
    (record / "entry_points.txt").write_text(entry_points, encoding="utf-8")
    importlib.invalidate_caches()
    plugins.installed.cache_clear()


def add_solver(site, name, body):
    """A solver whose `solve(problem, context)` has these statements."""
    statements = textwrap.indent(textwrap.dedent(body), " " * 8)
    source = "class Plugin:\n    def refusal(self, problem): pass\n"
    add_plugin(
        site, "solver", name, f"{source}    def solve(self, problem, context):\n{statements}"
    )
