"""Candidate lanes on the free floor, from which a solver chooses.

    space → passages → straights, links → turns → tracks → selection → berths → Problem

Everything here is in metres from a local origin. Points and directions are complex numbers.
"""
