"""DXF entities to plain geometry, and records appended to a DXF file."""
