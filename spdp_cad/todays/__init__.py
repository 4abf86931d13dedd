"""The lanes that a plant has today: read from a fleet file or a layer, and judged as a graph."""
