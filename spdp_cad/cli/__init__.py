"""The `spdp-cad` command. A command's module imports the pipeline only when it runs."""

from spdp_cad.cli.app import main

__all__ = ["main"]
