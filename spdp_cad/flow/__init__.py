"""Flow tables, stations, fleet size and zones."""
