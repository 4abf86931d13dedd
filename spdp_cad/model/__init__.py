"""The immutable values that pass between the stages."""

from spdp_cad.model.drawing import Curve, Drawing, DrawnPath, Label, Layer, Point, Polyline
from spdp_cad.model.floor import Door, Floor
from spdp_cad.model.lane import Lane
from spdp_cad.model.layout import Department, Dropped, Layout, Reading
from spdp_cad.model.plan import Plan
from spdp_cad.model.problem import Demand, Dock, Edge, Problem, Solution, Status
from spdp_cad.model.route import Route
from spdp_cad.model.transport import Fleet, Flows, Station, Stop, Stretch
from spdp_cad.model.vehicle import Vehicle

__all__ = [
    "Curve",
    "Demand",
    "Department",
    "Dock",
    "Door",
    "Drawing",
    "DrawnPath",
    "Dropped",
    "Edge",
    "Fleet",
    "Floor",
    "Flows",
    "Label",
    "Lane",
    "Layer",
    "Layout",
    "Plan",
    "Point",
    "Polyline",
    "Problem",
    "Reading",
    "Route",
    "Solution",
    "Station",
    "Status",
    "Stop",
    "Stretch",
    "Vehicle",
]
