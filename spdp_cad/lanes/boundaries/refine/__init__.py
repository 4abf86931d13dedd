"""From departments as drawn to a block layout."""
