"""The forms of the problem and the rules of a site, as changes to the boundary graph."""
