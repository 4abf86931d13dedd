"""The `spdp-cad` command. Nothing heavy is imported until a command runs."""

from __future__ import annotations

from collections.abc import Sequence

from spdp_cad.cli.interrupts import INTERRUPTS

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit code."""
    if argv is None:
        INTERRUPTS.watch()
    from spdp_cad.cli import app

    return app.main(argv)
