"""Running the command, in this process or in a new one."""

import contextlib
import io
import json
import os
import subprocess
import sys
from typing import NamedTuple

from spdp_cad.cli import main

HEAVY = ["ezdxf", "matplotlib", "networkx", "numba", "numpy", "pulp", "pydantic", "rich", "shapely"]


class Outcome(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def run(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        code = main([str(argument) for argument in arguments])
    return Outcome(code, out.getvalue(), err.getvalue())


def run_process(*arguments, encoding="utf-8", **environment):
    done = subprocess.run(
        [sys.executable, "-m", "spdp_cad", *map(str, arguments)],
        env=os.environ | {"PYTHONIOENCODING": encoding} | environment,
        capture_output=True,
        encoding=encoding,
        check=False,
    )
    return Outcome(done.returncode, done.stdout, done.stderr)


def files_in(folder):
    return sorted(path.name for path in folder.iterdir())
