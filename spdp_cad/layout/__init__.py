"""From plain geometry to departments, their boundary graph and the problem on it."""
