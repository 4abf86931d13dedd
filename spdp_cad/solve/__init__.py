"""Solvers and the verifier. Nothing here knows of CAD."""
