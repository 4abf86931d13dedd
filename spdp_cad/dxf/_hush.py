"""Imports ezdxf in silence. It prints a complaint where it cannot keep its cache of fonts."""

import contextlib
import io

with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
    import ezdxf  # noqa: F401
