"""Applying the user's edits: each module changes one value on its way between two stages."""
