"""Lanes on the boundaries between departments: making them meet, their graph, and its problem."""
