"""Vehicles at work on a plan's lanes.

    site → lanes → bays → moves → control (windows) → shift → trace → check
                                                       └→ fleets, limits, passing → study

Inside this package lengths are metres, points are complex numbers and times are seconds.
"""
