"""What lanes on the floor must serve: departments, stops, rack aisles and built lanes."""
