"""The `spdp-cad` command. Nothing heavy is imported until a command runs."""

from spdp_cad.cli.app import main

__all__ = ["main"]
