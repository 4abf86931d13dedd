"""Finding the departments of a drawing, and their names."""
