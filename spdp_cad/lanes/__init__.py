"""Where lanes may run: on the boundaries between departments, or on the free floor."""
