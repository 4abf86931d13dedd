"""Example plugins for spdp-cad. They use its public API alone."""
