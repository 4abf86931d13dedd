"""The sweep for small problems, in numpy alone: it ends before numba would have loaded.

It keeps every state, and so needs no prices, no bounds and no second round.
"""
