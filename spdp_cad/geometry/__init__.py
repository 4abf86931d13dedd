"""Planar helpers, each written once."""
